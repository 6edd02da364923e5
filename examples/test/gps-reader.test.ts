import { Readable } from "node:stream";
import { createDecoder } from "@cp/str";
import fc from "fast-check";
import { expect, it } from "vitest";
import { describeCorpus } from "../../test/support/corpus.ts";
import { positions } from "../src/gps-reader.ts";
import { Sentence } from "../src/nmea.ts";

/** A sentence with its checksum, worked out here. */
const sentence = (body) =>
  `$${body}*${[...Buffer.from(body)]
    .reduce((a, b) => a ^ b)
    .toString(16)
    .padStart(2, "0")}\r\n`;

it("gives the fixes in a noisy stream", async () => {
  const fix = sentence("GPGGA,120000,4830.00,N,00215.00,W,1,08,0.9,10.0,M,,M,,");
  const chunks = [
    fix.slice(20),
    sentence("GPGGA,,,,,,0,00,,,M,,M,,"),
    fix.replace("48", "49"),
    fix.slice(0, 9),
    fix.slice(9),
  ];
  const [found, skipped] = [[], []];
  for await (const position of positions(Readable.from(chunks), ({ length }) => skipped.push(length)))
    found.push(position);
  expect(found).toEqual([{ latitude: 48.5, longitude: -2.25 }]);
  expect(skipped).toEqual([fix.length - 20, fix.length]);
});

it("gives no position that a receiver without a fix repeats", async () => {
  const lines = [0, 2, 0].map((quality, i) =>
    sentence(`GPGGA,120000,4${i}00.00,N,00200.00,E,${quality},08,,,M,,M,,`),
  );
  const found = [];
  for await (const position of positions(lines)) found.push(position);
  expect(found).toEqual([{ latitude: 41, longitude: 2 }]);
});

describeCorpus("resync on real logs", "nmea", (corpus) => {
  it("recovers every intact sentence from between noise, and accounts for every other byte", () => {
    const noise = fc.oneof(
      fc
        .uint8Array({ maxLength: 20 })
        .map((bytes) => Buffer.from(bytes).toString("latin1").replaceAll("$", "")),
      fc.constantFrom("", "$", "$$", "$GPGGA,12", "$GPRMC,,V,*", "\r\n", "$GPTXT,01*00\r\n"),
    );
    const logs = Object.entries(corpus.json());
    let recovered = 0;
    for (const [seed, [name, { badChecksumLines }]] of logs.entries()) {
      const lines = Buffer.from(corpus.read(name))
        .toString("latin1")
        .split(/(?<=\n)/);
      const gaps = fc.sample(noise, { seed, numRuns: lines.length });
      const [frames, skips] = [[], []];
      let stream = "";
      const skip = (text) => {
        const last = skips.at(-1);
        if (last && last.offset + last.length === stream.length) last.length += text.length;
        else if (text) skips.push({ offset: stream.length, length: text.length });
        stream += text;
      };
      for (const [i, line] of lines.entries()) {
        // The last sentence lies behind a false start.
        skip(i === lines.length - 1 ? "$GPGSV,3,1" : gaps[i]);
        if (badChecksumLines.includes(i + 1)) skip(line);
        else {
          frames.push(Sentence.parse(line));
          stream += line;
        }
      }
      skip("$GPGGA,1");

      const bytes = Buffer.from(stream, "latin1");
      const [values, reported] = [[], []];
      const decoder = createDecoder(Sentence, {
        resync: true,
        onSkip: ({ offset, length }) => reported.push({ offset, length }),
      });
      for (let pos = 0; pos < bytes.length; pos += 7 + seed)
        values.push(...decoder.push(bytes.subarray(pos, pos + 7 + seed)));
      values.push(...decoder.end());
      expect(values, name).toEqual(frames);
      expect(reported, name).toEqual(skips);
      recovered += values.length;
    }
    expect(recovered).toBe(
      logs.reduce((sum, [, log]) => sum + log.sentences - log.badChecksumLines.length, 0),
    );
  });
});
