import { demand, optionsOf } from "../base/demand.ts";
import type { Limits, ParseOptions, Settings } from "../base/public-types.ts";

/** Whatever any call may be given. One object of options may serve a parse, a build and a decoder. */
type Given = ParseOptions & Record<string, never>;

const KEYS = "context order arch encoding limits offset exact readBack resync onSkip";

function limit(value: unknown): number | undefined {
  if (value !== undefined && !(typeof value === "number" && value >= 0))
    demand(false, "a number from 0 as a limit", value);
  return value;
}

/**
 * The options of one call, checked, since a misspelt one would give a wrong value in silence. Users' objects come in
 * many shapes, which makes each look at one slow; so each key is looked at once, and only if it is there.
 */
export class CallOptions {
  declare context: object | undefined;
  declare order: Settings["order"];
  declare arch: Settings["arch"];
  declare encoding: Settings["encoding"];
  declare offset: number | undefined;
  declare exact: boolean | undefined;
  declare readBack: boolean | undefined;
  declare depth: number;
  declare steps: number | undefined;
  declare frameSize: number;
  declare outputSize: number;
  /** The most that `parseFrom` loads in one piece: `frameSize`, but with a larger default. */
  declare pieceSize: number;
  /** Of `parseFrom`. */
  declare signal: AbortSignal | undefined;
  /** In a stream: the last good frame, as a list of one. */
  declare frames: unknown[] | undefined;

  constructor(given: object) {
    this.context =
      this.order =
      this.arch =
      this.encoding =
      this.offset =
      this.exact =
      this.readBack =
      this.steps =
      this.frames =
      this.signal =
        undefined;
    this.depth = 256;
    this.frameSize = 2 ** 24;
    this.outputSize = this.pieceSize = 2 ** 30;
    for (const key in given) {
      if (!this.take(key, (given as Given)[key])) optionsOf(given, KEYS);
    }
    // The getters of a class are not among its instances' keys.
    if (given.constructor !== Object)
      for (const key of KEYS.split(" ")) this.take(key, (given as Given)[key]);
  }

  /** These options, with those that are `given` in their place. A context adds to this one. */
  overriddenBy(given: object | undefined): CallOptions {
    if (!given) return this;
    const merged: CallOptions = Object.assign(new CallOptions(given), this);
    for (const key of KEYS.split(" "))
      if ((given as Given)[key] !== undefined) merged.take(key, (given as Given)[key]);
    if (merged.context !== this.context) merged.context = { ...this.context, ...merged.context };
    return merged;
  }

  /** False for an unknown key. */
  private take(key: string, value: never): boolean {
    if (key === "context") this.context = value;
    else if (key === "order") this.order = value;
    else if (key === "exact") this.exact = value;
    else if (key === "offset") this.offset = value;
    else if (key === "encoding") this.encoding = value;
    else if (key === "limits") this.takeLimits(value);
    else if (key === "arch") this.arch = value;
    else if (key === "readBack") this.readBack = value;
    else return key === "resync" || key === "onSkip";
    return true;
  }

  private takeLimits(limits: Limits | undefined): void {
    if (!limits) return;
    let known = typeof limits === "object";
    for (const key in limits) {
      const value = limits[key as keyof Limits];
      if (key === "depth") this.depth = limit(value) ?? this.depth;
      else if (key === "steps") this.steps = limit(value);
      else if (key === "frameSize")
        [this.frameSize, this.pieceSize] = [limit(value) ?? this.frameSize, value ?? this.pieceSize];
      else if (key === "outputSize") this.outputSize = limit(value) ?? this.outputSize;
      else known = false;
    }
    if (!known) optionsOf(limits, "depth steps frameSize outputSize");
  }
}

export const NO_OPTIONS: CallOptions = /* @__PURE__ */ new CallOptions({});

export function callOptions(given: object | undefined): CallOptions {
  return !given ? NO_OPTIONS : given instanceof CallOptions ? given : new CallOptions(given);
}
