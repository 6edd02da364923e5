// MAVLink 1 and 2, the protocol of drones. Building fills in the length, the checksum and, given a key, the signature.
// Decode a radio link with `resync: true`: a frame has both a leading constant and a checksum.
import { createHash } from "node:crypto";
import {
  adapt,
  array,
  bits,
  boolean,
  bytes,
  type Codec,
  type Context,
  constant,
  enumOf,
  le,
  oneOf,
  type State,
  struct,
  tagged,
  tunnel,
  uint,
  uint8,
  uint16,
  uint24,
  uint64,
  when,
  withDefault,
} from "@cp/binary";
import { checksum, crc } from "@cp/checksum";
import * as messages from "./mavlink-messages.ts";

/** MAVLink 2 does not send the zeros at the end of a payload, but sends one byte at least. */
function cut(payload: Uint8Array, { version }: Context): Uint8Array {
  let size = payload.length;
  while (version === 2 && size > 1 && payload[size - 1] === 0) size--;
  return payload.subarray(0, size);
}

function filled(payload: Uint8Array, size: number): Uint8Array {
  if (payload.length >= size) return payload;
  const whole = new Uint8Array(size);
  whole.set(payload);
  return whole;
}

/** A message's fields, and the bytes of whatever extension fields the sender knows. */
function payloadOf<O, I>(fields: Codec<O, I, "binary">) {
  const size = fields.sizeOf();
  return tunnel(bytes("length"), struct({ fields, extensions: withDefault(bytes(), new Uint8Array()) }), {
    decode: (sent: Uint8Array, { version }: Context) => (version === 2 ? filled(sent, size) : sent),
    encode: cut,
  });
}

const PAYLOADS = {
  HEARTBEAT: payloadOf(messages.Heartbeat),
  SYS_STATUS: payloadOf(messages.SysStatus),
  SYSTEM_TIME: payloadOf(messages.SystemTime),
  PARAM_VALUE: payloadOf(messages.ParamValue),
  ATTITUDE: payloadOf(messages.Attitude),
  GLOBAL_POSITION_INT: payloadOf(messages.GlobalPositionInt),
  VFR_HUD: payloadOf(messages.VfrHud),
  STATUSTEXT: payloadOf(messages.StatusText),
};

const sender = { sequence: uint8, system: uint8, component: uint8 };

/** CRC-16/MCRF4XX */
const x25 = crc({ width: 16, poly: 0x1021, init: 0xffff, refin: true, refout: true, xorout: 0 });

const sum = checksum(uint16, x25, {
  over: ["length", "value"],
  suffix: (ctx) => Uint8Array.of(messages.CRC_EXTRA[ctx.tag]),
});

/** The first byte tells the version. */
const marker = <V extends number>(byte: number, version: V) =>
  adapt(constant(uint8, byte), {
    decode: () => version,
    encode: (given: V) => (given === version ? byte : given),
  });

// A message that has no `CRC_EXTRA` here cannot be verified, and is an error. One that has no payload here keeps its bytes.
const V1 = struct([
  { version: marker(0xfe, 1), length: uint8, ...sender },
  tagged(enumOf(uint8, messages.MESSAGE_IDS), PAYLOADS, bytes("length")),
  { checksum: sum },
]);

const sha48 = (data: Uint8Array): Uint8Array =>
  Uint8Array.from(createHash("sha256").update(data).digest().subarray(0, 6));

/** With the 32 bytes of the global `key` it is verified and computed; without, it is kept as it is. */
const signature = when(
  (_: Context, { globals }: State) => globals.key !== undefined,
  checksum(bytes(6), sha48, { over: ["version", "timestamp"], prefix: (_, { globals }) => globals.key }),
  bytes(6),
);

const V2 = struct([
  { version: marker(0xfd, 2), length: uint8 },
  // A receiver must drop a frame with an incompatibility flag that it does not know.
  bits({ _unknown: constant(uint(7), 0), signed: withDefault(boolean, false) }),
  { compatibleFlags: withDefault(uint8, 0), ...sender },
  tagged(enumOf(uint24, messages.MESSAGE_IDS), PAYLOADS, bytes("length")),
  {
    checksum: sum,
    linkId: when("signed", uint8),
    timestamp: when("signed", uint(48)),
    signature: when("signed", signature),
  },
]);

/** A frame of either version. A receiver that demands signatures must also look at `signed` and `timestamp`. */
export const Frame = le(oneOf([V2, V1]));

/** A ground station's `.tlog` file. */
export const TelemetryLog = array(struct({ microseconds: uint64, frame: Frame }));
