// The types behind `narrow`. The last parameter of a `Codec` tells where in its value a `switchOn` chooses: it is a
// `Switch`, a `Parts`, an array of one of these for a list, or `unknown`. With `undefined` or `null` beside it, that
// may stand in place of the value.
import type { Input, Output } from "../engine/codec-types.ts";
import type { Listed, Unlisted } from "./case-key-types.ts";
import type { AllOf, Fieldless, Merged } from "./generic-types.ts";
import type { Flat, KeysOf, Optionalize } from "./object-types.ts";

type Side = "out" | "in";
type Sides = Record<Side, unknown>;

interface Switch {
  key: string;
  cases: Record<string, Sides>;
  fallback: Sides;
}

/** A field that has a switch in it. A nameless part has the name `null`. */
interface Part {
  name: unknown;
  switches: unknown;
}

/** Of a struct, which declares the names `own`. */
interface Parts {
  parts: Part;
  own: unknown;
}

/** Of a `switchOn`. Only a name for the key and an object of cases tell which case goes with which value. */
export type SwitchOf<Key extends string, X, O, I> = string extends Key | keyof X
  ? unknown
  : X extends ReadonlyMap<unknown, unknown>
    ? unknown
    : {
        key: Key;
        cases: { [K in keyof X as `${K & (string | number)}`]: { out: Output<X[K]>; in: Input<X[K]> } };
        fallback: { out: O; in: I };
      };

type Escaping<Keys, Own> = Keys extends `$parent.${infer Rest}`
  ? Rest
  : Exclude<Keys, Own | `${Own & string}.${string}`>;

/** The names that switches look up in the enclosing struct. */
type OuterKeys<S> = S extends Switch
  ? S["key"]
  : S extends Parts
    ? Escaping<OuterKeys<S["parts"]["switches"]>, S["own"]>
    : S extends (infer Item)[]
      ? OuterKeys<Item>
      : never;

/** The names that a struct can be narrowed on. */
export type SwitchKeys<S> = S extends Parts ? OuterKeys<S["parts"]["switches"]> : never;

/** The `Part` for a field, if a switch in it concerns the struct. */
export type NamedPart<Name, S> = [OuterKeys<S>] extends [never] ? never : { name: Name; switches: S };

/** These parts, where they may be `Missing`. */
export type Skippable<P, Missing> = P extends Part
  ? { name: P["name"]; switches: P["switches"] | Missing }
  : never;

/** The parts that a nameless codec merges into a struct. */
export type MergedParts<S, Whole = S> = S extends Parts
  ? Skippable<S["parts"], Extract<Whole, null | undefined>>
  : S extends Switch
    ? { name: null; switches: Whole }
    : never;

export type StructSwitches<P, Own> = [P] extends [never] ? unknown : { parts: P; own: Own };

/** How a nested struct spells the `Key` of the one around it. */
type Inside<Key, Own> = `$parent.${Key & string}` | Exclude<Key, Own>;

/** The names of the cases of every switch on `Key`. */
type CaseNames<S, Key> = S extends Switch
  ? S["key"] extends Key
    ? keyof S["cases"] & string
    : never
  : S extends Parts
    ? CaseNames<S["parts"]["switches"], Inside<Key, S["own"]>>
    : S extends (infer Item)[]
      ? CaseNames<Item, Key>
      : never;

type Chosen<S extends Switch, Case> = Case extends keyof S["cases"] ? S["cases"][Case] : S["fallback"];
type AnyCase<S extends Switch> = S["cases"][keyof S["cases"]] | S["fallback"];

/** The value `V` of a codec that has the switches `S`, where `Key` picks the case named `Case`. */
type Given<V, S, Key, Case, D extends Side, Only = NonNullable<S>> =
  | Extract<V, Extract<S, null | undefined>>
  | (Only extends Switch
      ? Only["key"] extends Key
        ? Exclude<V, AnyCase<Only>[D]> | Chosen<Only, Case>[D]
        : V
      : Only extends Parts
        ? WithFields<V, Only["parts"], Inside<Key, Only["own"]>, Case, D>
        : Only extends (infer Item)[]
          ? WithItems<V, Item, Key, Case, D>
          : V);

type WithItems<V, S, Key, Case, D extends Side> = V extends readonly unknown[]
  ? { [N in keyof V]: Given<V[N], S, Key, Case, D> }
  : V;

/** The nameless switches on `Key`. */
type Nameless<P, Key> = P extends { name: null; switches: infer S }
  ? NonNullable<S> extends infer Only extends Switch
    ? Only["key"] extends Key
      ? { only: Only; missing: Extract<S, null | undefined> }
      : never
    : never
  : never;

type FieldsOfCase<V> = [V] extends [never] ? never : [V] extends [Fieldless] ? unknown : Merged<V>;

type MergedCase<N, Case, D extends Side> = N extends { only: infer S extends Switch; missing: infer Missing }
  ? (value: FieldsOfCase<Chosen<S, Case>[D] | Missing>) => void
  : never;

/** The names of the fields that any case of these switches may merge in. */
type MergedKeys<N, D extends Side> = N extends { only: infer S extends Switch }
  ? KeysOf<Exclude<AnyCase<S>[D], Fieldless>>
  : never;

/** A struct that needs a field which no value can fill is no member of the union. */
type Possible<V> = true extends { [K in keyof V]: [V[K]] extends [never] ? true : never }[keyof V]
  ? never
  : V;

type NamedFields<V, P extends Part, Key, Case, D extends Side> = {
  [K in keyof Required<V> as Exclude<K, MergedKeys<Nameless<P, Key>, D>>]: K extends P["name"]
    ? Given<V[K & keyof V], Extract<P, { name: K }>["switches"], Key, Case, D>
    : V[K & keyof V];
};

type WithFields<V, P extends Part, Key, Case, D extends Side> = V extends object
  ? Possible<
      Flat<Optionalize<NamedFields<V, P, Key, Case, D>> & AllOf<MergedCase<Nameless<P, Key>, Case, D>>>
    >
  : V;

type WithKey<V, Key, Value> = [Value] extends [never]
  ? never
  : V extends unknown
    ? { [K in keyof V]: K extends Key ? Value : V[K] }
    : never;

/** The value `V` of a struct that has the switches `S`, as a union that narrows on `Key`. */
export type Narrowed<V, S, Key, D extends Side> = S extends Parts
  ? V extends { [_ in Key & string]?: unknown }
    ? CaseNames<S["parts"]["switches"], Key> extends infer Names extends string
      ?
          | {
              [Name in Names]: WithKey<
                WithFields<V, S["parts"], Key, Name, D>,
                Key,
                Listed<V[Key & keyof V], Name>
              >;
            }[Names]
          | WithKey<WithFields<V, S["parts"], Key, null, D>, Key, Unlisted<V[Key & keyof V], Names, D>>
      : never
    : V
  : V;
