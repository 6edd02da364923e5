import { demand, optionsOf } from "../base/demand.ts";
import { Runner } from "../engine/runner.ts";
import { factsOf } from "../engine/settings.ts";
import { fieldsOf, type Layout, layoutOf, type StructOptions } from "../struct/layout.ts";
import { extended, partsOf } from "../struct/parts.ts";
import { structNode } from "../struct/struct-node.ts";
import type { Fields, StructOf } from "../struct/struct-types.ts";

export class StructRunner extends Runner {
  extend(fields: unknown): StructRunner {
    const layout = layoutOf(this.node) as Layout;
    const added = partsOf(fields);
    fieldsOf(added);
    return new StructRunner(structNode(added.reduce(extended, layout)));
  }

  /** Only its type does anything. */
  narrow(): this {
    return this;
  }
}

/** Checks the options of a struct, and copies them so that the codec stays as it was made. */
export function structOptions(options: StructOptions): StructOptions {
  factsOf(options);
  demand(typeof (options.separator ?? "") === "string", "a string as the separator", options.separator);
  return { ...options };
}

/**
 * Named fields, one after another. Give an object, or an array of objects, nameless codecs and strings.
 * @example struct([">", { channel: int("02X") }, ",", { volts: float(".2f") }, "\r"]);
 */
export function struct<const F extends Fields>(fields: F, options: StructOptions = {}): StructOf<F> {
  return new StructRunner(
    structNode({
      parts: partsOf(fields),
      options: structOptions(optionsOf(options, "separator order arch encoding")),
    }),
  ) as never;
}
