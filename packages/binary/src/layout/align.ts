import type { Callback } from "@cp/core";
import { emitGivenLength, givenLength } from "@cp/core/internal";
import {
  type Code,
  type CodeGenerator,
  type Cursor,
  demand,
  type Env,
  FAIL,
  type Fail,
  type LengthNode,
} from "@cp/core/kit";
import { emitFiller, type Filler } from "./filler.ts";

/** A number, a name or a callback. */
export type Modulus<C> = number | string | Callback<number | bigint, C>;

export function modulusOf(modulus: unknown): LengthNode {
  const length = givenLength(modulus);
  demand(
    !length.prefix && length.fixed !== 0,
    "a positive number, a name or a callback to align to",
    modulus,
  );
  return length;
}

/** Fills until `size` is a multiple of `modulus`. */
export function align(s: Cursor, size: number, modulus: unknown, filler: Filler): Fail | undefined {
  if (modulus === 0) return s.refuse("a positive number to align to", 0, "length");
  return modulus === FAIL
    ? FAIL
    : filler(s, ((modulus as number) - (size % (modulus as number))) % (modulus as number));
}

export function emitAlign(g: CodeGenerator, env: Env, size: Code, modulus: LengthNode, filler: Filler): Code {
  const given = emitGivenLength(g, env, modulus);
  if (!modulus.fixed) g.failIf(g.js`${given} === 0`, g.js`${align}(s, 0, 0, ${filler})`);
  return emitFiller(g, filler, g.local("spare", g.js`(${given} - (${size}) % ${given}) % ${given}`));
}
