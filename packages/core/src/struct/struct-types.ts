import type { Context } from "../base/public-types.ts";
import type {
  AnyCodec,
  Codec,
  Input,
  Known,
  MediumOf,
  Output,
  SwitchesOf,
  TagsOf,
} from "../engine/codec-types.ts";
import type { Fieldless, Merged, SimpleInput, SimpleOutput, Stage } from "./generic-types.ts";
import type {
  MergedParts,
  NamedPart,
  Narrowed,
  Skippable,
  StructSwitches,
  SwitchKeys,
} from "./narrow-types.ts";
import type { Empty, Flat, KeysOf, Optionalize, OrNothing } from "./object-types.ts";

type Named<C> = { readonly [name: string]: AnyCodec<C> };

/** An object of codecs, or an array of such objects, nameless codecs and string constants. */
export type Fields<C = Context> = Named<C> | readonly (Named<C> | AnyCodec<C> | string)[];

/** What is known of a struct as its parts are added up. `all` has the hidden fields too. */
interface Shape {
  out: unknown;
  in: unknown;
  all: unknown;
  names: string;
  medium: string;
  tags: string;
  /** The parts that have a `switchOn` in them. */
  switches: unknown;
}

/** The hidden fields of a merged part, which only its input names. */
type Hidden<I> = { [K in KeysOf<I> & `_${string}`]: I extends { [_ in K]?: infer V } ? V : never };

/** As a member of a union, `string` would swallow `"binary"`, which decides the matter. */
type Vote<X> = X extends unknown ? (string extends MediumOf<X> ? "unknown" : MediumOf<X>) : never;
type Verdict<Votes> = "binary" extends Votes ? "binary" : "unknown" extends Votes ? string : "text";

type ShapeOf<P> = P extends string
  ? { out: Empty; in: Empty; all: Empty; names: never; medium: "text"; tags: never; switches: never }
  : P extends { "~types": unknown }
    ? "fields" extends TagsOf<P>
      ? {
          out: Merged<Output<P>>;
          in: Merged<Input<P>>;
          all: Merged<Output<P>> & Hidden<Exclude<Input<P>, Fieldless>>;
          names: KeysOf<Merged<Input<P>>>;
          medium: Vote<P>;
          tags: TagsOf<P>;
          switches: MergedParts<SwitchesOf<P>>;
        }
      : { out: Empty; in: Empty; all: Empty; names: never; medium: Vote<P>; tags: TagsOf<P>; switches: never }
    : {
        out: Optionalize<{ -readonly [K in keyof P as K extends `_${string}` ? never : K]: Output<P[K]> }>;
        in: Optionalize<{ -readonly [K in keyof P]: Input<P[K]> }>;
        all: Optionalize<{ -readonly [K in keyof P]: Output<P[K]> }>;
        names: keyof P & string;
        medium: Vote<P[keyof P]>;
        tags: TagsOf<P[keyof P]>;
        switches: { [K in keyof P]: NamedPart<K, SwitchesOf<P[K]>> }[keyof P];
      };

/** From a `stopIf` on, fields may be missing. */
type Unless<Tags, V> = "stop" extends Tags ? Partial<V> : V;

type Sum<
  Parts,
  O = unknown,
  I = unknown,
  A = unknown,
  N = never,
  M = never,
  T = never,
  W = never,
> = Parts extends readonly [infer Head, ...infer Rest]
  ? ShapeOf<Head> extends infer S extends Shape
    ? Sum<
        Rest,
        O & Unless<T | S["tags"], S["out"]>,
        I & Unless<T | S["tags"], S["in"]>,
        A & S["all"],
        N | S["names"],
        M | S["medium"],
        T | S["tags"],
        W | ("stop" extends T | S["tags"] ? Skippable<S["switches"], undefined> : S["switches"])
      >
    : never
  : Parts extends readonly []
    ? { out: O; in: I; all: A; names: N; medium: M; tags: T; switches: W }
    : {
        out: O & Record<string, unknown>;
        in: I & Record<string, unknown>;
        all: A & Record<string, unknown>;
        names: string;
        medium: M | "unknown";
        tags: T;
        switches: W;
      };

type Total<F, Tags = never> = Sum<
  F extends readonly unknown[] ? F : [F],
  unknown,
  unknown,
  unknown,
  never,
  never,
  Tags
>;

type NamesIn<Tags> = Tags extends `ref:${infer Name}` ? Name : never;
/** Any struct may turn out to be the root. */
type Local<Names> = Names extends `$root.${infer Rest}` ? Rest : Names;
type Below<Names, K> = Names extends `${K & string}.${infer Rest}` ? Rest : never;

/** Makes the fields at the dotted `Names` optional. */
type Derive<I, Names> = [Names] extends [never]
  ? I
  : I extends object
    ? Optionalize<{
        [K in keyof I]: K extends Names
          ? I[K] | undefined
          : [Below<Names, K>] extends [never]
            ? I[K]
            : OrNothing<Derive<I[K], Below<Names, K>>>;
      }>
    : I;

/** The names that the struct does not declare go on outward; the others are kept for `extend`. */
type Sorted<Names, Keys extends string> = Names extends `$parent.${infer Rest}`
  ? `ref:${Rest}`
  : Names extends Keys | `${Keys}.${string}`
    ? `own:${Names}`
    : `ref:${Names & string}`;

