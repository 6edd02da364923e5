import { CODEGEN } from "../base/codegen.ts";
import { FAIL } from "../base/failure.ts";
import type { Settings } from "../base/public-types.ts";
import { compileWholeCall, type WholeCall } from "./bind.ts";
import type { Reader, Writer } from "./cursor.ts";
import type { Env } from "./env.ts";
import type { Node } from "./node.ts";
import { withSettings } from "./settings.ts";

const NO_WHOLE_CALL: WholeCall = () => FAIL;

/** A codec's functions for the calls that have one set of settings. Each is made when it is first called. */
export class Binding {
  readonly order: Settings["order"];
  readonly arch: Settings["arch"];
  readonly encoding: Settings["encoding"];
  readonly env: Env;
  reader: Reader | undefined;
  writer: Writer | undefined;
  /** These do without a cursor where they can, and else give `FAIL`. They are worth making from the second call on. */
  wholeParse: WholeCall = NO_WHOLE_CALL;
  wholeParseAt: WholeCall = NO_WHOLE_CALL;
  wholeBuild: WholeCall = NO_WHOLE_CALL;

  /** A codec's bindings form a list through `next`. */
  constructor(
    node: Node,
    base: Env,
    settings: Settings,
    readonly next?: Binding,
  ) {
    this.order = settings.order;
    this.arch = settings.arch;
    this.encoding = settings.encoding;
    this.env = withSettings(base, settings);
    if (CODEGEN && base.compiled && node.fixedWidth && node.min < 4096) {
      for (const key of ["wholeParse", "wholeParseAt", "wholeBuild"] as const) {
        this[key] = (given, offset) => {
          this[key] = compileWholeCall(node, this.env, key === "wholeBuild", key === "wholeParseAt");
          return this[key](given, offset);
        };
      }
    }
  }
}
