import { CODEGEN } from "../base/codegen.ts";
import { demand, optionsOf } from "../base/demand.ts";
import { fractionOf, nearestDouble } from "../base/fraction.ts";
import { mappedNode } from "../combinators/mapped-node.ts";
import { type Mapper, PURE } from "../combinators/mapper.ts";
import { normalizing } from "../combinators/normalizing.ts";
import { codec, nodeOf } from "../engine/codec.ts";
import type { Codec, Outward } from "../engine/codec-types.ts";
import type { Node } from "../engine/node.ts";
import { adaptation } from "./adapt.ts";

/** Options of `scaled`. */
export interface ScaledOptions {
  /** Added after scaling. Default 0. */
  offset?: number;
}

/** Below this, a sum of integers is exact, and a division and a multiplication together stay within half a step. */
const SAFE = 2 ** 49;

/** `(raw * times + plus) / over`. Where the three are integers, the one division is the only rounding. */
class Scale {
  readonly times: number;
  readonly plus: number;
  readonly over: number;
  /** Raw values that are smaller than this are scaled rightly with doubles. */
  readonly quickLimit: number;
  /** And those smaller than this are found again by rounding. */
  readonly limit: number;
  readonly #exact: readonly bigint[] | undefined;

  constructor(factor: number, offset: number) {
    const [f, o] = [fractionOf(factor), fractionOf(offset)];
    this.#exact = f && o && lowestTerms([f[0] * o[1], o[0] * f[1], f[1] * o[1]]);
    const terms = this.#exact?.map(Number);
    const fits = !!terms?.every((term, i) => Number.isFinite(term) && BigInt(term) === this.#exact?.[i]);
    [this.times, this.plus, this.over] = terms && fits ? terms : [factor, offset, 1];
    this.limit = SAFE - Math.abs(offset / factor);
    if (!terms) this.quickLimit = this.limit;
    else this.quickLimit = fits ? (SAFE - Math.abs(this.plus)) / Math.abs(this.times) : 0;
  }

  valueAt(raw: number): number {
    if (Math.abs(raw) < this.quickLimit || !this.#exact || !Number.isInteger(raw))
      return (raw * this.times + this.plus) / this.over;
    const [times, plus, over] = this.#exact;
    return nearestDouble([BigInt(raw) * times + plus, over]);
  }

  rawAt(value: number): number {
    return (value * this.over - this.plus) / this.times;
  }

  nearestStep(value: number): number {
    const guess = Math.round(this.rawAt(value)) + 0;
    if (Math.abs(guess) < this.limit || !Number.isFinite(guess)) return guess;
    const distance = (raw: number): number => Math.abs(this.valueAt(raw) - value);
    return [-1, 1, -2, 2].reduce(
      (best, step) => (distance(guess + step) < distance(best) ? guess + step : best),
      guess,
    );
  }
}

function lowestTerms(terms: readonly bigint[]): bigint[] {
  const gcd = (a: bigint, b: bigint): bigint => (b ? gcd(b, a % b) : a < 0 ? -a : a);
  const divisor = terms.reduce(gcd);
  return terms.map((term) => term / divisor);
}

function decoder(scale: Scale, { integer }: Node): Mapper {
  const decode: Mapper = (s, _, found, pos) => {
    if (typeof found !== "number" && typeof found !== "bigint")
      return s.refuse("a number", found, "type", pos);
    const raw = Number(found);
    const value = scale.valueAt(raw);
    const isStep = integer || typeof found === "bigint";
    if (
      !isStep ||
      Math.abs(raw) < scale.limit ||
      (Number.isSafeInteger(raw) && scale.nearestStep(value) === raw)
    )
      return value;
    return s.refuse("a raw value that a number can hold exactly once it is scaled", found, "range", pos);
  };
  decode.traits = PURE;
  decode.emit =
    CODEGEN &&
    ((g, raw, pos) => {
      const value = g.value();
      g.if(
        g.js`typeof ${raw} === "number" && Math.abs(${raw}) < ${scale.quickLimit}`,
        () => g.line`${value} = (${raw} * ${scale.times} + ${scale.plus}) / ${scale.over};`,
        () => g.line`${value} = ${g.call(g.js`${decode}(s, ctx, ${raw}, ${pos})`)};`,
      );
      return value;
    });
  return decode;
}

/** The least and greatest raw integer, as far as they are known. */
function rawRange({ number }: Node): [number, number] {
  const { MAX_SAFE_INTEGER: most } = Number;
  if (!number) return [-most, most];
  const count = 2 ** (number.kind === "int" ? number.bits - 1 : number.bits);
  return [number.kind === "int" ? Math.max(-count, -most) : 0, Math.min(count - 1, most)];
}

function integerEncoder(scale: Scale, inner: Node): Mapper {
  const [min, max] = rawRange(inner);
  // The codec's own message would give the range in raw steps.
  const [low, high] = [scale.valueAt(min), scale.valueAt(max)].sort((a, b) => a - b);
  const encode: Mapper = (s, _, value) => {
    if (!Number.isFinite(value)) return s.refuse("a finite number", value);
    const raw = scale.nearestStep(value as number);
    return raw >= min && raw <= max ? raw : s.refuse(`a number from ${low} to ${high}`, value, "range");
  };
  encode.traits = PURE;
  encode.emit =
    CODEGEN &&
    ((g, value, pos) => {
      const steps = g.js`Math.round((${value} * ${scale.over} - ${scale.plus}) / ${scale.times}) + 0`;
      const raw = g.local("raw", g.js`typeof ${value} === "number" ? ${steps} : NaN`);
      g.if(
        g.js`!(${raw} > ${Math.max(min - 1, -scale.limit)} && ${raw} < ${Math.min(max + 1, scale.limit)})`,
        () => g.line`${raw} = ${g.call(g.js`${encode}(s, ctx, ${value}, ${pos})`)};`,
      );
      return raw;
    });
  return encode;
}

/** For a float, or a codec that does not say what it holds. Only what is on a step is made whole. */
function fractionEncoder(scale: Scale): Mapper {
  const encode: Mapper = (s, _, value) => {
    if (typeof value !== "number") return s.refuse("a number", value);
    const step = scale.nearestStep(value);
    const raw = scale.valueAt(step) === value ? step : scale.rawAt(value);
    return Number.isFinite(value) && !Number.isFinite(raw)
      ? s.refuse("a smaller number", value, "range")
      : raw;
  };
  encode.traits = PURE;
  return encode;
}

/**
 * `raw × factor + offset`, as a data sheet means it: raw 3 at 0.1 is 0.3. Building takes the nearest step.
 * @example scaled(uint8, 0.5, { offset: -40 }).parse(Uint8Array.of(123)); // 21.5
 */
export function scaled<O extends number | bigint | undefined, I, M extends string, T extends string>(
  source: Codec<O, I, M, T>,
  factor: number,
  options: ScaledOptions = {},
): Codec<number | Extract<O, undefined>, number | Extract<I, undefined>, M, Outward<T>> {
  const inner = nodeOf(source);
  const { offset = 0 } = optionsOf(options, "offset");
  demand(inner.number?.kind !== "boolean", "a number codec", "boolean");
  demand(Number.isFinite(factor) && factor !== 0, "a finite factor other than 0", factor);
  demand(Number.isFinite(offset), "a finite offset", offset);
  const scale = new Scale(factor, offset);
  const encode = inner.integer ? integerEncoder(scale, inner) : fractionEncoder(scale);
  const change = adaptation(decoder(scale, inner), encode);
  // Its values are no longer whole, but a length in words still is, and `integer` lets that be derived.
  const traits: Partial<Node> = { ...change.traits, notation: String, integer: inner.integer && "number" };
  return codec(mappedNode(inner, normalizing({ ...change, traits }, encode)));
}
