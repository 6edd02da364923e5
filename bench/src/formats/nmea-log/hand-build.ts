import { invalid } from "../hand-kit.ts";
import { Writer } from "../hand-writer.ts";
import type { Day, Figure, Gga, Gsa, Gsv, Other, Rmc, Sentence, Time, Vtg } from "./types.ts";
import { NAME, TALKER } from "./wire.ts";

const COMMA = 0x2c;
const MINUS = 0x2d;
const POINT = 0x2e;
const HEX = "0123456789ABCDEF";
const out = new Writer();

// Each field is written with the comma before it.

function putInteger(value: Figure, width: number): void {
  out.byte(COMMA);
  if (value === null) return;
  if (value < 0) {
    out.byte(MINUS);
    out.digits(-value, width - 1);
  } else out.digits(value, width);
}

/** The shortest text that reads back the same. Few decimals are quicker to write than to ask `String` for. */
function putDecimal(value: Figure): void {
  out.byte(COMMA);
  if (value === null) return;
  if (!Number.isFinite(value)) invalid("number");
  if (value < 0 || Object.is(value, -0)) out.byte(MINUS);
  const size = Math.abs(value);
  for (let decimals = 0, unit = 1; decimals <= 3 && size < 1e6; decimals++, unit *= 10) {
    const units = Math.round(size * unit);
    if (units / unit === size) {
      putUnits(units, unit, 1, decimals);
      return;
    }
  }
  out.text(String(size));
}

/** `units / unit`, where `unit` is ten to the power of `decimals`. */
function putUnits(units: number, unit: number, width: number, decimals: number): void {
  const whole = Math.floor(units / unit);
  out.digits(whole, width);
  if (decimals === 0) return;
  out.byte(POINT);
  out.digits(units - whole * unit, decimals);
}

function putLetter(value: string | null): void {
  out.byte(COMMA);
  if (value === null) return;
  const code = typeof value === "string" && value.length === 1 ? value.charCodeAt(0) : 0;
  out.byte(code >= 0x41 && code <= 0x5a ? code : invalid("letter"));
}

function putHex(value: Figure): void {
  out.byte(COMMA);
  if (value === null) return;
  if (!Number.isSafeInteger(value) || value < 0) invalid("hex digit");
  out.text(HEX[value] ?? value.toString(16).toUpperCase());
}

function putMeasure(value: Figure, unit: string): void {
  putDecimal(value);
  putLetter(unit);
}

function putPair(value: number): void {
  out.digits(value < 100 ? value : invalid("two digits"), 2);
}

function putTime(time: Time | null): void {
  out.byte(COMMA);
  if (time === null) return;
  const { hours, minutes, seconds } = time;
  if (typeof seconds !== "number") invalid("seconds");
  putPair(hours);
  putPair(minutes);
  let units = Math.round(seconds * 1000);
  // The product is itself rounded, so only exact arithmetic can settle a near tie.
  if (Math.abs(seconds * 1000 - units) > 0.4999) units = Math.round(Number(seconds.toFixed(3)) * 1000);
  putUnits(units, 1000, 2, 3);
}

function putDate(date: Day | null): void {
  out.byte(COMMA);
  if (date === null) return;
  putPair(date.day);
  putPair(date.month);
  putPair(date.year);
}

function putCoordinate(degrees: Figure, limit: number, plus: string, minus: string): void {
  out.byte(COMMA);
  if (degrees === null) {
    out.byte(COMMA);
    return;
  }
  if (typeof degrees !== "number" || !(Math.abs(degrees) <= limit)) invalid("coordinate");
  const units = Math.round(Math.abs(degrees) * 60e5);
  const whole = Math.floor(units / 60e5);
  out.digits(whole, limit < 100 ? 2 : 3);
  putUnits(units - whole * 60e5, 1e5, 2, 5);
  putLetter(degrees < 0 ? minus : plus);
}

function putGga(value: Gga): void {
  putTime(value.time);
  putCoordinate(value.latitude, 90, "N", "S");
  putCoordinate(value.longitude, 180, "E", "W");
  putInteger(value.quality, 1);
  putInteger(value.satellites, 2);
  putDecimal(value.hdop);
  putMeasure(value.altitude, "M");
  putMeasure(value.geoidHeight, "M");
  putDecimal(value.correctionAge);
  putInteger(value.station, 4);
}

