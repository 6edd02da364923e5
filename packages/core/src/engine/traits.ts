import type { NarrowEncoding } from "../base/public-types.ts";
import type { Cursor, Scope } from "./cursor.ts";
import type { Env } from "./env.ts";

/** How many bytes a codec takes, and where. */
interface ExtentTraits {
  /** Every part is text. */
  text: boolean;
  /** It reads at least this many bytes. */
  min: number;
  /**
   * It always takes exactly `min` bytes and depends on nothing else, so generated code can check for them, or
   * make room, just once.
   */
  fixedWidth: boolean;
  /** It reads just as far as it wrote, whatever follows, as a varint does. */
  selfDelimiting: boolean;
  /** It shares this many bytes at the cursor with its neighbours, and does not move past them. */
  sharedBytes: number;
  /** It does nothing with the bytes but through its children, so it can count in bits as well. */
  anyUnit: boolean;
  /** It may take no space and no separator. */
  mayBeOmitted: boolean;
  /** Of an `optional`: what it writes when it does, and whether that is `always`. */
  whenWritten: { traits: Traits; always: boolean } | undefined;
  /** Its bytes are not where it stands. */
  readsElsewhere: boolean;
  /** It reads nothing at the cursor, and does not ask where that is. */
  ignoresCursor: boolean;
  /** Parsing cannot tell where it ends, as with a `pool` that has no length. */
  openEnd: OpenEnd | undefined;
  /** It is any line end, or a constant that has one. */
  isLineEnd: boolean | "constant";
  /** A table of the bytes that may stand between one of it and the next, as a framing's delimiters do. */
  spareBytes: Uint8Array | undefined;
  /** As a member of a C struct, it starts at a multiple of this power of two. */
  alignment(env: Env): number;
  /** About how much code its emitters write, in nodes. */
  weight: number;
}

/**
 * Throws a `SchemaError` if something in a row of codecs depends on where one with an open end stops. `names` are
 * those of a struct's parts. Gives the trait of the whole row.
 */
export type OpenEnd = (
  row: readonly Traits[],
  names?: readonly (string | undefined)[],
) => OpenEnd | undefined;

/** A fixed-width binary number. */
export interface NumberFormat {
  kind: "int" | "uint" | "float" | "boolean";
  bits: number;
  big?: boolean;
  little?: boolean;
}

/** `inner` is set for a value that has such fields inside, and says whether the build keeps it as it is written. */
export type StandInMaker = (
  s: Cursor,
  scope: Scope,
  supplied: unknown,
  inner?: "kept" | "not kept",
) => unknown;

/** What a codec gives and takes. */
interface ValueTraits {
  /** It cannot be built without a value. */
  needsValue: boolean;
  /** Its value may be `undefined`. */
  mayBeAbsent: boolean;
  /** It picks among its children, or may skip them. */
  branches: boolean;
  /** What it writes may differ from what was supplied. */
  mayChangeValue: boolean;
  /** It chooses its value when building, so it is checked and never derived. */
  choosesOwnValue: boolean;
  /** If it works its value out when building: makes what stands for that until then, given one that was supplied. */
  standIn: StandInMaker | undefined;
  /** The same, if there may be such a field somewhere inside its value. */
  innerStandIn: StandInMaker | undefined;
  /** Its writer may give a `Pending` value. */
  mayBePending: boolean;
  /** The kind of integer that it is stored as. */
  integer: "number" | "bigint" | undefined;
  number: NumberFormat | undefined;
  /** Spells one of its numbers for a message, where its format says how. */
  notation: ((value: number | bigint) => string) | undefined;
  /** The encoding that it sets for all of itself. */
  encoding: NarrowEncoding | undefined;
  /** Tells the only values that it gives, where those are known. */
  canGive: ((value: unknown) => boolean) | undefined;
  /** Gives the constant or default that it builds when no value is supplied. */
  preset: Sizer | undefined;
  /** The field that holds the `length` of its value; `certain`, unless it may be skipped. */
  countedBy: { name: string; certain: boolean } | undefined;
}

/** What names, callbacks and deferred work need of the call around them. */
export interface RootScoping {
  /** The scope that a call starts with. */
  root(s: Cursor): Scope;
}

/** Works out what follows a codec. */
export interface Followers {
  /** The `Env` of the one at `index` in a row of codecs, which may have separators between them. */
  inRow(env: Env, row: readonly Traits[], index: number, separated: boolean): Env;
}

/** A name that a codec looks up. It travels outward to the struct that declares the name. */
export interface FieldReference {
  /** A dotted path. `"$"` is the nearest struct itself. */
  name: string;
  /** It may ask for more than a field's value: to derive it, say, or where it is. */
  changesField?: boolean;
  /** It stands for whatever a codec that is chosen later may ask, which is often nothing. */
  tentative?: boolean;
  /** It asks where the field is, not for its value. */
  placeOnly?: boolean;
  /** It works only if the struct knows of it beforehand, as it has the field do something for it. */
  hooksField?: boolean;
  scoping: RootScoping;
  /** Of a codec that is defined later: that codec's traits, if they can be had. */
  resolve?(): Traits | undefined;
}

/**
 * What a codec needs of those around it. Where a trait calls for machinery that many programs never need, its
 * value is that machinery, so that bundlers can leave it out.
 */
export interface Dependencies {
  /** It has a callback, which may look at any name. */
  usesContext: RootScoping | undefined;
  /** The names that it looks up and does not declare. */
  references: readonly FieldReference[];
  /** It may leave work for later, which needs to know its path. */
  defersWork: RootScoping | undefined;
  /** It may act on its position, or on the bytes before it. */
  usesPosition: boolean;
  /** It has an `at`, whose target adds to the size from elsewhere. */
  placesTargets: boolean;
  /** It has a `fromEnd` that belongs to the region around it. This makes a codec the whole of such a region. */
  footer: (<N extends object>(content: N) => N) | undefined;
  /** Where it ends depends on what follows it. */
  asksWhatFollows: Followers | undefined;
  /** It may end the enclosing struct. */
  earlyExit: boolean;
}

/** What a codec starts with. These are functions, since a `lazy` can answer only once it is used. */
interface LookAhead {
  /** The constants that it may start with, as text. `""` says that it may take no space. */
  leadingTexts(): readonly string[];
  /** The bytes that it always starts with, or some of them. */
  leadingBytes(env: Env): Uint8Array | undefined;
  /** The bytes that it can start with. Where `min` bytes are at hand, any other is a mere mismatch. */
  firstBytes(env: Env): readonly number[] | undefined;
}

/** Moves the cursor by a size. Gives `FAIL`, or the value where that is fixed. */
export type Sizer = (s: Cursor, ctx: Scope, env: Env) => unknown;

/** What is known of a codec without running it. */
export interface Traits extends ExtentTraits, ValueTraits, Dependencies, LookAhead {}
