import { expect, it } from "vitest";
import { buildError, inBothModes, parse } from "../../test/support/codec.ts";
import { describeCorpus } from "../../test/support/corpus.ts";
import { Message, readLog, Sentence } from "../src/ais.ts";

const data = { part: "A", name: "SEA OTTER" };
const message = { fill: 0, type: 24, repeat: 0, mmsi: 123456789, data };
const [payload, fillBits] = Message.build(message).split(",");
const sentence = (fields) =>
  Sentence.build({ address: "AIVDM", parts: 2, sequence: 3, channel: "A", fillBits: 0, ...fields });
const first = (channel) => sentence({ channel, part: 1, payload: payload.slice(0, 9) });
const second = (channel) => sentence({ channel, part: 2, payload: payload.slice(9), fillBits: +fillBits });

it("builds 160 bits as 27 characters and two fill bits", () => {
  expect([payload[0], payload.length, fillBits]).toEqual(["H", 27, "2"]);
  expect(parse(Message, `${payload},2`)).toEqual(message);
});

it("refuses a name that is too long, or has a character that AIS lacks", () => {
  for (const name of ["A".repeat(21), "otter"])
    expect(buildError(Message, { ...message, data: { ...data, name } }).path.slice(0, 2)).toEqual([
      "data",
      "name",
    ]);
});

it("joins parts by their channel, whatever the line ends", () => {
  const { received, problems } = readLog(
    `\ufeff${first("A")}\r\n${first("B")} \r${second("B")}\n\n${second("A")}`,
  );
  expect(received).toMatchObject([
    { lines: [2, 3], message },
    { lines: [1, 5], message },
  ]);
  expect(problems).toEqual([]);
});

it("reports each line that is in no message", () => {
  const cut = sentence({ parts: 1, part: 1, payload: payload.slice(0, 9) });
  const { received, problems } = readLog(
    [second("A"), first("A"), first("A"), first("B").replace(",B,", ",A,"), cut].join("\n"),
  );
  expect(received).toEqual([]);
  expect(problems).toEqual(
    [/earlier part/, /later part/, /later part/, /checksum/, /data\.name/].map((text, i) => ({
      line: i + 1,
      problem: expect.stringMatching(text),
    })),
  );
});

/** A message with gpsdecode's names and unscaled values. */
function unscaled({ data: d, ...header }) {
  const raw = (value, notAvailable, steps = 1) => (value === null ? notAvailable : Math.round(value * steps));
  const two = (value, notAvailable) => `${value ?? notAvailable}`.padStart(2, "0");
  const when = (t) => `${two(t.month, 0)}-${two(t.day, 0)}T${two(t.hour, 24)}:${two(t.minute, 60)}`;
  const trimmed = (text) => text?.replace(/@.*/, "").trimEnd();
  return {
    ...header,
    ...d,
    turn: raw(d.turn, -128),
    speed: raw(d.speed, 1023, 10),
    accuracy: d.accurate,
    lon: raw(d.longitude, 108_600_000, 600_000),
    lat: raw(d.latitude, 54_600_000, 600_000),
    course: raw(d.course, 3600, 10),
    heading: raw(d.heading, 511),
    second: raw(d.second, 60),
    timestamp: `${`${d.year ?? 0}`.padStart(4, "0")}-${when(d)}:${two(d.second, 60)}Z`,
    eta: d.eta && `${when(d.eta)}Z`,
    epfd: d.fixType,
    imo: raw(d.imo, 0),
    ais_version: d.version,
    callsign: trimmed(d.callSign),
    shipname: trimmed(d.name),
    destination: trimmed(d.destination),
    shiptype: d.shipType,
    to_bow: d.toBow,
    to_stern: d.toStern,
    to_port: d.toPort,
    to_starboard: d.toStarboard,
    draught: raw(d.draught, 0, 10),
    dte: +d.noTerminal,
    cs: d.carrierSense,
    band: d.wholeBand,
    msg22: d.message22,
    vendorid: d.vendor,
  };
}

describeCorpus("AIS logs", "ais", ({ json, read }) => {
  it("matches every message, and builds the same payloads", () => {
    expect(Object.keys(json())).toHaveLength(3);
    for (const [name, expected] of Object.entries(json())) {
      const log = new TextDecoder().decode(read(name));
      const { received, problems } = inBothModes(() => readLog(log));
      expect(problems.map(({ line }) => line)).toEqual(
        expected.notSentences.filter((line) => log.split("\n")[line - 1].trim()),
      );
      const byType = {};
      for (const { type } of received) byType[type] = (byType[type] ?? 0) + 1;
      expect(byType).toEqual(expected.messagesByType);
      const decoded = received.filter((each) => each.message);
      expect(decoded.map(({ lines }) => lines)).toEqual(expected.messages.map(([lines]) => lines));
      for (const [i, [lines, kind, values]] of expected.messages.entries()) {
        const fields = Object.fromEntries(expected.fields[kind].map((key, k) => [key, values[k]]));
        // gpsdecode reads on into the model and the serial number.
        if (fields.vendorid) fields.vendorid = fields.vendorid.slice(0, 3);
        expect(unscaled(decoded[i].message), `${name}:${lines}`).toMatchObject(fields);
        expect(Message.build(decoded[i].message), `${name}:${lines}`).toBe(decoded[i].armoured);
      }
    }
  });

  it("gives degrees and knots, and null for what is not available", () => {
    const { received } = readLog(new TextDecoder().decode(read("sample.aivdm")));
    expect(received[0].message.data).toMatchObject({ speed: 12.3, course: 224, latitude: 29028980 / 600000 });
    expect(received[1].message.data).toMatchObject({ turn: null, heading: null });
    expect(received.find(({ lines }) => lines[0] === 85).message.data).toMatchObject({
      year: null,
      longitude: null,
    });
  });
});
