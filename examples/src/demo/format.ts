import { type Codec, type CodecError, type ParseOptions, parseFrom, type RandomSource } from "@cp/core";

/** What came of parsing a file. */
export interface Reading {
  summary: string;
  /** Faults that parsing went on after. */
  errors: CodecError[];
  rebuild(): Uint8Array;
}

export interface Format {
  name: string;
  /** Matches the start of a file, read as Latin-1. */
  start: RegExp;
  extensions: string[];
  /** For the dump and the page. */
  codec: Codec<unknown, never>;
  /** The largest file to trace: a trace holds an object for every field. */
  traceable: number;
  /** Why sound input may rebuild to other bytes. */
  normalizes?: string;
  read(bytes: Uint8Array): Reading;
  /** Parses a file that is too large to trace, without loading it. */
  open?(source: RandomSource): Promise<{ value: unknown; summary: string }>;
}

export function count(size: number, unit: string): string {
  return `${size.toLocaleString("en")} ${unit}${size === 1 ? "" : "s"}`;
}

/** For a format that is read whole. */
export function reader<O>(
  codec: Codec<O, NoInfer<O>>,
  summarize: (value: O) => string,
): Pick<Format, "codec" | "read"> {
  return {
    codec,
    read(bytes) {
      const { value, end } = codec.parsePrefix(bytes);
      const rest = end < bytes.length ? `, then ${count(bytes.length - end, "byte")} left over` : "";
      return { summary: summarize(value) + rest, errors: [], rebuild: () => codec.buildBytes(value) };
    },
  };
}

/** For a format whose bulk is `deferred`, so that a large file need not be loaded. */
export function container<O>(
  codec: Codec<O, NoInfer<O>>,
  summarize: (value: O) => string,
  whenLarge?: ParseOptions,
): Pick<Format, "codec" | "read" | "open"> {
  return {
    ...reader(codec, summarize),
    async open(source) {
      const value = await parseFrom(codec, source, whenLarge);
      return { value, summary: summarize(value) };
    },
  };
}
