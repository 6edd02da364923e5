import { invalid, truncated } from "../hand-kit.ts";
import { type Adaptation, type Clock, type Extension, PACKET_SIZE, type Packet, SYNC } from "./wire.ts";

function readClock(b: Uint8Array, at: number, end: number): Clock {
  if (at + 6 > end) truncated(at);
  const high = ((b[at] << 24) | (b[at + 1] << 16) | (b[at + 2] << 8) | b[at + 3]) >>> 0;
  return { base: high * 2 + (b[at + 4] >> 7), extension: ((b[at + 4] & 1) << 8) | b[at + 5] };
}

/** The end of the bytes that are counted by the one at `at`. */
function countedEnd(b: Uint8Array, at: number, end: number): number {
  if (at >= end || at + 1 + b[at] > end) truncated(at);
  return at + 1 + b[at];
}

function readExtension(b: Uint8Array, start: number, end: number): Extension {
  const hasWindow = (b[start] & 0x80) !== 0;
  const hasRate = (b[start] & 0x40) !== 0;
  const hasSplice = (b[start] & 0x20) !== 0;
  const rateAt = start + (hasWindow ? 3 : 1);
  const at = rateAt + (hasRate ? 3 : 0);
  const restAt = at + (hasSplice ? 5 : 0);
  if (restAt > end) truncated(start);
  const extension: Extension = { hasWindow, hasRate, hasSplice, reserved: b.subarray(restAt, end) };
  if (hasWindow)
    extension.window = { valid: b[start + 1] >= 0x80, offset: ((b[start + 1] & 0x7f) << 8) | b[start + 2] };
  if (hasRate) extension.rate = { value: ((b[rateAt] & 0x3f) << 16) | (b[rateAt + 1] << 8) | b[rateAt + 2] };
  if (hasSplice) {
    if ((b[at] & b[at + 2] & b[at + 4] & 1) === 0) invalid("marker");
    extension.splice = {
      type: b[at] >> 4,
      high: (b[at] >> 1) & 7,
      middle: (b[at + 1] << 7) | (b[at + 2] >> 1),
      low: (b[at + 3] << 7) | (b[at + 4] >> 1),
    };
  }
  return extension;
}

function readAdaptation(b: Uint8Array, start: number, end: number): Adaptation {
  const length = b[start];
  if (length === 0) return { length };
  const flags = b[start + 1];
  const field: Adaptation = {
    length,
    discontinuity: flags >= 0x80,
    randomAccess: (flags & 0x40) !== 0,
    priority: (flags & 0x20) !== 0,
    hasPcr: (flags & 0x10) !== 0,
    hasOpcr: (flags & 8) !== 0,
    hasCountdown: (flags & 4) !== 0,
    hasPrivateData: (flags & 2) !== 0,
    hasExtension: (flags & 1) !== 0,
  };
  let at = start + 2;
  if (flags & 0x10) {
    field.pcr = readClock(b, at, end);
    at += 6;
  }
  if (flags & 8) {
    field.opcr = readClock(b, at, end);
    at += 6;
  }
  if (flags & 4) field.countdown = at < end ? (b[at++] << 24) >> 24 : truncated(at);
  if (flags & 2) {
    const next = countedEnd(b, at, end);
    field.privateData = b.subarray(at + 1, next);
    at = next;
  }
  if (flags & 1) {
    const next = countedEnd(b, at, end);
    field.extension = readExtension(b, at + 1, next);
    at = next;
  }
  for (; at < end; at++) if (b[at] !== 0xff) invalid("stuffing");
  return field;
}

export function parseStream(b: Uint8Array): Packet[] {
  const { buffer, byteOffset, length } = b;
  if (length % PACKET_SIZE !== 0) truncated(length - (length % PACKET_SIZE));
  const packets = new Array<Packet>(length / PACKET_SIZE);
  for (let i = 0, start = 0; start < length; i++, start += PACKET_SIZE) {
    if (b[start] !== SYNC) invalid("sync");
    const end = start + PACKET_SIZE;
    const first = b[start + 1];
    const last = b[start + 3];
    const error = first >= 0x80;
    const unitStart = (first & 0x40) !== 0;
    const priority = (first & 0x20) !== 0;
    const pid = ((first & 0x1f) << 8) | b[start + 2];
    const scrambling = last >> 6;
    const hasAdaptation = (last & 0x20) !== 0;
    const hasPayload = (last & 0x10) !== 0;
    const counter = last & 15;
    const at = hasAdaptation ? countedEnd(b, start + 4, end) : start + 4;
    const adaptation = hasAdaptation ? readAdaptation(b, start + 4, at) : undefined;
    // A literal for each shape keeps every property inside its object.
    if (hasPayload) {
      const payload = new Uint8Array(buffer, byteOffset + at, end - at);
      // biome-ignore format: one shape a line
      packets[i] = adaptation
        ? { error, unitStart, priority, pid, scrambling, hasAdaptation, hasPayload, counter, adaptation, payload }
        : { error, unitStart, priority, pid, scrambling, hasAdaptation, hasPayload, counter, payload };
    } else {
      if (at !== end) invalid("length");
      packets[i] = {
        error,
        unitStart,
        priority,
        pid,
        scrambling,
        hasAdaptation,
        hasPayload,
        counter,
        adaptation,
      };
    }
  }
  return packets;
}
