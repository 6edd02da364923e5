// What a codec is told of those that come after it. Only codecs that have no end of their own ask.
import { type Env, envWith } from "./env.ts";
import { leadingTextsOf } from "./trait-rules.ts";
import type { Followers, Traits } from "./traits.ts";

/** Whether a value, rather than a constant, a separator or the end, may come right after the part at `index`. */
function valueFollows(env: Env, row: readonly Traits[], index: number, separated: boolean): boolean {
  for (const next of row.slice(index + 1)) {
    if (separated) {
      if (!next.mayBeOmitted) return false;
      continue;
    }
    const { traits, always } = next.whenWritten ?? { traits: next, always: true };
    if (!traits.isLineEnd && !(traits.min && !env.bits && traits.leadingBytes(env)?.length)) return true;
    if (always) return false;
  }
  return env.followedByValue;
}

/** The value of the trait `asksWhatFollows`. */
export const FOLLOWERS: Followers = {
  inRow(env, row, index, separated) {
    const texts = leadingTextsOf(row, env.followingTexts, index + 1);
    return envWith(env, {
      // Without repeats, a recursive schema has only so many.
      followingTexts: texts.length ? [...new Set(texts)] : undefined,
      followedByValue: valueFollows(env, row, index, separated),
      endsAtLineEnd:
        env.endsAtLineEnd || row.some(({ isLineEnd }, i) => isLineEnd === true || (isLineEnd && i > index)),
    });
  },
};
