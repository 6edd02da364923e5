import { numberAlignment } from "@cp/core/internal";
import { CODEGEN, codec, FAIL, type Node, node, takes } from "@cp/core/kit";
import type { NumberCodec } from "./integer.ts";
import { emitFromView, emitIntoView } from "./words.ts";

interface FloatFormat {
  size: number;
  /** The least magnitude that would round to infinity. */
  overflow: number;
  /** These take the number from the start of a view, big-endian, and put it there. */
  get(view: DataView): number;
  set(view: DataView, value: number): void;
}

function floatCodec({ size, overflow, get, set }: FloatFormat): NumberCodec<never> {
  const scratch = new Uint8Array(size);
  const view = new DataView(scratch.buffer);
  const wanted = `a number that fits a ${size * 8}-bit float`;
  const self: Node = node([], {
    text: false,
    min: size,
    fixedWidth: true,
    mayChangeValue: size < 8,
    alignment: numberAlignment(size),
    number: { kind: "float", bits: size * 8 },
    size: takes(size),
    read:
      ({ little }) =>
      (s) => {
        const { bytes, pos } = s;
        if (pos + size > s.end) return s.short(size);
        for (let i = 0; i < size; i++) scratch[little ? size - 1 - i : i] = bytes[pos + i];
        s.pos = pos + size;
        return get(view);
      },
    write:
      ({ little }) =>
      (s, _, value) => {
        if (typeof value !== "number") return s.refuse(wanted, value);
        if (Math.abs(value) >= overflow && Number.isFinite(value)) return s.refuse(wanted, value, "range");
        if (!s.reserve(size)) return FAIL;
        const { bytes, pos } = s;
        set(view, value);
        for (let i = 0; i < size; i++) bytes[pos + i] = scratch[little ? size - 1 - i : i];
        s.pos = pos + size;
        return get(view);
      },
    emit: CODEGEN && {
      read(g, { little }) {
        emitIntoView(g, view, size, little);
        return g.value(g.js`${get}(${view})`);
      },
      write(g, env, value) {
        const tooLarge = size < 8 && g.js`Math.abs(${value}) >= ${overflow} && Number.isFinite(${value})`;
        g.failIf(g.js`typeof ${value} !== "number" || ${tooLarge}`, g.slowPath(self, env, value));
        g.line`${set}(${view}, ${value});`;
        emitFromView(g, view, size, env.little);
        return size < 8 ? g.ifUsed(self, () => g.js`${get}(${view})`) : value;
      },
    },
  });
  return codec(self);
}

function fromHalf(half: number): number {
  const exponent = (half >> 10) & 31;
  const fraction = half & 1023;
  const special = fraction ? Number.NaN : Number.POSITIVE_INFINITY;
  const magnitude =
    exponent === 31 ? special : exponent ? (1024 + fraction) * 2 ** (exponent - 25) : fraction * 2 ** -24;
  return half >> 15 ? -magnitude : magnitude;
}

function toHalf(value: number): number {
  if (Number.isNaN(value)) return 0x7e00;
  const sign = value < 0 || Object.is(value, -0) ? 0x8000 : 0;
  const magnitude = Math.abs(value);
  if (magnitude === Number.POSITIVE_INFINITY) return sign | 0x7c00;
  const exponent = Math.max(31 - Math.clz32(magnitude * 2 ** 14), 0);
  const exact = magnitude * 2 ** (24 - exponent);
  const nearest = Math.round(exact);
  // Adding the leading bit to the exponent lets rounding carry into it.
  return sign | ((exponent << 10) + nearest - (nearest - exact === 0.5 ? nearest & 1 : 0));
}

/** IEEE 754 binary16, rounded to the nearest. @example float16.build(0.5); // 38 00 */
export const float16: NumberCodec<never> = /* @__PURE__ */ floatCodec({
  size: 2,
  overflow: 65520,
  get: (view) => fromHalf(view.getUint16(0)),
  set: (view, value) => view.setUint16(0, toHalf(value)),
});

/** IEEE 754 binary32, rounded to the nearest. @example float32.build(1.5); // 3f c0 00 00 */
export const float32: NumberCodec<"float32"> = /* @__PURE__ */ floatCodec({
  size: 4,
  overflow: 3.4028235677973366e38,
  get: (view) => view.getFloat32(0),
  set: (view, value) => view.setFloat32(0, value),
});

/** IEEE 754 binary64. @example float64.sizeOf(); // 8 */
export const float64: NumberCodec<"float64"> = /* @__PURE__ */ floatCodec({
  size: 8,
  overflow: Number.POSITIVE_INFINITY,
  get: (view) => view.getFloat64(0),
  set: (view, value) => view.setFloat64(0, value),
});
