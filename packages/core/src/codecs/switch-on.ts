import { isA } from "../base/any-realm.ts";
import { CODEGEN } from "../base/codegen.ts";
import { demand } from "../base/demand.ts";
import { SchemaError } from "../base/errors.ts";
import type { Callback, Context } from "../base/public-types.ts";
import { show } from "../base/show.ts";
import { branchNode, type Selector } from "../combinators/branch-node.ts";
import { emitLookUp, spellings, tableOf } from "../combinators/key-table.ts";
import { codec, isCodec, nodeOf } from "../engine/codec.ts";
import type {
  AnyCodec,
  Codec,
  Input,
  Known,
  MediumOf,
  Mixed,
  Output,
  Settled,
  TagsOf,
} from "../engine/codec-types.ts";
import { copyNode, type Node } from "../engine/node.ts";
import { type Field, fieldsOf, layoutOf } from "../struct/layout.ts";
import type { SwitchOf } from "../struct/narrow-types.ts";
import { operand } from "../struct/operand.ts";
import { referenceTo } from "../struct/scoping.ts";

/** Codecs by key. */
export type Cases<C = Context> = { readonly [key: string]: AnyCodec<C> } | ReadonlyMap<unknown, AnyCodec<C>>;

export type CaseOf<X> = X extends ReadonlyMap<unknown, infer V> ? V : X[keyof X];

function fieldAt(fields: readonly Field[], [head, ...rest]: readonly string[]): Node | undefined {
  const found = fields.find((field) => field.name === head)?.node;
  const layout = found && layoutOf(found);
  return rest.length ? layout && fieldAt(fieldsOf(layout.parts), rest) : found;
}

export function switchNode(source: unknown, cases: unknown, fallback: unknown): Node {
  demand(typeof cases === "object" && cases && !isCodec(cases), "an object or a Map of cases", cases);
  const fromObject = !isA(cases, Map);
  const entries: [unknown, unknown][] = isA(cases, Map) ? [...cases] : Object.entries(cases);
  const branches = entries.map(([, branch]) => nodeOf(branch));
  const otherwise = fallback === undefined ? -1 : branches.push(nodeOf(fallback)) - 1;
  const table = tableOf(
    entries.map(([name], index) => [name, index]),
    fromObject,
  );
  let key = operand(source);
  if (typeof source === "string") {
    const verify = (fields: readonly Field[]): void => {
      const gives = fieldAt(fields, source.split("."))?.canGive;
      const stray = gives && entries.find(([name]) => !spellings(name, fromObject).some(gives));
      if (stray) throw new SchemaError(`the field ${show(source)} never gives the case ${show(stray[0])}`);
    };
    key = copyNode(key, { references: [referenceTo(source, { verify })] });
  }
  const emitPick: Selector["emitPick"] = CODEGEN && ((g, found) => emitLookUp(g, table, found, otherwise));
  return branchNode({ key, pick: (found) => table.get(found) ?? otherwise, emitPick }, branches);
}

/**
 * The case for a key: a field's name, a callback or a number.
 * @example struct({ type: uint8, body: switchOn("type", { 1: uint16, 2: cString() }) });
 */
export function switchOn<
  X extends Cases<NoInfer<C>>,
  O = never,
  I = never,
  M extends string = "text",
  T extends string = never,
  C = Context,
  Key extends string = string,
>(
  key: Key | number | Callback<unknown, C>,
  cases: X,
  fallback?: Codec<O, I, M, T, NoInfer<C>>,
): Codec<
  Output<CaseOf<X>> | Settled<O>,
  Input<CaseOf<X>> | Settled<I>,
  Mixed<MediumOf<CaseOf<X>> | M>,
  TagsOf<CaseOf<X>> | Known<Settled<T>>,
  C,
  SwitchOf<Settled<Key>, X, Settled<O>, Settled<I>>
> {
  demand(
    /^(string|number|bigint|function)$/.test(typeof key),
    "a name, a callback or a number as the key",
    key,
  );
  return codec(switchNode(key, cases, fallback));
}
