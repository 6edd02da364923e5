import { type Codec, type Context, SchemaError } from "@cp/core";
import { isBytes, type Outward } from "@cp/core/internal";
import { codec, demand, nodeOf, optionsOf, show } from "@cp/core/kit";
import { type Escape, Escaping } from "./escaping.ts";
import { framedNode } from "./framed-node.ts";

/** Bytes, a list of them, or just one. */
type Run = Uint8Array | readonly number[] | number;

/** Options of `stuffed`. */
export interface StuffedOptions {
  start?: Run;
  end: Run;
  /** Each byte that cannot be sent as it is, with what is sent for it. */
  escapes: readonly (readonly [byte: number, sent: Run])[];
}

function isByte(value: unknown): boolean {
  return typeof value === "number" && value === (value & 255);
}

function runOf(given: Run, option: string): Uint8Array {
  const list = typeof given === "number" ? [given] : given;
  const usable = (isBytes(list) || Array.isArray(list)) && list.length > 0 && [...list].every(isByte);
  demand(usable, `one byte or more as ${option}`, given);
  return Uint8Array.from(list);
}

function escapesOf(given: StuffedOptions["escapes"]): Escape[] {
  const usable = Array.isArray(given) && given.every((pair) => pair?.length === 2 && isByte(pair[0]));
  demand(usable, "a list of [byte, the bytes sent for it] as escapes", given);
  const escapes = given.map(([byte, sent]): Escape => [byte, runOf(sent, "an escape")]);
  const escaped = escapes.map(([byte]) => byte);
  for (const [i, [byte, sent]] of escapes.entries()) {
    if (escaped.indexOf(byte) < i) throw new SchemaError(`${show(Uint8Array.of(byte))} has two escapes`);
    if (!escaped.includes(sent[0]))
      throw new SchemaError(`${show(sent.subarray(0, 1))} starts an escape, so it needs one of its own`);
  }
  return escapes;
}

/**
 * A codec between delimiters, with some bytes escaped. The end is found escape by escape.
 * @example stuffed(bytes(), { start: [DLE, STX], end: [DLE, ETX], escapes: [[DLE, [DLE, DLE]]] });
 */
export function stuffed<O, I, T extends string, C = Context>(
  inner: Codec<O, I, string, T, NoInfer<C>>,
  options: StuffedOptions,
): Codec<O, I, "binary", Outward<T>, C> {
  const { start, end, escapes } = optionsOf(options, "start end escapes");
  const framing = new Escaping({
    start: start === undefined ? undefined : runOf(start, "start"),
    end: runOf(end, "end"),
    escapes: escapesOf(escapes),
  });
  return codec(framedNode(nodeOf(inner), framing));
}
