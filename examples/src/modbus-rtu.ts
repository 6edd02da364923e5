// Modbus RTU, for reading and writing registers. Frames have no delimiter: the function gives their length.
// Building fills in the counts and the CRC, which alone is little-endian.
import {
  array,
  bits,
  boolean,
  enumOf,
  type Input,
  le,
  type Output,
  openLink,
  sized,
  struct,
  switchOn,
  type Transport,
  tagged,
  uint,
  uint8,
  uint16,
  when,
  withDefault,
} from "@cp/binary";
import { checksum, crc16Modbus } from "@cp/checksum";

const FUNCTIONS = { readHolding: 3, readInput: 4, writeRegister: 6, writeRegisters: 16 };

const Range = struct({ address: uint16, count: uint16 });
const Register = struct({ address: uint16, value: uint16 });
const Registers = sized(uint8, array(uint16));

export const Question = tagged(enumOf(uint8, FUNCTIONS), {
  readHolding: Range,
  readInput: Range,
  writeRegister: Register,
  writeRegisters: Range.extend({ values: sized(uint8, array(uint16, "count")) }),
});

const crc = checksum(le(uint16), crc16Modbus);

/** What a client sends. */
export const Request = struct([{ unit: uint8 }, Question, { crc }]);

const Exception = enumOf(
  uint8,
  { illegalFunction: 1, illegalAddress: 2, illegalValue: 3, deviceFailure: 4 },
  { open: true },
);

const Result = switchOn("tag", {
  readHolding: Registers,
  readInput: Registers,
  writeRegister: Register,
  writeRegisters: Range,
});

/** The top bit of the function marks an exception. */
export const Answer = struct([
  bits({ failed: withDefault(boolean, false), tag: enumOf(uint(7), FUNCTIONS) }),
  { value: when("failed", Exception, Result) },
]);

/** What a device answers. */
export const Response = struct([{ unit: uint8 }, Answer, { crc }]);

export interface Bus {
  ask(unit: number, question: Input<typeof Question>): Promise<Output<typeof Response>>;
  release(): void;
}

/** The devices on a serial line, which are asked one at a time. */
export function openBus(port: Transport, timeout = 500): Bus {
  const link = openLink(port, { send: Request, receive: Response, timeout, discard: true });
  return {
    ask: (unit, question) =>
      link.request(
        { ...question, unit },
        { match: (reply) => reply.unit === unit && reply.tag === question.tag },
      ),
    release: () => link.release(),
  };
}
