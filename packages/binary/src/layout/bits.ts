import {
  type AnyCodec,
  type Codec,
  type Context,
  type Input,
  type Order,
  type Output,
  SchemaError,
} from "@cp/core";
import {
  type BitStream,
  fieldPart,
  isCodec,
  isPlainObject,
  misplaced,
  NARROW,
  NOTHING,
  numberAlignment,
  type Optionalize,
  type OrNothing,
  type Part,
  rewriteChildren,
  structNode,
  structOptions,
  suppliedNode,
  valueOrCalled,
} from "@cp/core/internal";
import {
  CODEGEN,
  type Code,
  type CodeGenerator,
  codec,
  demand,
  FAIL,
  type Node,
  node,
  nodeOf,
  optionsOf,
  show,
  takes,
} from "@cp/core/kit";
import { integerNode } from "../numbers/integer.ts";
import { bitField } from "./bit-field.ts";
import { settingOf } from "./with-setting.ts";

/** Options of `bits`. */
export interface BitsOptions {
  /** The end of the integer that the first field is cut from. Default `"msb"`. */
  first?: "msb" | "lsb";
  order?: Order;
}

/** `field` with the number inside its wrappers changed. */
function narrow(
  name: string,
  field: Node,
  change: (number: NonNullable<Node["number"]>) => Node,
  little?: boolean,
): Node {
  const setting = settingOf(field);
  if (setting) return narrow(name, setting[0], change, setting[1].little ?? little);
  const narrowed = rewriteChildren(field, NARROW, (inner) => narrow(name, inner, change, little));
  if (narrowed) return narrowed;
  if (field.number && field.number.kind !== "float") return change({ ...field.number, little });
  throw new SchemaError(
    `the bit field ${show(name)} must be a width, boolean or a sized integer, at most inside enumOf, flags, scaled, refine, constant, adapt, withDefault, rebuild or spanLength`,
  );
}

function widthOf(name: string, field: Node): number {
  let width = 0;
  narrow(name, field, ({ bits }) => {
    width = bits;
    return field;
  });
  return width;
}

/** The parts before and after the fields: one checks or clears the integer's bytes, the other moves past them. */
function brackets(size: number, first: BitsOptions["first"]): [Part, Part] {
  const inBits = ({ lsb }: BitStream): Node =>
    first === (lsb ? "msb" : "lsb")
      ? misplaced(`inside bitwise, bits goes in the order of the stream, so its first cannot be "${first}"`)
      : NOTHING;
  const common = { text: false, fixedWidth: true, needsValue: false, weight: 0.25, inBits };
  const open = node([], {
    ...common,
    size: takes(0),
    read: () => (s) => (s.pos + size > s.end ? s.short(size) : undefined),
    write: () => (s) => {
      if (!s.reserve(size)) return FAIL;
      for (let i = 0; i < size; i++) s.bytes[s.pos + i] = 0;
      return undefined;
    },
    // Where the struct as a whole is not of fixed width, nothing has made sure of the bytes.
    emit: CODEGEN && {
      read(g) {
        g.failIf(g.js`pos + ${size} > s.end`, g.js`s.short(${size})`);
        return g.js`undefined`;
      },
      write(g) {
        g.with({ hasRoom: false }, () => g.reserve(size));
        for (let i = 0; i < size; i++) g.line`bytes[pos + ${i}] = 0;`;
        return g.js`undefined`;
      },
    },
  });
  const move = takes(size) as never;
  const emit =
    CODEGEN &&
    ((g: CodeGenerator): Code => {
      g.line`pos += ${size};`;
      return g.js`undefined`;
    });
  const close = node([], {
    ...common,
    min: size,
    size: move,
    read: () => move,
    write: () => move,
    emit: emit && { read: emit, write: emit },
  });
  return [open, close].map((part) => ({ node: part, fields: [] as const })) as [never, never];
}

type BitsOut<F> = Optionalize<{
  -readonly [K in keyof F as K extends `_${string}` ? never : K]: F[K] extends number ? number : Output<F[K]>;
}>;

type BitsIn<F> = Optionalize<{
  -readonly [K in keyof F]:
    | (F[K] extends number ? number : Input<F[K]>)
    | (K extends `_${string}` ? undefined : never);
}>;

/**
 * Fields cut from one integer of whole bytes. Hidden fields and spare bits build as 0.
 * @example bits({ urgent: boolean, _reserved: 5, offset: int(10) });
 */
export function bits<F extends Readonly<Record<string, number | AnyCodec<NoInfer<C>>>>, C = Context>(
  fields: F,
  options: BitsOptions = {},
): Codec<BitsOut<F>, OrNothing<BitsIn<F>>, "binary", "fields", C> {
  const { first = "msb", order } = optionsOf(options, "first order");
  demand(first === "msb" || first === "lsb", '"msb" or "lsb" as first', first);
  demand(
    isPlainObject(fields) || isCodec(Object.getPrototypeOf(fields ?? 0)),
    "an object of bit fields",
    fields,
  );
  demand(!isCodec(Object.getPrototypeOf(fields)), 'no field named "__proto__"', fields);
  const entries = Object.entries(fields).map(([name, field]) => {
    const whole = typeof field === "number" ? integerNode(field, false) : nodeOf(field);
    return { name, whole, width: widthOf(name, whole) };
  });
  const size = Math.ceil(entries.reduce((sum, { width }) => sum + width, 0) / 8);
  let used = 0;
  const parts = entries.map(({ name, whole, width }) => {
    const shift = first === "lsb" ? used : size * 8 - used - width;
    used += width;
    const cut = narrow(name, whole, (number) => {
      const field = bitField({ size, shift, number });
      return name[0] === "_"
        ? suppliedNode(field, valueOrCalled(number.kind === "boolean" ? false : 0))
        : field;
    });
    return fieldPart(name, cut);
  });
  const [open, close] = brackets(size, options.first);
  return codec(
    structNode({
      parts: [open, ...parts, close],
      options: structOptions({ order }),
      alignment: numberAlignment(size),
    }),
  );
}
