import { Random } from "../../harness/random.ts";
import { buildStream } from "./hand-build.ts";
import type { Adaptation, Clock, Extension, Packet } from "./wire.ts";

const ROOM = 184;
/** The length of an adaptation field that has every part. */
const FULL = 40;

function clock(random: Random): Clock {
  return { base: random.bits(32) * 2 + random.bits(1), extension: random.int(0, 299) };
}

function extension(random: Random): Extension {
  return {
    hasWindow: random.bits(1) === 0,
    hasRate: random.bits(1) === 0,
    hasSplice: random.bits(1) === 0,
    window: { valid: random.bits(1) === 0, offset: random.bits(15) },
    rate: { value: random.bits(22) },
    splice: { type: random.bits(4), high: random.bits(3), middle: random.bits(15), low: random.bits(15) },
    reserved: new Uint8Array(random.int(0, 2)).fill(0xff),
  };
}

/** Every part is given, and the flags say which of them are written. */
function adaptation(random: Random, length: number): Adaptation {
  const seldom = (): boolean => length >= FULL && random.bits(4) === 0;
  return {
    length,
    discontinuity: seldom(),
    randomAccess: random.bits(2) === 0,
    priority: seldom(),
    hasPcr: length === 7 || length === ROOM - 1 || seldom(),
    hasOpcr: seldom(),
    hasCountdown: seldom(),
    hasPrivateData: seldom(),
    hasExtension: seldom(),
    pcr: clock(random),
    opcr: clock(random),
    countdown: random.int(-128, 127),
    privateData: random.bytes(random.int(0, 8)),
    extension: extension(random),
  };
}

function packet(random: Random, index: number): Packet {
  const hasAdaptation = random.int(0, 4) === 0;
  // One byte of stuffing, a clock, a clock with no payload, or the stuffed end of a unit.
  const length = random.pick([
    0,
    7,
    7,
    ROOM - 1,
    ...Array.from({ length: 4 }, () => random.int(1, ROOM - 2)),
  ]);
  const size = hasAdaptation ? ROOM - 1 - length : ROOM;
  return {
    error: random.bits(8) === 0,
    unitStart: random.bits(3) === 0,
    priority: random.bits(5) === 0,
    pid: random.pick([0, 0x100, 0x100, 0x100, 0x101, 0x1000, 0x1fff]),
    scrambling: random.pick([0, 0, 2, 3]),
    hasAdaptation,
    hasPayload: size > 0,
    counter: index & 15,
    adaptation: adaptation(random, length),
    payload: random.bytes(size),
  };
}

/** 2,000 packets, of which a fifth have an adaptation field. */
export function madeStream(): Uint8Array {
  const random = new Random(188);
  return buildStream(Array.from({ length: 2000 }, (_, index) => packet(random, index)));
}
