import type { Fail } from "../base/failure.ts";
import type { StructScope } from "../struct/scope.ts";
import { NOTES } from "../struct/scope.ts";

/** The bytes that a pointer has led to: where they are when parsing, a copy when building. */
export interface TargetNote {
  start: number;
  end: number;
  bytes?: Uint8Array;
}

/** What a field has noted for the codecs that refer to it, and what they have left for it. */
export interface FieldNote {
  /** Where it starts as users count it, once it has been reached; else -1. */
  position: number;
  /** The offsets that have been read for it. */
  expected: { offset: number; refuse(position: number): Fail }[];
  /** What is to be done with its position when building. */
  waiting: ((position: number) => void)[];
  target: TargetNote | undefined;
}

/** The note of a field of this scope's struct. */
export function noteOf(scope: StructScope, name: string): FieldNote {
  scope[NOTES] ??= new Map();
  const note = scope[NOTES].get(name) ?? { position: -1, expected: [], waiting: [], target: undefined };
  scope[NOTES].set(name, note);
  return note as FieldNote;
}
