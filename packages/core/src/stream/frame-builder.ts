import type { Options } from "../base/public-types.ts";
import { readerOf, writerOf } from "../engine/bind.ts";
import { CallOptions } from "../engine/call-options.ts";
import { envWith } from "../engine/env.ts";
import { wrapper } from "../engine/node.ts";
import { Runner } from "../engine/runner.ts";

/** Builds one frame after another. Callbacks see the last as `$previous`, with its defaults and derived fields. */
export function frameBuilder(
  runner: Runner,
  given: Options | undefined,
): (value: unknown) => Uint8Array<ArrayBuffer> {
  if (!runner.scoping) return (value) => runner.buildBytes(value, given) as Uint8Array<ArrayBuffer>;
  const [options, frames] = [new CallOptions(given ?? {}), [] as unknown[]];
  options.frames = frames;
  const { node: inner } = runner;
  let written: unknown;
  const keeping = new Runner(
    wrapper(inner, {
      fixedWidth: false,
      read: (env) => readerOf(inner, env),
      write(env) {
        const write = writerOf(inner, envWith(env, { returnWritten: true }));
        return (s, ctx, value) => {
          written = write(s, ctx, value);
          return written;
        };
      },
    }),
  );
  return (value) => {
    const bytes = keeping.buildBytes(value, options as Options);
    frames[0] = written;
    return bytes as Uint8Array<ArrayBuffer>;
  };
}
