/** Makes an editor show one plain object type. */
export type Flat<T> = [T] extends [unknown]
  ? T extends unknown
    ? { [K in keyof T]: T[K] } & {}
    : never
  : never;

export type Empty = Record<never, never>;
type MaybeKeys<T> = { [K in keyof T]-?: undefined extends T[K] ? K : never }[keyof T];

/** Keys that may be `undefined` become optional. The first operand keeps them in the order declared. */
export type Optionalize<T, Keys = MaybeKeys<T>> = Flat<
  { [K in keyof T]?: unknown } & { [K in keyof T as K extends Keys ? never : K]: T[K] } & {
    [K in keyof T as K extends Keys ? K : never]?: T[K];
  }
>;

/** A struct none of whose fields is required can be left out. */
export type OrNothing<I> = Empty extends I ? I | undefined : I;

export type KeysOf<T> = T extends unknown ? keyof T & string : never;
