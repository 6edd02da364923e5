import { expect, it } from "vitest";
import { build, buildError, hex, parse, parseError } from "../../test/support/codec.ts";
import { describeCorpus } from "../../test/support/corpus.ts";
import { Midi } from "../src/midi.ts";

const file = hex(`4d546864 00000006 0000 0001 e728
  4d54726b 00000015 00 91 3c 40  8100 3c 00  00 e1 00 40  00 f0 02 7e f7  00 ff 2f 00`);
const events = [
  { delta: 0, status: 0x91, data: { key: 60, velocity: 64 } },
  { delta: 128, running: true, status: 0x91, data: { key: 60, velocity: 0 } },
  { delta: 0, status: 0xe1, data: 8192 },
  { delta: 0, status: 0xf0, data: hex("7e f7") },
  { delta: 0, status: 0xff, data: { kind: "endOfTrack" } },
];
const song = (data) => ({
  format: 0,
  division: { framesPerSecond: 25, ticksPerFrame: 40 },
  chunks: [{ id: "MTrk", data }],
});

it("parses a file, and builds it with no size or count", () => {
  expect(parse(Midi, file)).toMatchObject(song(events));
  expect(parse(Midi, file).chunks[0].data[1]).toMatchObject({ type: "noteOn", channel: 1 });
  expect(build(Midi, song(events))).toEqual(file);
});

it("keeps the rest of a longer header", () => {
  const longer = hex("4d546864 00000008 0001 0000 0060 abcd");
  expect(build(Midi, parse(Midi, longer))).toEqual(longer);
});

it("writes the status again once an edit has taken away the event that set it", () => {
  const [, second] = parse(Midi, file).chunks[0].data;
  expect(build(Midi, song([second])).slice(22)).toEqual(hex("8100 91 3c 00"));
});

it("refuses data with no status before it, and a status where data belongs", () => {
  expect(parseError(Midi, file.with(23, 0x11))).toMatchObject({
    path: ["chunks", 0, "data", 0, "data"],
    offset: 23,
  });
  expect(parseError(Midi, file.with(25, 0x80)).path.at(-1)).toBe("velocity");
  expect(buildError(Midi, song([{ ...events[2], data: 16384 }])).code).toBe("range");
});

/** midicsv's names. */
const KINDS = {
  noteOn: "Note_on_c",
  noteOff: "Note_off_c",
  controlChange: "Control_c",
  programChange: "Program_c",
  pitchBend: "Pitch_bend_c",
  systemExclusive: "System_exclusive",
  text: "Text_t",
  copyright: "Copyright_t",
  trackName: "Title_t",
  instrumentName: "Instrument_name_t",
  channelPrefix: "Channel_prefix",
  endOfTrack: "End_track",
  tempo: "Tempo",
  smpteOffset: "SMPTE_offset",
  timeSignature: "Time_signature",
  keySignature: "Key_signature",
};

function summary(track) {
  const kinds = {};
  for (const { type, data } of track) {
    const kind = KINDS[type === "meta" ? data.kind : type];
    kinds[kind] = (kinds[kind] ?? 0) + 1;
  }
  return { events: track.length, endTime: track.reduce((sum, { delta }) => sum + delta, 0), kinds };
}

describeCorpus("MIDI files", "midi", ({ json, read }) => {
  it("matches every file, and rebuilds it byte for byte but for padded delta times", () => {
    expect(Object.keys(json())).toHaveLength(10);
    for (const [name, { encoding, fileSize, ...expected }] of Object.entries(json())) {
      const midi = parse(Midi, read(name), { exact: true });
      const tracksOf = ({ chunks }) => chunks.filter(({ id }) => id === "MTrk").map(({ data }) => data);
      const chunks = [{ id: "MThd", size: 6 }, ...midi.chunks.map(({ id, size }) => ({ id, size }))];
      expect({ ...midi, chunks, tracks: tracksOf(midi).map(summary) }, name).toEqual(expected);
      expect(
        tracksOf(midi)
          .flat()
          .filter(({ running }) => running),
      ).toHaveLength(encoding.runningStatus ?? 0);
      const built = build(Midi, midi);
      if (encoding.paddedVlq) expect(built.length).toBeLessThan(fileSize);
      else expect(built, name).toEqual(read(name));
      expect(tracksOf(parse(Midi, built))).toEqual(tracksOf(midi));
    }
  });
});
