import { createDecoder } from "@cp/binary";
import fc from "fast-check";
import { expect, it } from "vitest";
import { build, buildError, hex, parse, parseError } from "../../test/support/codec.ts";
import { describeCorpus } from "../../test/support/corpus.ts";
import { Frame, TelemetryLog } from "../src/mavlink.ts";
import { MESSAGE_IDS } from "../src/mavlink-messages.ts";

const sender = { sequence: 0, system: 1, component: 1 };

it("cuts the zeros off a payload in version 2 alone, and keeps one byte", () => {
  const message = { ...sender, tag: "SYSTEM_TIME", value: { fields: { timeUnixUsec: 0n, timeBootMs: 0 } } };
  const [v1, v2] = [1, 2].map((version) => build(Frame, { ...message, version }));
  expect(v1.slice(0, -2)).toEqual(hex(`fe 0c 00 01 01 02 ${"00".repeat(12)}`));
  expect(v2.slice(0, -2)).toEqual(hex("fd 01 00 00 00 01 01 020000 00"));
  for (const frame of [v1, v2]) expect(parse(Frame, frame)).toMatchObject(message);
  expect(parseError(Frame, v2.with(2, 2))).toMatchObject({ code: "mismatch", offset: 2 });
  expect(parseError(Frame, v2.with(10, 1))).toMatchObject({ code: "checksum", offset: 11 });
  expect(buildError(Frame, { ...message, version: 3 }).path).toEqual(["version"]);
});

describeCorpus("MAVLink", "mavlink", ({ json, read }) => {
  it("reads a dive's log, and rebuilds it without lengths or checksums", () => {
    const [file, expected] = [read("ardusub.tlog"), json()["ardusub.tlog"]];
    const log = parse(TelemetryLog, file);
    expect([log.length, log[0].microseconds, log.at(-1).microseconds]).toEqual([
      expected.frames,
      BigInt(expected.firstTimestampUs),
      BigInt(expected.lastTimestampUs),
    ]);
    for (const [id, { name, v1, v2, payloadLengths, first }] of Object.entries(expected.messages)) {
      const frames = log.map(({ frame }) => frame).filter(({ tag }) => tag === name);
      const lengths = {};
      for (const { length } of frames) lengths[length] = (lengths[length] ?? 0) + 1;
      const counts = [1, 2].map((version) => frames.filter((frame) => frame.version === version).length);
      expect([MESSAGE_IDS[name], counts, lengths]).toEqual([Number(id), [v1, v2], payloadLengths]);
      expect(frames[0]).toMatchObject({ sequence: first.seq, system: first.sysid, component: first.compid });
    }
    const firstOf = (name) => log.find(({ frame }) => frame.tag === name).frame.value.fields;
    expect(firstOf("HEARTBEAT")).toMatchObject({ customMode: 19, type: 12, autopilot: 3, mavlinkVersion: 3 });
    expect(firstOf("PARAM_VALUE")).toMatchObject({ paramId: "BARO_PRIMARY", paramCount: 0x388 });
    expect(firstOf("SYSTEM_TIME")).toEqual({ timeUnixUsec: 0n, timeBootMs: 0x7f3 });
    for (const { frame } of log) frame.length = frame.checksum = undefined;
    expect(Buffer.compare(build(TelemetryLog, log), file)).toBe(0);
  });

  it("verifies and makes signatures with the key, and keeps them without", () => {
    const [file, { key, signatures }] = [read("signed.bin"), json()["signed.bin"]];
    const options = { context: { key: hex(key) } };
    for (const [i, data] of [file.slice(0, 34), file.slice(34)].entries()) {
      const frame = parse(Frame, data, { ...options, exact: true });
      expect(frame).toMatchObject({ ...signatures[i], signature: hex(signatures[i].signature) });
      expect(build(Frame, { ...frame, signature: undefined }, options)).toEqual(data);
      expect(build(Frame, parse(Frame, data))).toEqual(data);
      expect(parseError(Frame, data, { context: { key: new Uint8Array(32) } }).path).toEqual(["signature"]);
    }
  });

  it("finds every sound frame between noise, false starts and damaged frames", () => {
    const frames = TelemetryLog.parse(read("ardusub.tlog")).map(({ frame }) => frame);
    const noise = fc.sample(fc.uint8Array({ maxLength: 12 }), { seed: 1, numRuns: frames.length });
    const parts = frames.flatMap((frame, i) => {
      const bytes = Frame.build(frame);
      const damaged = [
        bytes.slice(0, i % (bytes.length - 2)),
        bytes.with(-3, bytes.at(-3) ^ 4),
        hex("fd fe"),
      ][i % 3];
      return [noise[i], damaged, bytes];
    });
    const [stream, decoder, found] = [Buffer.concat(parts), createDecoder(Frame, { resync: true }), []];
    for (let pos = 0; pos < stream.length; pos += 61)
      found.push(...decoder.push(stream.subarray(pos, pos + 61)));
    expect([...found, ...decoder.end()]).toEqual(frames);
  });
});
