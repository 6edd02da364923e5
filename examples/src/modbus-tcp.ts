// Modbus TCP: a client and a server that share their frames. A header with a length takes the place of RTU's CRC.
import { createServer, type Server, type Socket } from "node:net";
import { pipeline } from "node:stream/promises";
import {
  bytes,
  constant,
  decodeStream,
  type Input,
  type Output,
  openLink,
  spanLength,
  struct,
  uint8,
  uint16,
} from "@cp/binary";
import { Answer, Question } from "./modbus-rtu.ts";

const header = {
  transaction: uint16,
  protocol: constant(uint16, 0),
  length: spanLength(uint16, { over: ["unit", "value"] }),
  unit: uint8,
};

export const TcpRequest = struct([header, Question]);
export const TcpResponse = struct([header, Answer]);

/** The length tells where a frame ends, even if its function is unknown. */
const Envelope = struct([header, { value: bytes() }]);

/** The protocol allows no longer frame. */
const limits = { frameSize: 260 };

function answer(registers: Uint16Array, question: Output<typeof Question>): Input<typeof Answer> {
  const { tag } = question;
  const { address } = question.value;
  const count = tag === "writeRegister" ? 1 : question.value.count;
  if (count < 1 || count > 125) return { tag, failed: true, value: "illegalValue" };
  if (address + count > registers.length) return { tag, failed: true, value: "illegalAddress" };
  switch (tag) {
    case "writeRegister":
      registers[address] = question.value.value;
      return question;
    case "writeRegisters":
      registers.set(question.value.values, address);
      return { tag, value: { address, count } };
    default:
      return { tag, value: [...registers.subarray(address, address + count)] };
  }
}

const ILLEGAL_FUNCTION = 1;
const ILLEGAL_VALUE = 3;

function answerBytes(registers: Uint16Array, asked: Uint8Array): Uint8Array {
  const question = Question.safeParse(asked, { exact: true });
  if (question.ok) return Answer.build(answer(registers, question.value));
  return Uint8Array.of(asked[0] | 0x80, question.error.path[0] === "tag" ? ILLEGAL_FUNCTION : ILLEGAL_VALUE);
}

/** A device with these registers. A client that sends a bad header is dropped, and `onError` is told why. */
export function createDevice(registers: Uint16Array, onError: (error: unknown) => void): Server {
  async function* respond(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
    for await (const request of decodeStream(Envelope, chunks, { limits }))
      yield Envelope.build({ ...request, value: answerBytes(registers, request.value) });
  }
  return createServer((socket) => pipeline(socket, respond, socket).catch(onError));
}

/** Asks a device questions over a connected socket. Several may be asked at once, and go out in order. */
export function createClient(
  socket: Socket,
  unit = 1,
  timeout = 10_000,
): (question: Input<typeof Question>) => Promise<Output<typeof TcpResponse>> {
  const link = openLink(socket, { send: TcpRequest, receive: TcpResponse, timeout, limits, maxUnread: 0 });
  let next = 0;
  return (question) => {
    const transaction = next++ % 0x10000;
    return link.request(
      { ...question, transaction, unit },
      { match: (response) => response.transaction === transaction },
    );
  };
}
