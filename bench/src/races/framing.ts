import { bytes, cobs, createDecoder, hdlc, slip, struct, uint16 } from "@cp/binary";
import * as hand from "../formats/framing/hand.ts";
import { cut, join } from "../harness/bytes.ts";
import { drain } from "../harness/drain.ts";
import { contestant, race } from "../harness/measure.ts";
import { Random } from "../harness/random.ts";
import type { Report } from "../harness/report.ts";
import { HAND, handTargets, OURS, type Results, timesTable } from "../harness/two-way.ts";
import { warmUp } from "../warm/warm-up.ts";

const Message = struct({ id: uint16, payload: bytes() });

const FRAMINGS = [
  { name: "slip", Frame: slip(Message), decode: hand.decodeSlip, encode: hand.encodeSlip },
  { name: "hdlc", Frame: hdlc(Message), decode: hand.decodeHdlc, encode: hand.encodeHdlc },
  { name: "cobs", Frame: cobs(Message), decode: hand.decodeCobs, encode: hand.encodeCobs },
];

function raceFraming({ Frame, decode, encode }: (typeof FRAMINGS)[number]): Results {
  const random = new Random(12);
  const messages = Array.from({ length: 1000 }, (_, id) => ({ id, payload: random.bytes(62) }));
  const frames = messages.map(encode);
  const streams = [cut(join(frames), 4096)];
  return {
    parse: race(
      [
        contestant(OURS, streams, (chunks) => drain(createDecoder(Frame), chunks)),
        contestant(HAND, streams, decode),
      ],
      [messages],
    ),
    build: race(
      [
        contestant(OURS, [messages], (all) => all.map((message) => Frame.build(message))),
        contestant(HAND, [messages], (all) => all.map((message) => encode(message))),
      ],
      [frames],
    ),
  };
}

export async function run(): Promise<Report> {
  await warmUp();
  const results = FRAMINGS.map((framing) => [framing.name, raceFraming(framing)] as const);
  return {
    about: "1,000 frames of 64 random bytes, decoded from 4 kB chunks and built one by one.",
    tables: results.map(([name, times]) => timesTable(times, name)),
    targets: results.flatMap(([name, times]) =>
      handTargets(times, 1.5).map((target) => ({ ...target, what: `${name}, ${target.what}` })),
    ),
  };
}
