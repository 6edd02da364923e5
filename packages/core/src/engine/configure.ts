import { CODEGEN } from "../base/codegen.ts";
import { demand } from "../base/demand.ts";
import { SchemaError } from "../base/errors.ts";
import { CodeWriter } from "./code.ts";

/** Process-wide settings. */
export interface Configuration {
  /**
   * `"auto"` (the default) generates code for a codec once it is busy, where that is allowed. `"always"` does
   * so from the first call. `"never"` does not even test whether it is allowed.
   */
  compile?: "auto" | "always" | "never";
}

/** A codec is compiled at this many calls, or at once for input of this many times 256 bytes. */
export const BUSY = 16;

let mode: Configuration["compile"] = "auto";
let allowed: boolean | undefined;

/** Counts calls of `configure`, so that codecs can tell when their choice is out of date. */
export const configuration = { version: 0 };

function canGenerate(): boolean {
  try {
    allowed ??= CODEGEN && !new CodeWriter().run();
  } catch {
    allowed = false;
  }
  return allowed;
}

/**
 * Sets when codecs generate code. Results are the same in every mode.
 * @example configure({ compile: "never" }); // under a Content-Security-Policy
 */
export function configure({ compile = mode }: Configuration): void {
  demand(/^(auto|always|never)$/.test(`${compile}`), 'compile "auto", "always" or "never"', compile);
  if (CODEGEN && compile === "always" && !canGenerate())
    throw new SchemaError("generating code is forbidden here");
  mode = compile;
  configuration.version++;
}

/** Whether a codec that has done this much work should be compiled; `undefined` while it is too soon to say. */
export function shouldCompile(work: number): boolean | undefined {
  if (mode !== "auto") return mode === "always";
  return work < BUSY ? undefined : canGenerate();
}
