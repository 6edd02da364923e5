// MQTT 3.1.1: the packets of a client that publishes and subscribes at QoS 0 and 1, and such a client.
import {
  array,
  bits,
  boolean,
  bytes,
  type Context,
  check,
  constant,
  enumOf,
  type Input,
  type Output,
  oneOf,
  openLink,
  rebuild,
  sized,
  string,
  struct,
  type Transport,
  tagged,
  uint,
  uint8,
  uint16,
  varint,
  when,
  withDefault,
} from "@cp/binary";

const remainingLength = varint({ maxBytes: 4 });
const text = string(uint16);
const off = withDefault(boolean, false);
const present = (name: string) => rebuild(boolean, (ctx: Context) => ctx[name] !== undefined);

const Connect = struct([
  { protocol: constant(text, "MQTT"), level: constant(uint8, 4) },
  bits({
    _hasUsername: present("username"),
    _hasPassword: present("password"),
    willRetain: off,
    willQos: withDefault(uint(2), 0),
    _hasWill: present("will"),
    cleanSession: withDefault(boolean, true),
    _reserved: constant(uint(1), 0),
  }),
  {
    keepAlive: withDefault(uint16, 0),
    clientId: text,
    will: when("_hasWill", struct({ topic: text, message: bytes(uint16) })),
    username: when("_hasUsername", text),
    password: when("_hasPassword", bytes(uint16)),
  },
]);

const ConnectResult = enumOf(uint8, {
  accepted: 0,
  unacceptableVersion: 1,
  identifierRejected: 2,
  serverUnavailable: 3,
  badCredentials: 4,
  notAuthorized: 5,
});

const Granted = enumOf(uint8, { qos0: 0, qos1: 1, qos2: 2, failure: 0x80 });
const Empty = sized(remainingLength, struct({}));

/** The first byte is the packet's type and then four flags, which in these are fixed. */
const Control = tagged(
  enumOf(uint8, {
    connect: 0x10,
    connack: 0x20,
    puback: 0x40,
    subscribe: 0x82,
    suback: 0x90,
    pingreq: 0xc0,
    pingresp: 0xd0,
    disconnect: 0xe0,
  }),
  {
    connect: sized(remainingLength, Connect),
    connack: sized(remainingLength, struct({ sessionPresent: boolean, result: ConnectResult })),
    puback: sized(remainingLength, struct({ id: uint16 })),
    subscribe: sized(
      remainingLength,
      struct({ id: uint16, filters: array(struct({ topic: text, qos: uint8 })) }),
    ),
    suback: sized(remainingLength, struct({ id: uint16, granted: array(Granted) })),
    pingreq: Empty,
    pingresp: Empty,
    disconnect: Empty,
  },
);

const Publish = struct([
  bits({ tag: enumOf(uint(4), { publish: 3 }), duplicate: off, qos: withDefault(uint(2), 0), retain: off }),
  check((ctx) => ctx.qos < 3, "there is no QoS 3"),
  { value: sized(remainingLength, struct({ topic: text, id: when("qos", uint16), payload: bytes() })) },
]);

/** A packet in either direction. */
export const Packet = oneOf([Publish, Control]);

export type Message = Output<typeof Publish>["value"];

/** A connected client. Its methods settle when the broker has answered; at QoS 0 it does not. */
export interface Client {
  subscribe(topic: string, qos?: 0 | 1): Promise<void>;
  publish(topic: string, payload: Uint8Array, qos?: 0 | 1): Promise<void>;
  /** With a `keepAlive`, a client that has nothing else to say must call this in time. */
  ping(): Promise<void>;
  /** What is published to the subscriptions, until the connection ends. Each is acknowledged as it is given. */
  messages(): AsyncGenerator<Message, void, undefined>;
  /** Says goodbye, upon which the broker closes the connection. */
  disconnect(): Promise<void>;
}

/** Connects to the broker at the other end of a socket. */
export async function connectClient(socket: Transport, session: Input<typeof Connect>): Promise<Client> {
  const link = openLink(socket, { send: Packet, receive: Packet, timeout: 10_000 });
  try {
    const reply = await link.request({ tag: "connect", value: session });
    const result = reply.tag === "connack" ? reply.value.result : `it sent a ${reply.tag}`;
    if (result !== "accepted") throw new Error(`the broker refused the connection: ${result}`);
  } catch (error) {
    link.release();
    throw error;
  }

  let lastId = 0;
  const nextId = (): number => {
    lastId = (lastId % 0xffff) + 1;
    return lastId;
  };
  return {
    async subscribe(topic, qos = 0): Promise<void> {
      const id = nextId();
      const reply = await link.request(
        { tag: "subscribe", value: { id, filters: [{ topic, qos }] } },
        { match: (packet) => packet.tag === "suback" && packet.value.id === id },
      );
      if (reply.tag === "suback" && reply.value.granted.includes("failure"))
        throw new Error(`the broker refused the subscription to ${JSON.stringify(topic)}`);
    },
    async publish(topic, payload, qos = 0): Promise<void> {
      if (!qos) return link.write({ tag: "publish", value: { topic, payload } });
      const id = nextId();
      await link.request(
        { tag: "publish", qos, value: { topic, id, payload } },
        { match: (packet) => packet.tag === "puback" && packet.value.id === id },
      );
    },
    async ping(): Promise<void> {
      await link.request({ tag: "pingreq", value: {} }, { match: ({ tag }) => tag === "pingresp" });
    },
    async *messages(): AsyncGenerator<Message, void, undefined> {
      for await (const packet of link) {
        // Anything else is the late answer to a request that has timed out.
        if (packet.tag !== "publish") continue;
        const { id } = packet.value;
        if (id !== undefined) await link.write({ tag: "puback", value: { id } });
        yield packet.value;
      }
    },
    async disconnect(): Promise<void> {
      await link.write({ tag: "disconnect", value: {} }).finally(() => link.release());
    },
  };
}