function putRmc(value: Rmc): void {
  const { variationSide = "", mode, safety } = value;
  if (variationSide !== "" && variationSide !== "E" && variationSide !== "W") invalid("variationSide");
  putTime(value.time);
  putLetter(value.status);
  putCoordinate(value.latitude, 90, "N", "S");
  putCoordinate(value.longitude, 180, "E", "W");
  putDecimal(value.knots);
  putDecimal(value.course);
  putDate(value.date);
  putDecimal(value.variation);
  putLetter(variationSide || null);
  if (mode !== undefined) putLetter(mode);
  if (safety !== undefined) putLetter(mode === undefined ? invalid("mode") : safety);
}

function putGsv({ total, index, inView, satellites, signal }: Gsv): void {
  if (!Array.isArray(satellites) || satellites.length > 4) invalid("satellites");
  putInteger(total ?? invalid("total"), 1);
  putInteger(index ?? invalid("index"), 1);
  putInteger(inView, 2);
  for (const { id, elevation, azimuth, snr } of satellites) {
    putInteger(id, 2);
    putInteger(elevation, 2);
    putInteger(azimuth, 3);
    putInteger(snr, 2);
  }
  if (signal !== undefined) putHex(signal);
}

function putGsa({ selection, fix, satellites, pdop, hdop, vdop, system }: Gsa): void {
  if (!Array.isArray(satellites) || satellites.length > 12) invalid("satellites");
  putLetter(selection);
  putInteger(fix, 1);
  for (let slot = 0; slot < 12; slot++) putInteger(slot < satellites.length ? satellites[slot] : null, 2);
  putDecimal(pdop);
  putDecimal(hdop);
  putDecimal(vdop);
  if (system !== undefined) putHex(system);
}

function putVtg({ course, magneticCourse, knots, kmh, mode }: Vtg): void {
  putMeasure(course, "T");
  putMeasure(magneticCourse, "M");
  putMeasure(knots, "N");
  putMeasure(kmh, "K");
  if (mode !== undefined) putLetter(mode);
}

function putOther({ name, fields }: Other): void {
  if (!(NAME.test(name) && Array.isArray(fields))) invalid("sentence");
  out.text(name);
  for (const field of fields) {
    if (typeof field !== "string") invalid("field");
    const at = out.take(1 + field.length);
    const { bytes } = out;
    bytes[at] = COMMA;
    for (let i = 0; i < field.length; i++) {
      const code = field.charCodeAt(i);
      if (code < 0x20 || code >= 0x80 || code === COMMA || code === 0x2a || code === 0x24) invalid("field");
      bytes[at + 1 + i] = code;
    }
  }
}

function putSentence(sentence: Sentence): void {
  if (!TALKER.test(sentence.talker)) invalid("talker");
  out.byte(0x24);
  const start = out.at;
  out.text(sentence.talker);
  if (sentence.tag !== "other") out.text(sentence.tag);
  if (sentence.tag === "GSV") putGsv(sentence.value);
  else if (sentence.tag === "GSA") putGsa(sentence.value);
  else if (sentence.tag === "GGA") putGga(sentence.value);
  else if (sentence.tag === "RMC") putRmc(sentence.value);
  else if (sentence.tag === "VTG") putVtg(sentence.value);
  else if (sentence.tag === "other") putOther(sentence.value);
  else invalid("tag");
  const end = out.take(5);
  const { bytes } = out;
  let sum = 0;
  for (let at = start; at < end; at++) sum ^= bytes[at];
  bytes[end] = 0x2a;
  bytes[end + 1] = HEX.charCodeAt(sum >> 4);
  bytes[end + 2] = HEX.charCodeAt(sum & 15);
  bytes[end + 3] = 0x0d;
  bytes[end + 4] = 0x0a;
}

export function buildLog(sentences: readonly Sentence[]): string {
  out.at = 0;
  for (const sentence of sentences) putSentence(sentence);
  return Buffer.from(out.bytes.buffer, 0, out.at).toString("latin1");
}
