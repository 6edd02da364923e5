import * as b from "@cp/binary";

/** Reserved bits are sent as ones. */
function ones(width: number): b.Codec<number, number | undefined, "binary"> {
  return b.withDefault(b.uint(width), 2 ** width - 1);
}

const marker = b.constant(b.uint(1), 1);

const Clock = b.bits({ base: 33, _reserved: ones(6), extension: 9 });

/** The 33 bits of a decoding time, in three pieces. */
const Splice = b.bits({ type: 4, high: 3, _a: marker, middle: 15, _b: marker, low: 15, _c: marker });

const Extension = b.struct([
  b.bits({ hasWindow: b.boolean, hasRate: b.boolean, hasSplice: b.boolean, _reserved: ones(5) }),
  {
    window: b.when("hasWindow", b.bits({ valid: b.boolean, offset: 15 })),
    rate: b.when("hasRate", b.bits({ _reserved: ones(2), value: 22 })),
    splice: b.when("hasSplice", Splice),
    reserved: b.bytes(),
  },
]);

const Fields = b.struct([
  b.bits({
    discontinuity: b.boolean,
    randomAccess: b.boolean,
    priority: b.boolean,
    hasPcr: b.boolean,
    hasOpcr: b.boolean,
    hasCountdown: b.boolean,
    hasPrivateData: b.boolean,
    hasExtension: b.boolean,
  }),
  {
    pcr: b.when("hasPcr", Clock),
    opcr: b.when("hasOpcr", Clock),
    countdown: b.when("hasCountdown", b.int8),
    privateData: b.when("hasPrivateData", b.bytes(b.uint8)),
    extension: b.when("hasExtension", b.sized(b.uint8, Extension)),
  },
]);

/** The length says how much stuffing there is, so it is given by a callback: a name would be derived, as the least. */
const Adaptation = b.struct([
  { length: b.uint8 },
  b.when(
    (ctx) => ctx.length > 0,
    b.padded((ctx) => ctx.length, Fields, { fill: 0xff, strict: true }),
  ),
]);

/** The packet of ISO/IEC 13818-1. */
const Packet = b.sized(
  188,
  b.struct([
    b.constant(b.uint8, 0x47),
    b.bits({
      error: b.boolean,
      unitStart: b.boolean,
      priority: b.boolean,
      pid: 13,
      scrambling: 2,
      hasAdaptation: b.boolean,
      hasPayload: b.boolean,
      counter: 4,
    }),
    { adaptation: b.when("hasAdaptation", Adaptation), payload: b.when("hasPayload", b.bytes()) },
  ]),
);

export const TransportStream = b.array(Packet);
