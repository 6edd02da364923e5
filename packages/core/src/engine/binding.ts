import { CODEGEN } from "../base/codegen.ts";
import { FAIL } from "../base/failure.ts";
import type { Settings } from "../base/public-types.ts";
import { compileWholeCall, readerOf, type WholeCall, writerOf } from "./bind.ts";
import type { Reader, Writer } from "./cursor.ts";
import type { Env } from "./env.ts";
import type { Node } from "./node.ts";
import { withSettings } from "./settings.ts";

const NO_WHOLE_CALL: WholeCall = () => FAIL;

/** A codec's functions for the calls that have one set of settings. Each is made when it is first needed. */
export class Binding {
  readonly order: Settings["order"];
  readonly arch: Settings["arch"];
  readonly encoding: Settings["encoding"];
  readonly env: Env;
  #reader: Reader | undefined;
  #writer: Writer | undefined;
  #wholeParse: WholeCall | undefined;
  #wholeBuild: WholeCall | undefined;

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
  }

  get reader(): Reader {
    this.#reader ??= readerOf(this.node, this.env);
    return this.#reader;
  }

  get writer(): Writer {
    this.#writer ??= writerOf(this.node, this.env);
    return this.#writer;
  }

  #wholeCall(building: boolean): WholeCall {
    const { node, env } = this;
    const small = node.fixedWidth && node.min < 4096 && env.compiled;
    return CODEGEN && small ? compileWholeCall(node, env, building) : NO_WHOLE_CALL;
  }

  get wholeParse(): WholeCall {
    this.#wholeParse ??= this.#wholeCall(false);
    return this.#wholeParse;
  }

  get wholeBuild(): WholeCall {
    this.#wholeBuild ??= this.#wholeCall(true);
    return this.#wholeBuild;
  }
}
