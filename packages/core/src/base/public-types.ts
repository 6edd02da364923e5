/** Bytes or text to parse. */
export type Source = string | ArrayBufferLike | ArrayBufferView;

/** Byte order. */
export type Order = "big" | "little";

/** The width of pointers and sizes, or a processor that has it. */
export type Arch =
  | 32
  | 64
  | "x86"
  | "ia32"
  | "arm"
  | "mips"
  | "ppc"
  | "riscv32"
  | "wasm32"
  | "x64"
  | "x86_64"
  | "amd64"
  | "arm64"
  | "aarch64"
  | "mips64"
  | "ppc64"
  | "riscv64"
  | "wasm64";

/** The named encodings that text parts can be in. */
export type TextEncoding = "utf-8" | "latin1" | "ascii";

/** An encoding of one byte a character, made by `codePage`. */
export interface CodePage {
  /** The character of each byte; U+FFFD for a byte that has none. */
  readonly table: string;
  /** A `BuildError` for a character that the page lacks. */
  encode(text: string): Uint8Array;
  /** A `ParseError` for a byte that has no character. */
  decode(bytes: Uint8Array): string;
}

/** A code page as the engine sees it. Its tables come with it, so that a program without one has none of them. */
export interface PageEncoding extends CodePage {
  /** Bytes below 128 are ASCII's characters. */
  readonly extendsAscii: boolean;
  /** Matches a character that has no byte. */
  readonly lacks: RegExp;
  /** The text of any bytes, with U+FFFD for those that have no character. */
  preview(bytes: Uint8Array): string;
  /** Where the first byte that has no character is, or -1. */
  indexOfInvalid(bytes: Uint8Array): number;
}

/** An encoding whose code unit is a byte. */
export type NarrowEncoding = TextEncoding | PageEncoding;

/** What a field inherits from its struct, and a struct from the call. */
export interface Settings {
  /** Default `"big"`. */
  order?: Order;
  /** Default `64`. */
  arch?: Arch;
  /** Default `"utf-8"`. */
  encoding?: TextEncoding | CodePage;
}

/** Bounds on the work of one call, or of one frame of a stream. */
export interface Limits {
  /** Nested `lazy`, `contextual` and `at` levels. Default 256. */
  depth?: number;
  /** Items, jumps and alternatives tried in a parse. Default 1,000,000 + 16 per input byte. */
  steps?: number;
  /** Bytes that a decoder buffers for one frame. Default 16 MiB. */
  frameSize?: number;
  /** Bytes that a build makes. Default 1 GiB. */
  outputSize?: number;
}

/** Options of `build`, `buildBytes` and `sizeOf`. */
export interface Options extends Settings {
  /** Globals: what a name finds when no struct declares it. */
  context?: object;
  limits?: Limits;
  /** Building parses its output, and fails unless every field is read as it was written. */
  readBack?: boolean;
}

/** Options of `buildInto`. */
export interface BuildIntoOptions extends Options {
  /** Where in the target to write. */
  offset?: number;
}

/** Options of `parse`, `parsePrefix` and `safeParse`. */
export interface ParseOptions extends Options {
  /** The byte to start at. */
  offset?: number;
  /** Refuse input that is left over. */
  exact?: boolean;
}

/** The fields and globals in reach of a callback. Loosely typed, unless annotated or given by `extend`. */
// biome-ignore lint/suspicious/noExplicitAny: a struct literal cannot know its own fields' types yet
export type Context = any;

/** The cursor of one call. */
export interface State {
  /** The call's `context` option. */
  readonly globals: Record<string, Context>;
  /** The position, from the start of the input, stream frame or `tunnel`. */
  tell(): number;
  /** Moves the cursor and returns its new position. `"end"` is that of the region, or of the output so far. */
  seek(position: number, whence?: "start" | "current" | "end"): number;
  /** The next `size` bytes, or an `EndOfInputError`. */
  read(size: number): Uint8Array;
  /** The rest of the input or region. */
  readFully(): Uint8Array;
  /** Writes at the cursor, when building. */
  write(bytes: Uint8Array): void;
  /** Whether this call builds. */
  readonly building: boolean;
  /** Runs a codec at the cursor, with the context and settings in force, and gives its value. */
  parse<O>(codec: { readonly "~types": { output: O } }): O;
  /** As `parse`, to write a value, when building. */
  build<I>(codec: { readonly "~types": { input: (value: I) => void } }, value: NoInfer<I>): void;
}

/** A value worked out from other fields. */
export type Callback<T, C = Context> = (ctx: NoInfer<C>, state: State) => T;
