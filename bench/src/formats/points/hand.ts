import { fits, invalid, truncated } from "../hand-kit.ts";
import type { Point, Points } from "./types.ts";

// Over this many numbers a DataView repays its creation: one load a number instead of two.

export function parsePoints(bytes: Uint8Array): Points {
  if (bytes.length < 4) truncated(0);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const count = view.getUint32(0, true);
  if (4 + count * 6 > bytes.length) truncated(4);
  const points = new Array<Point>(count);
  for (let i = 0, at = 4; i < count; i++, at += 6) {
    points[i] = {
      x: view.getUint16(at, true),
      y: view.getUint16(at + 2, true),
      z: view.getUint16(at + 4, true),
    };
  }
  return { points };
}

export function buildPoints({ points }: Points): Uint8Array {
  if (!Array.isArray(points)) invalid("points");
  const count = points.length;
  const view = new DataView(new ArrayBuffer(4 + count * 6));
  view.setUint32(0, count, true);
  for (let i = 0, at = 4; i < count; i++, at += 6) {
    const { x, y, z } = points[i];
    if (!(fits(x, 0xffff) && fits(y, 0xffff) && fits(z, 0xffff))) invalid("point");
    view.setUint16(at, x, true);
    view.setUint16(at + 2, y, true);
    view.setUint16(at + 4, z, true);
  }
  return new Uint8Array(view.buffer);
}
