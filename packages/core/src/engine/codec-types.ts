import type { CodecError } from "../base/errors.ts";
import type {
  BuildIntoOptions,
  Callback,
  Context,
  Options,
  ParseOptions,
  Source,
} from "../base/public-types.ts";

/** What `build` gives for a medium: a string for `"text"`, bytes for `"binary"`, either if it is not known. */
export type Built<M> = M extends "text"
  ? string
  : M extends "binary"
    ? Uint8Array<ArrayBuffer>
    : string | Uint8Array;

/** The medium of a codec whose parts have the media `M`. */
export type Mixed<M> = [M] extends ["text"] ? "text" : [M] extends ["text" | "binary"] ? "binary" : string;

/** What `safeParse` gives. */
export type ParseResult<O> = { ok: true; value: O } | { ok: false; error: CodecError };

/**
 * One description of a format: a parser, a builder and a size.
 *
 * `O` is what `parse` gives and `I` what `build` takes. `M` is `"text"` or `"binary"`. The others are for
 * inference: the names that the codec derives, the `ctx` that its callbacks want, and its switches, for `narrow`.
 * @example const Tree: Codec<Tree> = struct({ children: array(lazy(() => Tree), uint8) });
 */
export interface Codec<
  out O = unknown,
  in I = O,
  out M extends string = string,
  out T extends string = string,
  in C = Context,
  out S = unknown,
> {
  /** For inference only; it does not exist at run time. */
  readonly "~types": {
    output: O;
    input: (value: I) => void;
    medium: M;
    tags: T;
    context: (ctx: C) => void;
    switches: S;
  };
  /** The value at the start of `input`. What is left over is ignored, unless `exact` is set. */
  parse(input: Source, options?: ParseOptions): O;
  /** The value, and the byte offset after it. */
  parsePrefix(input: Source, options?: ParseOptions): { value: O; end: number };
  /** The value, or the error that `parse` would throw. */
  safeParse(input: Source, options?: ParseOptions): ParseResult<O>;
  /** A string if every part is text, else bytes. */
  build(this: { "~types": { input: (value: undefined) => void } }): Built<M>;
  build(value: I, options?: Options): Built<M>;
  /** Always bytes. */
  buildBytes(this: { "~types": { input: (value: undefined) => void } }): Uint8Array<ArrayBuffer>;
  buildBytes(value: I, options?: Options): Uint8Array<ArrayBuffer>;
  /** Writes into `target` at `offset`, and returns the end. A failure leaves `target` as it was. */
  buildInto(target: ArrayBufferLike | ArrayBufferView, value: I, options?: BuildIntoOptions): number;
  /** The size in bytes. Where it depends on fields, give them in `context`. */
  sizeOf(options?: Options): number;
}

/** Any codec whose callbacks accept the context `C`. */
export type AnyCodec<C = Context> = Codec<unknown, never, string, string, C>;

// The test `[X] extends [unknown]`, here and in `Flat`, keeps the alias off a result that is a union. An editor
// then shows the members, and a user's declaration file needs no name of ours.

/**
 * What a codec's `parse` gives.
 * @example type Header = Output<typeof Header>;
 */
export type Output<X> = [X] extends [unknown]
  ? X extends { "~types": { output: infer O } }
    ? O
    : never
  : never;

/**
 * What a codec's `build` takes.
 * @example const header: Input<typeof Header> = { width: 1, height: 1 };
 */
export type Input<X> = [X] extends [unknown]
  ? X extends { "~types": { input: (value: infer I) => void } }
    ? I
    : never
  : never;

export type MediumOf<X> = X extends { "~types": { medium: infer M extends string } } ? M : never;

export type SwitchesOf<X> = X extends { "~types": { switches: infer S } } ? S : unknown;

/** The switches of a list whose items have the switches `S`. */
export type EachItem<S> = unknown extends S ? unknown : S[];

/**
 * Tags are `"ref:name"` for each name derived, `"fields"` on what merges into a struct, and `"stop"`. A struct also
 * keeps those that it has dealt with, as `"own:name"` and `"own stop"`, for `extend`; they are left out here.
 */
export type TagsOf<X> = [X] extends [unknown]
  ? X extends { "~types": { tags: infer T extends string } }
    ? Known<T>
    : never
  : never;

/** The tags that concern an enclosing codec. An annotated codec has `string` for its tags, which says nothing. */
export type Known<T extends string> = [T] extends [unknown]
  ? T extends "fields" | "stop" | `ref:${string}`
    ? T
    : never
  : never;

/** The tags that reach past a wrapper which changes the value. */
export type Outward<T extends string> = [T] extends [unknown]
  ? T extends "stop" | `ref:${string}`
    ? T
    : never
  : never;

/**
 * `T`, not inferred from here. Unlike `NoInfer`, it leaves no trace in the result. The test of `Unnamed` keeps this
 * alias out of a generic function's declaration.
 */
export type Settled<T, Unnamed = true> = [Unnamed] extends [true]
  ? [T][[T] extends [unknown] ? 0 : never]
  : never;

export type Ref<N extends string> = string extends N
  ? never
  : `ref:${N extends `${infer List}[]` ? List | N : N}`;

/**
 * A length, count or offset: a number, the name of a field (which building then derives), a callback, or
 * an integer codec that stands just before the data.
 */
export type Length<N extends string = string, M extends string = string, C = Context> =
  number | N | Callback<number | bigint, C> | Codec<number | bigint, never, M, string, NoInfer<C>>;

/** A boolean, the name of a field, or a callback. */
export type Condition<C = Context> = boolean | string | Callback<unknown, C>;

/** A field, or the first and last of a run of fields. */
export type Span = string | readonly [first: string, last: string];
