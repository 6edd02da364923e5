// Small calls, where the cost of the call itself shows. Options are written in the call, as users write them.
import { type Codec, constant, string, struct, uint8, uint16, uint32 } from "@cp/binary";
import * as str from "@cp/str";
import { type Contestant, contestant } from "../harness/measure.ts";
import { Random } from "../harness/random.ts";

export const NO_OPTIONS = "no options";

/** Calls that differ only in their options, and what they must give. */
export interface Heat {
  method: string;
  entries: Contestant[];
  expected: unknown[];
}

interface Sample {
  value: object;
  parsed: object;
  big: Uint8Array;
  little: Uint8Array;
}

/** A value, and the place that `buildInto` writes it to. */
interface Slot {
  value: never;
  target: Uint8Array;
  start: number;
  end: number;
}

const OFFSET = 4;

function heats(codec: Codec<unknown, never, "binary">, samples: Sample[]): Heat[] {
  const values = samples.map(({ value }) => value as never);
  // V8 keeps a small array's bytes on its heap until `buffer` is first read. Received packets are not there.
  const received = (bytes: Uint8Array): Uint8Array => new Uint8Array(bytes.buffer);
  const big = samples.map((sample) => received(sample.big));
  const little = samples.map((sample) => received(sample.little));
  const shifted = big.map((bytes) => received(Uint8Array.of(...new Uint8Array(OFFSET), ...bytes)));
  const slots = (start: number): Slot[] =>
    values.map((value) => ({ value, target: received(new Uint8Array(64)), start, end: 0 }));
  const written = ({ target, start, end }: Slot): Uint8Array => target.slice(start, end);
  return [
    {
      method: "parse",
      entries: [
        contestant(NO_OPTIONS, big, (bytes) => codec.parse(bytes)),
        contestant("order", little, (bytes) => codec.parse(bytes, { order: "little" })),
        contestant("context", big, (bytes) => codec.parse(bytes, { context: { version: 2 } })),
        contestant("exact", big, (bytes) => codec.parse(bytes, { exact: true })),
        contestant("offset", shifted, (bytes) => codec.parse(bytes, { offset: OFFSET })),
        contestant("limits", big, (bytes) => codec.parse(bytes, { limits: { depth: 16 } })),
      ],
      expected: samples.map(({ parsed }) => parsed),
    },
    {
      method: "build",
      entries: [
        contestant(NO_OPTIONS, values, (value) => codec.build(value)),
        {
          ...contestant("order", values, (value) => codec.build(value, { order: "little" })),
          expected: little,
        },
        contestant("context", values, (value) => codec.build(value, { context: { version: 2 } })),
        contestant("limits", values, (value) => codec.build(value, { limits: { outputSize: 1024 } })),
      ],
      expected: big,
    },
    // Of the builders, only `buildInto` takes an offset. None takes `exact`.
    {
      method: "buildInto",
      entries: [
        contestant(
          NO_OPTIONS,
          slots(0),
          (slot) => {
            slot.end = codec.buildInto(slot.target, slot.value);
            return slot;
          },
          written,
        ),
        contestant(
          "offset",
          slots(OFFSET),
          (slot) => {
            slot.end = codec.buildInto(slot.target, slot.value, { offset: OFFSET });
            return slot;
          },
          written,
        ),
      ],
      expected: big,
    },
  ];
}

/** A byte, then a 16-bit and a 32-bit number, then `tail`, in both orders. */
function encode(kind: number, short: number, long: number, tail = ""): Pick<Sample, "big" | "little"> {
  const [big, little] = [false, true].map((isLittle) => {
    const view = new DataView(new ArrayBuffer(7));
    view.setUint8(0, kind);
    view.setUint16(1, short, isLittle);
    view.setUint32(3, long, isLittle);
    return Uint8Array.of(...new Uint8Array(view.buffer), ...Buffer.from(tail));
  });
  return { big, little };
}

function sixteen<T>(make: (random: Random) => T): T[] {
  const random = new Random(17);
  return Array.from({ length: 16 }, () => make(random));
}

/** The heats of each struct. */
export const STRUCTS: Record<string, () => Heat[]> = {
  "fixed size": () =>
    heats(
      struct({ kind: uint8, channel: uint16, id: uint32 }),
      sixteen((random) => {
        const value = { kind: random.bits(8), channel: random.bits(16), id: random.bits(30) };
        return { value, parsed: value, ...encode(value.kind, value.channel, value.id) };
      }),
    ),
  "derived length": () =>
    heats(
      struct({ kind: uint8, length: uint16, id: uint32, name: string("length") }),
      sixteen((random) => {
        const value = { kind: random.bits(8), id: random.bits(30), name: random.word(4, 12) };
        const { length } = value.name;
        return { value, parsed: { ...value, length }, ...encode(value.kind, length, value.id, value.name) };
      }),
    ),
};

/** Parses that fail after a field or two. Each gives only `ok`, which must be false. */
export function failures(): Contestant[] {
  const Frame = struct({ kind: uint8, _sync: constant(uint16, 0xcafe), id: uint32 });
  const Reading = str.struct(["T=", { degrees: str.float() }, ",H=", { humidity: str.int() }]);
  return [
    contestant(
      "binary, a wrong constant",
      [Buffer.of(1, 0xca, 0xff, 0, 0, 0, 1)],
      (bytes) => Frame.safeParse(bytes).ok,
    ),
    contestant("binary, cut short", [Buffer.of(1, 0xca, 0xfe, 0, 0)], (bytes) => Frame.safeParse(bytes).ok),
    contestant("text, a wrong constant", ["T=21.5,P=1013"], (text) => Reading.safeParse(text).ok),
    contestant("text, no number", ["T=21.5,H=high"], (text) => Reading.safeParse(text).ok),
  ];
}
