import type { NarrowEncoding } from "../base/public-types.ts";
import type { BitStream } from "./bit-stream.ts";
import type { Reader } from "./cursor.ts";

/** A field's name; `ITEM`; `TARGET`; or nothing for a nameless part. */
export type HookKey = string | typeof ITEM | typeof TARGET | undefined;
export const ITEM = 0;
/** What is read away from the cursor, by `at` or `peek`. */
export const TARGET = 1;

/** What a hook is told of the codec that it wraps. */
export interface Hooked {
  min: number;
  sharedBytes: number;
}

/** The bits of a field that does not go by whole bytes. */
export interface BitRange {
  /** How many bits lie before it, from the field's first byte on. */
  offset: number;
  length: number;
  /** The end of each byte that they are counted from. */
  first: "msb" | "lsb";
}

/** Wraps the reader of each field and item; tracing and resuming are hooks. */
export interface Hook {
  (reader: Reader, codec: Hooked, key: HookKey, separatorSize?: number): Reader;
  /** Wraps the reader of a number that is cut from an integer. */
  bitField?(reader: Reader, range: BitRange): Reader;
}

export interface Facts {
  little: boolean;
  arch: 32 | 64;
  /** No number in a C struct aligns to more than this. */
  maxAlignment: 4 | 16;
  encoding: NarrowEncoding;
  /** Set inside a `bitwise`. */
  bits: BitStream | undefined;
  /** The enclosing separators, at which text ends. */
  terminators: readonly string[];
  /** The string constants that may follow, at which text ends if nothing else says where. */
  followingTexts: readonly string[] | undefined;
  /** What comes next may be a value, rather than a constant, a separator or the end. */
  followedByValue: boolean;
  /** The region is a line of `lines`, which a quoted line end makes longer. */
  lineMayGoOn: boolean;
  /** An enclosing struct has a line end among its parts, so text ends at one too. */
  endsAtLineEnd: boolean;
  /** The region has a length, so a line end in text forges nothing. */
  inCountedRegion: boolean;
  /** Its length, if that is fixed and something inside acts on positions. */
  regionSize: number | undefined;
  /** In a region: whether some codec around has taken charge of its footers. Elsewhere they are the input's. */
  footers: "unowned" | "owned" | undefined;
  /** A footer is being looked for, so pointers are not followed. */
  probing: boolean;
  /** Something will look at the value written, so defaults and derived fields must be put into it. */
  returnWritten: boolean;
  /** `oneOf` is building, and goes by whether every key has a field. */
  refusesSpareKeys: boolean;
  /** The value is a derived length, which `adapt` must map exactly. */
  writesLength: boolean;
  /** The build assumes nothing of codecs that are chosen as it runs, nor of where they leave the cursor. */
  cautious: boolean;
  /** The build is to be parsed, and held to `"all"` that it wrote, or only to what it had `"doubts"` about. */
  readBack: "all" | "doubts" | undefined;
  compiled: boolean;
}

/**
 * What a codec inherits from those around it. It is known before any byte is read, so readers and writers
 * are made for one `Env` and test none of it as they run. Equal ones are the same object.
 */
export interface Env extends Readonly<Facts> {
  readonly hook?: Hook;
  /** Makes the reader of each node, in place of the node itself. */
  readonly binder?: (node: never, env: Env) => Reader;
  readonly family: Map<string, Env>;
}

export function newEnv(hook?: Hook, binder?: Env["binder"]): Env {
  return intern({
    little: false,
    arch: 64,
    maxAlignment: 16,
    encoding: "utf-8",
    bits: undefined,
    terminators: [],
    followingTexts: undefined,
    followedByValue: false,
    lineMayGoOn: false,
    endsAtLineEnd: false,
    inCountedRegion: false,
    regionSize: undefined,
    footers: undefined,
    probing: false,
    returnWritten: false,
    refusesSpareKeys: false,
    writesLength: false,
    cautious: false,
    readBack: undefined,
    compiled: false,
    hook,
    binder,
    family: new Map(),
  });
}

/** The defaults. Nodes keep a reader and a writer for each `Env` that they meet, so there is just this one. */
export const PLAIN: Env = /* @__PURE__ */ newEnv();

function intern(env: Env): Env {
  const key = JSON.stringify(Object.values(env));
  if (!env.family.has(key)) env.family.set(key, env);
  return env.family.get(key) as Env;
}

/** `env` with some facts changed. */
export function envWith(env: Env, facts: Partial<Facts>): Env {
  for (const key in facts) {
    if (facts[key as keyof Facts] !== env[key as keyof Facts]) return intern({ ...env, ...facts });
  }
  return env;
}

/** The `Env` in which text also ends at `separator`. */
export function withTerminator(env: Env, separator: string | undefined): Env {
  return !separator || env.terminators.includes(separator)
    ? env
    : envWith(env, { terminators: [...env.terminators, separator] });
}

/** The `Env` of what is read or written out of its turn, or not at all, and so takes no part in a read-back. */
export function unaudited(env: Env): Env {
  return envWith(env, { readBack: undefined });
}

/** The `Env` with these facts in another's family; by default, in the one that has no hook or binder. */
export function factsIn(
  { hook: _hook, binder: _binder, family: _family, ...facts }: Env,
  other = PLAIN,
): Env {
  return envWith(other, facts);
}

/** The same facts without a hook, for what is only tried, and is no part of the value. */
export function unhooked(env: Env): Env {
  return env.hook ? factsIn(env) : env;
}

/** The `Env` inside a region, where outer separators mean nothing. */
export function inRegion(env: Env, inCountedRegion: boolean, regionSize?: number): Env {
  const terminators = env.terminators.length ? [] : env.terminators;
  return envWith(env, {
    terminators,
    followingTexts: undefined,
    followedByValue: false,
    lineMayGoOn: false,
    endsAtLineEnd: false,
    inCountedRegion,
    regionSize,
    footers: "unowned",
  });
}

/** The `Env` of what has the whole input before it: the target of a pointer, or the content of a tunnel. */
export function inWholeInput(env: Env, inCountedRegion: boolean): Env {
  return envWith(inRegion(env, inCountedRegion), { footers: undefined, probing: false });
}
