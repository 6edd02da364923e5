import type { Context } from "../base/public-types.ts";
import type { AnyCodec, Codec, Input, Known, MediumOf, Output, TagsOf } from "../engine/codec-types.ts";

type Named<C> = { readonly [name: string]: AnyCodec<C> };

/** An object of codecs, or an array of such objects, nameless codecs and string constants. */
export type Fields<C = Context> = Named<C> | readonly (Named<C> | AnyCodec<C> | string)[];

/** Makes an editor show one plain object type. */
export type Flat<T> = [T] extends [unknown]
  ? T extends unknown
    ? { [K in keyof T]: T[K] } & {}
    : never
  : never;

type Empty = Record<never, never>;
type MaybeKeys<T> = { [K in keyof T]-?: undefined extends T[K] ? K : never }[keyof T];

/** Keys that may be `undefined` become optional. The first operand keeps them in the order declared. */
export type Optionalize<T, Keys = MaybeKeys<T>> = Flat<
  { [K in keyof T]?: unknown } & { [K in keyof T as K extends Keys ? never : K]: T[K] } & {
    [K in keyof T as K extends Keys ? K : never]?: T[K];
  }
>;

/** A struct none of whose fields is required can be left out. */
export type OrNothing<I> = Empty extends I ? I | undefined : I;

/** What is known of a struct as its parts are added up. `all` has the hidden fields too. */
interface Shape {
  out: unknown;
  in: unknown;
  all: unknown;
  medium: string;
  tags: string;
}

/** What a branch gives that has no fields to merge, such as `pass` or a constant. */
type Fieldless = undefined | null | string | number | bigint | boolean | Uint8Array;

type Merged<V> = [Extract<V, Fieldless>] extends [never] ? V : Partial<Exclude<V, Fieldless>>;

/** The hidden fields of a merged part, which only its input names. */
type Hidden<I> = { [K in KeysOf<I> & `_${string}`]: I extends { [_ in K]?: infer V } ? V : never };

/** As a member of a union, `string` would swallow `"binary"`, which decides the matter. */
type Vote<X> = X extends unknown ? (string extends MediumOf<X> ? "unknown" : MediumOf<X>) : never;
type Verdict<Votes> = "binary" extends Votes ? "binary" : "unknown" extends Votes ? string : "text";

type ShapeOf<P> = P extends string
  ? { out: Empty; in: Empty; all: Empty; medium: "text"; tags: never }
  : P extends { "~types": unknown }
    ? "fields" extends TagsOf<P>
      ? {
          out: Merged<Output<P>>;
          in: Merged<Input<P>>;
          all: Merged<Output<P>> & Hidden<Exclude<Input<P>, Fieldless>>;
          medium: Vote<P>;
          tags: TagsOf<P>;
        }
      : { out: Empty; in: Empty; all: Empty; medium: Vote<P>; tags: TagsOf<P> }
    : {
        out: Optionalize<{ -readonly [K in keyof P as K extends `_${string}` ? never : K]: Output<P[K]> }>;
        in: Optionalize<{ -readonly [K in keyof P]: Input<P[K]> }>;
        all: Optionalize<{ -readonly [K in keyof P]: Output<P[K]> }>;
        medium: Vote<P[keyof P]>;
        tags: TagsOf<P[keyof P]>;
      };

/** From a `stopIf` on, fields may be missing. */
type Unless<Tags, V> = "stop" extends Tags ? Partial<V> : V;

type Sum<Parts, O = unknown, I = unknown, A = unknown, M = never, T = never> = Parts extends readonly [
  infer Head,
  ...infer Rest,
]
  ? ShapeOf<Head> extends infer S extends Shape
    ? Sum<
        Rest,
        O & Unless<T | S["tags"], S["out"]>,
        I & Unless<T | S["tags"], S["in"]>,
        A & S["all"],
        M | S["medium"],
        T | S["tags"]
      >
    : never
  : Parts extends readonly []
    ? { out: O; in: I; all: A; medium: M; tags: T }
    : {
        out: O & Record<string, unknown>;
        in: I & Record<string, unknown>;
        all: A & Record<string, unknown>;
        medium: M | "unknown";
        tags: T;
      };

type Total<F, Tags = never> = Sum<
  F extends readonly unknown[] ? F : [F],
  unknown,
  unknown,
  unknown,
  never,
  Tags
>;

type NamesIn<Tags> = Tags extends `ref:${infer Name}` ? Name : never;
/** Any struct may turn out to be the root. */
type Local<Names> = Names extends `$root.${infer Rest}` ? Rest : Names;
type Below<Names, K> = Names extends `${K & string}.${infer Rest}` ? Rest : never;
type KeysOf<T> = T extends unknown ? keyof T & string : never;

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
type Made<O, I, M extends string, T extends string, A> = [M] extends [string] ? Struct<O, I, M, T, A> : never;

type Finish<S> = S extends Shape
  ? Made<
      Flat<S["out"]>,
      OrNothing<Derive<Flat<S["in"]>, Local<NamesIn<S["tags"]>>>>,
      Verdict<S["medium"]>,
      | "fields"
      | Sorted<NamesIn<S["tags"]>, KeysOf<S["in"]>>
      | ("stop" extends S["tags"] ? "own stop" : never),
      Flat<S["all"]>
    >
  : never;

type ValuesIn<P> = P extends { "~types": unknown }
  ? Output<P> | Input<P>
  : P extends string
    ? never
    : Output<P[keyof P]> | Input<P[keyof P]>;

/**
 * The codec that `struct` makes of the fields `F`. It stays unexpanded while a field's value is a type
 * parameter, so a generic format has a type that declarations can name.
 * @example type Point = StructOf<{ x: typeof uint8; y: typeof uint8 }>;
 */
export type StructOf<F> = [ValuesIn<F extends readonly unknown[] ? F[number] : F>] extends [unknown]
  ? Finish<Total<F>>
  : never;

type Without<T, Keys> = T extends unknown ? { [K in keyof T as K extends Keys ? never : K]: T[K] } : never;

/** The tags of a struct's parts, from those of the struct. */
type Reopened<T> = T extends `own:${infer Name}` ? `ref:${Name}` : T extends "own stop" ? "stop" : never;

type Extended<O, I, M, T extends string, A, S> = S extends Shape
  ? Finish<{
      out: Without<O, KeysOf<S["in"]>> & S["out"];
      in: Without<Exclude<I, undefined>, KeysOf<S["in"]>> & S["in"];
      all: Without<A, KeysOf<S["in"]>> & S["all"];
      medium: (string extends M ? "unknown" : M) | S["medium"];
      tags: Known<T> | S["tags"];
    }>
  : never;

/** What a callback in `extend` can look at. */
export type StructContext<A> = Flat<
  Readonly<A> & { readonly $parent: Context; readonly $root: Context; readonly $index: number }
>;

/** A codec made by `struct`. `A` is all of its fields, the hidden ones too. */
export interface Struct<O, I = O, M extends string = string, T extends string = string, A = O>
  extends Codec<O, I, M, T> {
  /**
   * A new struct with more fields; a repeated name replaces in place. Callbacks get a typed `ctx`.
   * @example Size.extend({ pixels: bytes((ctx) => ctx.width * ctx.height) });
   */
  extend<const F extends Fields<StructContext<A>>>(fields: F): Extended<O, I, M, T, A, Total<F, Reopened<T>>>;
}
