import { demand } from "../base/demand.ts";
import { BuildError, ParseError } from "../base/errors.ts";
import { FAIL } from "../base/failure.ts";
import type { Callback, Context, State } from "../base/public-types.ts";
import { visible } from "../base/show.ts";
import type { MediumFor, MediumOptions } from "../combinators/dynamic-node.ts";
import { codec } from "../engine/codec.ts";
import type { Codec, Settled } from "../engine/codec-types.ts";
import type { Cursor } from "../engine/cursor.ts";
import { envWith } from "../engine/env.ts";
import { FOLLOWERS } from "../engine/followers.ts";
import { node, unsized } from "../engine/node.ts";
import { stateOf } from "../engine/user-state.ts";
import { lengthOf, sizeByLength } from "../references/length.ts";
import { SCOPING } from "../struct/scoping.ts";

/** A codec of the user's own. */
export interface Definition<O, I = O, Text extends boolean = false, C = Context> extends MediumOptions<Text> {
  read(state: State, ctx: C): O;
  write(state: State, value: I, ctx: C): void;
  /** For `sizeOf`. */
  size?: number | Callback<number, C>;
}

/** A `ParseError` or `BuildError` is how a user's codec says "no match", so it can be backed off from. */
function caught(s: Cursor, cause: unknown, start: number): unknown {
  s.threw(cause);
  const refused =
    cause instanceof (s.mode === "parse" ? ParseError : BuildError) && cause.code !== "checksum";
  if (!refused || s.failure.code !== "callback") return FAIL;
  return s.fail("mismatch", visible(cause.message), start, { cause });
}

/**
 * Makes a codec from a `read` and a `write` that use the `State`.
 * @example defineCodec({ read: (state) => state.read(1)[0], write: (state, n: number) => state.write(Uint8Array.of(n)) });
 */
export function defineCodec<O, I = O, Text extends boolean = false, C = Context>(
  definition: Definition<O, I, Text, C>,
  options?: MediumOptions<Text>,
): Codec<O, Settled<I>, MediumFor<Text>, never, C> {
  demand(
    typeof definition?.read === "function" && typeof definition.write === "function",
    "{ read, write }",
    definition,
  );
  const size = definition.size === undefined ? undefined : lengthOf(definition.size);
  return codec(
    node([], {
      text: !!(options?.text ?? definition.text),
      anyUnit: true,
      usesContext: SCOPING,
      defersWork: SCOPING,
      usesPosition: true,
      mayBeAbsent: true,
      needsValue: false,
      size: size ? (s, ctx, env) => sizeByLength(size, env.bits ? 8 : 1)(s, ctx, env) : unsized,
      asksWhatFollows: FOLLOWERS,
      read: (env) => (s, ctx) => {
        const start = s.pos;
        let value: unknown;
        try {
          value = definition.read(stateOf(s, ctx, env), ctx as C);
        } catch (cause) {
          if (!s.failure?.awaitsInput) return caught(s, cause, start);
        }
        // A stream that ran dry must be waited for, even if the user's code caught that.
        return s.failure?.awaitsInput ? FAIL : value;
      },
      write(outer) {
        // Generated code assumes nothing of this codec, so it has no need to start again for what that runs.
        const env = envWith(outer, { cautious: true });
        return (s, ctx, value) => {
          const start = s.pos;
          try {
            definition.write(stateOf(s, ctx, env), value as I, ctx as C);
            return value;
          } catch (cause) {
            return caught(s, cause, start);
          }
        };
      },
    }),
  );
}
