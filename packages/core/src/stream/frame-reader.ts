import { readerOf } from "../engine/bind.ts";
import type { CallOptions } from "../engine/call-options.ts";
import type { Reader } from "../engine/cursor.ts";
import type { Env } from "../engine/env.ts";
import type { Runner } from "../engine/runner.ts";
import { withSettings } from "../engine/settings.ts";
import { rememberingEnv } from "./remembering-env.ts";

/** A codec as a decoder uses it. */
export class FrameReader {
  /** The bytes that every frame starts with. */
  readonly opening: Uint8Array | undefined;
  #env: Env | undefined;
  #reader: Reader | undefined;

  constructor(
    readonly runner: Runner,
    readonly options: CallOptions,
  ) {
    const env = withSettings(runner.warm(0), options);
    const opening = runner.node.leadingBytes(env);
    this.opening = opening?.length ? opening : undefined;
  }

  /** The reader for an attempt at `size` bytes. It changes once the codec has been used enough to be compiled. */
  readerFor(size: number, remembering: boolean): Reader {
    const env = remembering ? rememberingEnv() : this.runner.warm(1 + (size >>> 8));
    if (env !== this.#env) {
      this.#reader = readerOf(this.runner.node, withSettings(env, this.options));
      this.#env = env;
    }
    return this.#reader as Reader;
  }
}
