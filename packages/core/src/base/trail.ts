import type { Path } from "./errors.ts";

/**
 * The path to the cursor. An error normally collects its path on the way out, which costs nothing until
 * then; a trail is kept only around codecs that defer work, which fails when their field is long past.
 */
export interface Trail {
  /** Generated code adds several keys in one step, outermost first. */
  key: Path[number] | Path;
  up: Trail | undefined;
}

export function pathOf(trail: Trail | undefined): Path {
  const steps: Trail["key"][] = [];
  for (let step = trail; step; step = step.up) steps.push(step.key);
  return steps.reverse().flat();
}
