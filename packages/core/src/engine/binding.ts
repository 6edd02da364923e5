import { CODEGEN } from "../base/codegen.ts";
import { FAIL } from "../base/failure.ts";
import type { Settings } from "../base/public-types.ts";
import { audited, FIELD } from "./audit.ts";
import { compileWholeCall, readerOf, type WholeCall, writerOf } from "./bind.ts";
import { Cursor, type Reader, type Writer } from "./cursor.ts";
import { type Env, envWith } from "./env.ts";
import type { Node } from "./node.ts";
import { withSettings } from "./settings.ts";

/** While no cursor is alive, a full collection may drop their shape, and with it all code compiled for it. */
const KEEPER: Cursor = /* @__PURE__ */ (() => new Cursor("size", new Uint8Array(), 0))();

const NO_WHOLE_CALL: WholeCall = () => FAIL;

/** A codec's functions for the calls that have one set of settings. Each is made when it is first called. */
export class Binding {
  readonly order: Settings["order"];
  readonly arch: Settings["arch"];
  readonly encoding: Settings["encoding"];
  readonly env: Env;
  readonly keeper: Cursor = KEEPER;
  reader: Reader | undefined;
  writer: Writer | undefined;
  /** The writers of other `Env`s than its own, and the reader that checks them, by what sets them apart. */
  readonly variants: [env: Env, writer: Writer, reader: Reader | undefined][] = [];
  /** These do without a cursor where they can, and else give `FAIL`. They are worth making from the second call on. */
  wholeParse: WholeCall = NO_WHOLE_CALL;
  wholeParseAt: WholeCall = NO_WHOLE_CALL;
  wholeBuild: WholeCall = NO_WHOLE_CALL;

  /** A codec's bindings form a list through `next`. */
  constructor(
    readonly node: Node,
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

  variant(cautious: boolean, readBack: Env["readBack"]): Binding["variants"][number] {
    const index = +cautious + (readBack === "all" ? 4 : readBack ? 2 : 0);
    if (!this.variants[index]) {
      const env = envWith(this.env, { cautious, readBack, refusesSpareKeys: readBack === "all" });
      const root = audited(this.node, env, FIELD);
      this.variants[index] = [
        env,
        writerOf(root, env),
        readBack && readerOf(root, envWith(env, { cautious: false, refusesSpareKeys: false })),
      ];
    }
    return this.variants[index];
  }
}