/** Written in `Finish`, `Struct<…>` would hold on to the whole `Shape`, and nested structs would soon be too deep. */
type Made<O, I, M extends string, T extends string, A, W> = [M] extends [string]
  ? Struct<O, I, M, T, A, W>
  : never;

type Derived<S extends Shape> = Local<NamesIn<S["tags"]>>;

type ExactValue<S, Side> = S extends Shape
  ? Side extends "in"
    ? OrNothing<Derive<Flat<S["in"]>, Derived<S>>>
    : Flat<S[Side & ("out" | "all")]>
  : never;

type SimpleValue<S, Side, Parts> = S extends Shape
  ? Side extends "in"
    ? SimpleInput<Parts, Derived<S>>
    : Unless<S["tags"], SimpleOutput<Parts>>
  : never;

type Finish<S, O = ExactValue<S, "out">, I = ExactValue<S, "in">, A = ExactValue<S, "all">> = S extends Shape
  ? Made<
      O,
      I,
      Verdict<S["medium"]>,
      "fields" | Sorted<NamesIn<S["tags"]>, S["names"]> | ("stop" extends S["tags"] ? "own stop" : never),
      A,
      StructSwitches<S["switches"], S["names"]>
    >
  : never;

type PartsOf<F> = F extends readonly unknown[] ? F[number] : F;

type ValuesIn<P> = P extends { "~types": unknown }
  ? Output<P> | Input<P>
  : P extends string
    ? never
    : Output<P[keyof P]> | Input<P[keyof P]>;

/**
 * What a struct of the fields `F` gives, takes, or has in `ctx`. It stays unexpanded while a field's value is a
 * type parameter, so a generic format has a type that declarations can name.
 * @example type Point = StructValue<{ x: typeof uint8; y: typeof uint8 }, "out">;
 */
export type StructValue<F, Side extends "out" | "in" | "all"> = {
  [known: number]: ExactValue<Total<F>, Side>;
  generic: SimpleValue<Total<F>, Side, PartsOf<F>>;
}[Stage<ValuesIn<PartsOf<F>>>];

type FactsIn<S> = S extends Shape ? S["names" | "medium" | "tags" | "switches"] : never;

/**
 * The codec that `struct` makes of the fields `F`. It stays unexpanded while more than their values is generic.
 * @example type Point = StructOf<{ x: typeof uint8; y: typeof uint8 }>;
 */
export type StructOf<F> = [FactsIn<Total<F>>] extends [unknown]
  ? Finish<Total<F>, StructValue<F, "out">, StructValue<F, "in">, StructValue<F, "all">>
  : never;

type Without<T, Keys> = T extends unknown ? { [K in keyof T as K extends Keys ? never : K]: T[K] } : never;

/** The tags of a struct's parts, from those of the struct. */
type Reopened<T> = T extends `own:${infer Name}` ? `ref:${Name}` : T extends "own stop" ? "stop" : never;

type Extended<O, I, M, T extends string, A, W, S> = S extends Shape
  ? Finish<{
      out: Without<O, KeysOf<S["in"]>> & S["out"];
      in: Without<Exclude<I, undefined>, KeysOf<S["in"]>> & S["in"];
      all: Without<A, KeysOf<S["in"]>> & S["all"];
      names: KeysOf<Exclude<I, undefined>> | S["names"];
      medium: (string extends M ? "unknown" : M) | S["medium"];
      tags: Known<T> | S["tags"];
      switches: Exclude<MergedParts<W>, { name: S["names"] }> | S["switches"];
    }>
  : never;

/** It is worked out from `this`, so that a struct's type stays assignable to one that says less. */
type NarrowedStruct<X, Key> =
  X extends Struct<infer O, infer I, infer M, infer T, infer A, infer W>
    ? Made<Narrowed<O, W, Key, "out">, Narrowed<I, W, Key, "in">, M, T, Narrowed<A, W, Key, "out">, W>
    : never;

/** What a callback in `extend` can look at. */
export type StructContext<A> = Flat<
  Readonly<A> & {
    readonly $parent: Context;
    readonly $root: Context;
    readonly $index: number;
    readonly $previous: Context;
  }
>;

/** A codec made by `struct`. `A` is all of its fields, the hidden ones too. */
export interface Struct<O, I = O, M extends string = string, T extends string = string, A = O, S = unknown>
  extends Codec<O, I, M, T, Context, S> {
  /**
   * A new struct with more fields; a repeated name replaces in place. Callbacks get a typed `ctx`.
   * @example Size.extend({ pixels: bytes((ctx) => ctx.width * ctx.height) });
   */
  extend<const F extends Fields<StructContext<A>>, W = unknown>(
    this: { "~types": { switches: W } },
    fields: F,
  ): Extended<O, I, M, T, A, W, Total<F, Reopened<T>>>;
  /**
   * The same struct, typed as a union that narrows on `key`, from each `switchOn(key, …)` in it.
   * @example struct({ type: uint8, body: switchOn("type", { 1: uint16, 2: cString() }) }).narrow("type");
   */
  narrow<Self, Key extends SwitchKeys<SwitchesOf<Self>> & KeysOf<Output<Self>>>(
    this: Self,
    key: Key,
  ): NarrowedStruct<Self, Key>;
}
