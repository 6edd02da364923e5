import type { StructReference } from "./layout.ts";
import { rootScope } from "./scope.ts";
import { scopedStruct } from "./scoped-struct.ts";
import { sizeScope } from "./size-scope.ts";
import type { Scoping } from "./struct-node.ts";

/** The value of the traits that call for scopes. */
export const SCOPING: Scoping = {
  root: (s) => (s.mode === "size" ? sizeScope(s, s.options.context) : rootScope(s.options)),
  struct: (layout, bare) => scopedStruct(layout, bare, SCOPING),
};

/** A reference to the field of this name. `"$"` asks for the scope of the nearest struct, without naming a field. */
export function referenceTo(name: string, more?: Partial<StructReference>): StructReference {
  return { name, scoping: SCOPING, ...more };
}
