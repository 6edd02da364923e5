import type { Code, CodeGenerator, Cursor } from "@cp/core/kit";

/** The values that an integer of some width can have. */
export interface Range<T = number> {
  bits: number;
  signed: boolean;
  min: T;
  max: T;
  /** For messages. */
  wanted: string;
}

export function rangeOf(bits: number, signed: boolean): Range {
  const [min, max] = signed ? [-(2 ** (bits - 1)), 2 ** (bits - 1) - 1] : [0, 2 ** bits - 1];
  return { bits, signed, min, max, wanted: `an integer from ${min} to ${max}` };
}

/** Whether the value is in range; if not, a failure is recorded. */
export function accepts(s: Cursor, { min, max, wanted }: Range, value: unknown): value is number {
  const whole = Number.isInteger(value);
  return (
    (whole && (value as number) >= min && (value as number) <= max) ||
    !s.refuse(wanted, value, whole ? "range" : "type")
  );
}

/** The test that `accepts` makes, negated, for generated code. */
export function emitRejects(g: CodeGenerator, { bits, signed, min, max }: Range, value: Code): Code {
  if (bits > 32) return g.js`!Number.isInteger(${value}) || ${value} < ${min} || ${value} > ${max}`;
  const cut = signed
    ? g.js`${value} << ${32 - bits} >> ${32 - bits}`
    : bits < 32
      ? g.js`${value} & ${max}`
      : g.js`${value} >>> 0`;
  return g.js`typeof ${value} !== "number" || (${cut}) !== ${value}`;
}
