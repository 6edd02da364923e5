// Which values of a key go with which case of a switch.

/** Every value that the key `K` of an object may stand for. */
export type Spellings<K extends string> =
  | K
  | (K extends `${infer V extends number}` ? V : never)
  | (K extends `${infer V extends bigint}` ? V : never)
  | (K extends `${infer V extends boolean}` ? V : never);

type Digit = 0 | 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9;
type SmallNumber = Spellings<`${Digit}` | `${Exclude<Digit, 0>}${Digit | `${Digit}${Digit}`}`>;

type CharactersOf<S, Found = never> = S extends `${infer First}${infer Rest}`
  ? CharactersOf<Rest, Found | First>
  : Found;
type Letter = CharactersOf<"abcdefghijklmnopqrstuvwxyz">;
type Printable =
  Letter | Uppercase<Letter> | `${Digit}` | CharactersOf<" !\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~">;

type NextCharacter<Listed, Start extends string> = Listed extends `${Start}${infer Next}${string}`
  ? Next
  : never;

/** The texts that begin with `Start` and are not listed. */
type OtherText<Listed, Start extends string = ""> = Start extends unknown
  ? NextCharacter<Listed, Start> extends infer Next extends string
    ?
        | Exclude<Start, Listed>
        | `${Start}${Exclude<Printable, Next>}${string}`
        | OtherText<Listed, `${Start}${Next}`>
    : never
  : never;

/**
 * The key of a fallback: a value of the kind of those that are `Listed`, but none of them. TypeScript cannot say
 * "any string but these", so it spells out the rest, as far as printable ASCII and the numbers up to 999.
 * @example const type: OtherThan<"IHDR" | "IEND"> = "IDAT";
 */
export type OtherThan<Listed> =
  | ([Listed & string] extends [never] ? never : OtherText<Listed & string>)
  | ([Listed & number] extends [never] ? never : Exclude<SmallNumber & number, Listed>)
  | ([Listed & bigint] extends [never] ? never : Exclude<SmallNumber & bigint, Listed>);

type Primitive = string | number | bigint | boolean;

/** The values of a key of type `K` that the cases named `Names` are for. */
export type Listed<K, Names extends string> = K extends Primitive
  ? `${K}` extends Names
    ? K
    : Extract<Spellings<Names>, K>
  : never;

/** The other values. Building takes any string or number for them, since it is often not a literal. */
export type Unlisted<K, Names extends string, D extends "out" | "in"> = K extends unknown
  ? [Listed<K, Names>] extends [never]
    ? K
    : K extends Listed<K, Names>
      ? never
      : D extends "out"
        ? OtherThan<Listed<K, Names>>
        : K
  : never;
