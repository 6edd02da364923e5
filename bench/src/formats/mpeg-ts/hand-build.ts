import { flag } from "../hand-flag.ts";
import { fits, invalid } from "../hand-kit.ts";
import { type Adaptation, type Clock, type Extension, PACKET_SIZE, type Packet, SYNC } from "./wire.ts";

// Each `put` gives the end of what it wrote. One that overruns its packet is caught there, and the output is dropped.

function putClock(out: Uint8Array, at: number, clock: Clock | undefined): number {
  const { base, extension } = clock ?? invalid("clock");
  if (!(Number.isInteger(base) && base >= 0 && base < 2 ** 33 && fits(extension, 0x1ff))) invalid("clock");
  const high = (base / 2) >>> 0;
  out[at] = high >>> 24;
  out[at + 1] = high >>> 16;
  out[at + 2] = high >>> 8;
  out[at + 3] = high;
  out[at + 4] = ((base & 1) << 7) | 0x7e | (extension >> 8);
  out[at + 5] = extension;
  return at + 6;
}

function putBytes(out: Uint8Array, at: number, data: Uint8Array | undefined): number {
  if (!(data instanceof Uint8Array)) invalid("bytes");
  if (at + data.length > out.length) invalid("packet size");
  out.set(data, at);
  return at + data.length;
}

function putExtension(out: Uint8Array, start: number, extension: Extension): number {
  const { hasWindow, hasRate, hasSplice } = extension;
  let at = start;
  out[at++] = flag(hasWindow, 0x80) | flag(hasRate, 0x40) | flag(hasSplice, 0x20) | 0x1f;
  if (hasWindow) {
    const { valid, offset } = extension.window ?? invalid("window");
    if (!fits(offset, 0x7fff)) invalid("window");
    out[at++] = flag(valid, 0x80) | (offset >> 8);
    out[at++] = offset;
  }
  if (hasRate) {
    const { value } = extension.rate ?? invalid("rate");
    if (!fits(value, 0x3fffff)) invalid("rate");
    out[at++] = 0xc0 | (value >> 16);
    out[at++] = value >> 8;
    out[at++] = value;
  }
  if (hasSplice) {
    const { type, high, middle, low } = extension.splice ?? invalid("splice");
    if (!(fits(type, 15) && fits(high, 7) && fits(middle, 0x7fff) && fits(low, 0x7fff))) invalid("splice");
    out[at++] = (type << 4) | (high << 1) | 1;
    out[at++] = middle >> 7;
    out[at++] = (middle << 1) | 1;
    out[at++] = low >> 7;
    out[at++] = (low << 1) | 1;
  }
  return putBytes(out, at, extension.reserved);
}

/** Fills in the length at `at` of what ends at `end`. */
function counted(out: Uint8Array, at: number, end: number): number {
  out[at] = end - at - 1;
  return end;
}

function putAdaptation(out: Uint8Array, start: number, field: Adaptation): number {
  const { length, countdown } = field;
  if (!fits(length, 0xff)) invalid("length");
  out[start] = length;
  if (length === 0) return start + 1;
  out[start + 1] =
    flag(field.discontinuity, 0x80) |
    flag(field.randomAccess, 0x40) |
    flag(field.priority, 0x20) |
    flag(field.hasPcr, 0x10) |
    flag(field.hasOpcr, 8) |
    flag(field.hasCountdown, 4) |
    flag(field.hasPrivateData, 2) |
    flag(field.hasExtension, 1);
  let at = start + 2;
  if (field.hasPcr) at = putClock(out, at, field.pcr);
  if (field.hasOpcr) at = putClock(out, at, field.opcr);
  if (field.hasCountdown) {
    if (typeof countdown !== "number" || (countdown << 24) >> 24 !== countdown) invalid("countdown");
    out[at++] = countdown;
  }
  if (field.hasPrivateData) at = counted(out, at, putBytes(out, at + 1, field.privateData));
  if (field.hasExtension)
    at = counted(out, at, putExtension(out, at + 1, field.extension ?? invalid("extension")));
  const end = start + 1 + length;
  if (at > end) invalid("length");
  if (at < end) out.fill(0xff, at, end);
  return end;
}

export function buildStream(packets: Packet[]): Uint8Array {
  if (!Array.isArray(packets)) invalid("packets");
  const out = new Uint8Array(packets.length * PACKET_SIZE);
  let start = 0;
  for (const packet of packets) {
    const { pid, scrambling, counter, hasAdaptation, hasPayload } = packet;
    if (!(fits(pid, 0x1fff) && fits(scrambling, 3) && fits(counter, 15))) invalid("header");
    out[start] = SYNC;
    out[start + 1] =
      flag(packet.error, 0x80) | flag(packet.unitStart, 0x40) | flag(packet.priority, 0x20) | (pid >> 8);
    out[start + 2] = pid;
    out[start + 3] = (scrambling << 6) | flag(hasAdaptation, 0x20) | flag(hasPayload, 0x10) | counter;
    let at = start + 4;
    if (hasAdaptation) at = putAdaptation(out, at, packet.adaptation ?? invalid("adaptation"));
    if (hasPayload) at = putBytes(out, at, packet.payload);
    start += PACKET_SIZE;
    if (at !== start) invalid("packet size");
  }
  return out;
}
