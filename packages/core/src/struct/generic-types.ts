// Which keys of a struct are optional cannot be told while a field's value is a type parameter, and the compiler
// can neither read nor assign to a type that waits for that. So until then, a struct has simpler types.
import type { Input, Output, TagsOf } from "../engine/codec-types.ts";

/** The intersection of the parameters of a union of functions. */
export type AllOf<Functions> = [Functions] extends [(value: infer V) => void] ? V : never;

/** What a branch gives that has no fields to merge, such as `pass` or a constant. */
export type Fieldless = undefined | null | string | number | bigint | boolean | Uint8Array;

export type Merged<V> = [Extract<V, Fieldless>] extends [never] ? V : Partial<Exclude<V, Fieldless>>;

type OutputOfPart<P> = P extends { "~types": unknown }
  ? (value: "fields" extends TagsOf<P> ? Merged<Output<P>> : unknown) => void
  : (value: { -readonly [K in keyof P as K extends `_${string}` ? never : K]: Output<P[K]> }) => void;

/** Where the test must wait, a value has to suit both of its outcomes, so the field is required. */
type Needed<K extends PropertyKey, I> = undefined extends I ? unknown : { [_ in K]: I };

type InputOfPart<P, Derived> = P extends { "~types": unknown }
  ? (value: "fields" extends TagsOf<P> ? Merged<Input<P>> : unknown) => void
  :
      | ((value: { [K in keyof P]?: Input<P[K]> }) => void)
      | { [K in keyof P]: (value: K extends Derived ? unknown : Needed<K, Input<P[K]>>) => void }[keyof P];

export type SimpleOutput<Parts> = AllOf<OutputOfPart<Exclude<Parts, string>>>;

export type SimpleInput<Parts, Derived> = AllOf<InputOfPart<Exclude<Parts, string>, Derived>>;

/**
 * An index into `{ [known: number]: Exact; generic: Simple }`. Once the `Values` are known it is `any`, which finds
 * `Exact`. Until then the compiler goes by its constraint, for which it passes over `any`, and finds `Simple`.
 */
// biome-ignore lint/suspicious/noExplicitAny: see above
export type Stage<Values> = [Values] extends [unknown] ? any : "generic";
