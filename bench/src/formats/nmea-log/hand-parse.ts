import { invalid } from "../hand-kit.ts";
import { Fields, hexValue } from "./hand-fields.ts";
import type { Gga, Gsa, Gsv, Other, Rmc, Satellite, Sentence, Vtg } from "./types.ts";
import { NAME, TALKER } from "./wire.ts";

const STAR = 0x2a;
const DOLLAR = 0x24;

function readGga(f: Fields): Gga {
  return {
    time: f.time(),
    latitude: f.coordinate(90, "N", "S"),
    longitude: f.coordinate(180, "E", "W"),
    quality: f.integer(),
    satellites: f.integer(),
    hdop: f.decimal(),
    altitude: f.measure("M"),
    geoidHeight: f.measure("M"),
    correctionAge: f.decimal(),
    station: f.integer(),
  };
}

function readRmc(f: Fields): Rmc {
  const value: Rmc = {
    time: f.time(),
    status: f.letter(),
    latitude: f.coordinate(90, "N", "S"),
    longitude: f.coordinate(180, "E", "W"),
    knots: f.decimal(),
    course: f.decimal(),
    date: f.date(),
    variation: f.decimal(),
  };
  if (!f.more()) return value;
  const next = f.letter();
  // Some receivers leave the side out, comma and all.
  if (next === null || next === "E" || next === "W") {
    value.variationSide = next ?? "";
    if (f.more()) value.mode = f.letter();
  } else value.mode = next;
  if (f.more()) value.safety = f.letter();
  return value;
}

/** Whether one field is left, which in a GSV is the signal. */
function atLastField({ codes, at, end }: Fields): boolean {
  for (let next = at + 1; next < end; next++) if (codes[next] === 0x2c) return false;
  return true;
}

function readGsv(f: Fields): Gsv {
  const satellites: Satellite[] = [];
  const value: Gsv = {
    total: f.integer() ?? invalid("total"),
    index: f.integer() ?? invalid("index"),
    inView: f.integer(),
    satellites,
  };
  while (satellites.length < 4 && f.more() && !atLastField(f)) {
    satellites.push({ id: f.integer(), elevation: f.integer(), azimuth: f.integer(), snr: f.integer() });
  }
  if (f.more()) value.signal = f.hex();
  return value;
}

function readGsa(f: Fields): Gsa {
  const selection = f.letter();
  const fix = f.integer();
  const satellites: number[] = [];
  for (let slot = 0; slot < 12; slot++) {
    const id = f.integer();
    if (id !== null) satellites.push(id);
  }
  const value: Gsa = { selection, fix, satellites, pdop: f.decimal(), hdop: f.decimal(), vdop: f.decimal() };
  if (f.more()) value.system = f.hex();
  return value;
}

function readVtg(f: Fields): Vtg {
  const value: Vtg = {
    course: f.measure("T"),
    magneticCourse: f.measure("M"),
    knots: f.measure("N"),
    kmh: f.measure("K"),
  };
  if (f.more()) value.mode = f.letter();
  return value;
}

function readOther(f: Fields, name: string): Other {
  if (!NAME.test(name)) invalid("name");
  const fields: string[] = [];
  while (f.more()) fields.push(f.open() ? f.raw() : "");
  return { name, fields };
}

function readBody(f: Fields, talker: string): Sentence {
  const name = f.raw();
  switch (f.more() ? name : "") {
    case "GSV":
      return { talker, tag: "GSV", value: readGsv(f) };
    case "GSA":
      return { talker, tag: "GSA", value: readGsa(f) };
    case "GGA":
      return { talker, tag: "GGA", value: readGga(f) };
    case "RMC":
      return { talker, tag: "RMC", value: readRmc(f) };
    case "VTG":
      return { talker, tag: "VTG", value: readVtg(f) };
    default:
      return { talker, tag: "other", value: readOther(f, name) };
  }
}

/** The sentence of the line from `start` to `end`, which has no blanks after it. */
function readSentence(f: Fields, start: number, end: number): Sentence {
  const { text, codes } = f;
  if (codes[start] !== DOLLAR) invalid("sentence");
  let sum = 0;
  let star = start + 1;
  for (; star < end; star++) {
    const code = codes[star];
    if (code === STAR) break;
    if (code === DOLLAR || code >= 0x80) invalid("sentence");
    sum ^= code;
  }
  if (star < end) {
    let stated = 0;
    for (let at = star + 1; at < end; at++) stated = stated * 16 + hexValue(codes[at]);
    if (stated !== sum || star + 1 === end) invalid("checksum");
  }
  const talker = text[start + 1] === "P" ? "P" : text.slice(start + 1, start + 3);
  if (!TALKER.test(talker)) invalid("talker");
  f.at = start + 1 + talker.length;
  f.end = star;
  const sentence = readBody(f, talker);
  if (f.at !== star) invalid("sentence");
  if (star < end) sentence.checksum = sum;
  return sentence;
}

export function parseLog(text: string): Sentence[] {
  const fields = new Fields(text);
  const { codes } = fields;
  const sentences: Sentence[] = [];
  for (let start = 0; start < text.length; ) {
    let next = text.indexOf("\n", start);
    if (next < 0) next = text.length;
    let end = next;
    while (end > start && codes[end - 1] <= 0x20) end--;
    if (end > start && text[start] !== "#") sentences.push(readSentence(fields, start, end));
    start = next + 1;
  }
  return sentences;
}
