/** A piece of source. Only this file makes one, so none holds users' text unquoted. */
class Code {
  constructor(
    readonly text: string,
    readonly onUse?: () => void,
  ) {}
}

export type { Code };

/** A run of statements between braces. Its variables are in reach, and its statements have run, while it is `open`. */
export interface Block {
  open: boolean;
}

/** A place among the lines at which variables can be declared later. */
export type Declarations = (hint: unknown, value?: unknown) => Code;

let made = 0;

/** Assembles one function. Nothing else in the library turns text into code. */
export class CodeWriter {
  #lines: string[] = [];
  #indent = "";
  #references = new Map<unknown, string>();
  #names = new Map<string, number>();
  block: Block = { open: true };
  /** The characters so far, without indentation. */
  length = 0;

  /** Counts the lines so far, which tells what came before what. */
  get clock(): number {
    return this.#lines.length;
  }

  #embed(value: unknown): string {
    if (value instanceof Code) {
      value.onUse?.();
      return value.text;
    }
    if (typeof value === "string") return JSON.stringify(value);
    if (Number.isSafeInteger(value) && !Object.is(value, -0))
      return (value as number) < 0 ? `(${value})` : `${value}`;
    if (value === undefined || value === null || typeof value === "boolean") return `${value}`;
    if (!this.#references.has(value)) {
      const hint = typeof value === "symbol" ? value.description : typeof value === "function" && value.name;
      this.#references.set(
        value,
        this.name(hint || (typeof value === "function" ? "helper" : "constant")).text,
      );
    }
    return this.#references.get(value) as string;
  }

  /** A value that is passed by reference, under a name that says what it is. */
  named(hint: string, value: object): Code {
    if (!this.#references.has(value)) this.#references.set(value, this.name(hint).text);
    return new Code(this.#embed(value));
  }

  /** A template in which strings are quoted, integers checked, and all else passed by reference. */
  js(template: TemplateStringsArray, ...values: unknown[]): Code {
    return new Code(template.reduce((text, piece, i) => text + this.#embed(values[i - 1]) + piece));
  }

  /** Adds statements, in which every brace that opens must close. */
  line(template: TemplateStringsArray, ...values: unknown[]): void {
    const { text } = this.js(template, ...values);
    this.length += text.length;
    this.#lines.push(this.#indent + text);
  }

  /** Adds `head { body }`. */
  enclose(head: Code, body: () => void): void {
    const [indent, block] = [this.#indent, this.block];
    this.line`${head} {`;
    [this.#indent, this.block] = [`${indent}  `, { open: true }];
    body();
    this.block.open = false;
    [this.#indent, this.block] = [indent, block];
    this.line`}`;
  }

  /** Adds an `if`; for a condition that is already known, just the branch that it takes. */
  if(condition: Code | boolean, then: () => void, otherwise?: () => void): void {
    if (typeof condition === "boolean") return void (condition ? then : otherwise)?.();
    this.enclose(this.js`if (${condition})`, then);
    if (otherwise) this.enclose(this.js`else`, otherwise);
  }

  /** A new name: the ASCII letters of `hint`, and a number, so that it is no keyword or global. */
  name(hint: unknown): Code {
    const stem = (typeof hint === "string" && hint.replace(/[^a-z]/gi, "").slice(0, 32)) || "value";
    const count = (this.#names.get(stem) ?? 0) + 1;
    this.#names.set(stem, count);
    return new Code(stem + count);
  }

  /** Declares a variable. */
  local(hint: unknown, value?: unknown): Code {
    const name = this.name(hint);
    this.line`let ${name} = ${value};`;
    return name;
  }

  /** Keeps a place here, for variables that turn out to be needed. */
  declarations(): Declarations {
    const [index, indent] = [this.#lines.push("") - 1, this.#indent];
    return (hint, value) => {
      const name = this.name(hint);
      this.#lines[index] += `${this.#lines[index] && "\n"}${indent}${this.js`let ${name} = ${value};`.text}`;
      return name;
    };
  }

  /** The same code, which calls `onUse` when it is put into other code. */
  watched(code: Code, onUse: () => void): Code {
    return new Code(code.text, () => {
      code.onUse?.();
      onUse();
    });
  }

  /** The values with commas, or another operator, between them. */
  list(values: readonly unknown[], between: Code = this.js`, `): Code {
    return new Code(values.map((value) => this.#embed(value)).join(between.text));
  }

  /** Evaluates the source. */
  run(): unknown {
    const body = this.#lines.filter(Boolean).join("\n");
    // The serial number keeps V8 from sharing type feedback between codecs whose source is the same.
    const make = new Function(...this.#references.values(), `"use strict";${body}//${made++}`);
    return make(...this.#references.keys());
  }
}
