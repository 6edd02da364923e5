import type { FieldReference, Traits } from "./traits.ts";

type Name = keyof Traits;
type Combine<T> = (nodes: readonly Traits[], name: Name) => T;

/** How one trait combines. `OWN` says that children have no say in it: it is as for a leaf. */
interface Rule<T> {
  /** Of a codec that has no children and says nothing. */
  leaf: T;
  /** Of codecs one after another. */
  sequence: Combine<T> | typeof OWN;
  /** Of one codec among several. */
  choice: Combine<T> | typeof OWN;
  /** Of a codec that gives another's value: as that `INNER` one, or as the sequence of all its `PARTS`. */
  wrapper: typeof INNER | typeof PARTS | typeof OWN;
}

const OWN = 0;
const INNER = 1;
const PARTS = 2;

/** The first value that is set. */
function some<T>(nodes: readonly Traits[], name: Name): T {
  for (const node of nodes) if (node[name]) return node[name] as T;
  return RULES[name].leaf as T;
}

function every(nodes: readonly Traits[], name: Name): boolean {
  return nodes.every((node) => node[name]);
}

function sum(nodes: readonly Traits[], name: Name): number {
  let total = 0;
  for (const node of nodes) total += node[name] as number;
  return total;
}

function least(nodes: readonly Traits[]): number {
  return nodes.reduce((min, node) => Math.min(min, node.min), nodes[0]?.min ?? 0);
}

function allReferences(nodes: readonly Traits[]): readonly FieldReference[] {
  return nodes.some((node) => node.references.length)
    ? [...new Set(nodes.flatMap((node) => node.references))]
    : NONE;
}

const NONE: readonly never[] = [];
/** The leading texts of what takes no space. */
export const EMPTY_TEXT: readonly string[] = [""];

/** The leading texts of a row of nodes, from the one at `from` on, where those of `after` follow the row. */
export function leadingTextsOf(
  row: readonly Traits[],
  after: readonly string[] = NONE,
  from = 0,
): readonly string[] {
  if (from === row.length) return after;
  const own = row[from].leadingTexts();
  if (!own.includes("")) return own;
  return [
    ...own.filter(Boolean),
    ...leadingTextsOf(row, after, from + 1),
    ...(row[from].earlyExit ? after : NONE),
  ];
}

function anyFirstByte(nodes: readonly Traits[]): Traits["firstBytes"] {
  return (env) => {
    const sets = nodes.map((node) => node.firstBytes(env));
    // An alternative that needs more bytes than the others may run out of them.
    const known = sets.every((set, i) => set && nodes[i].min === nodes[0].min);
    return known ? (sets.flat() as number[]) : undefined;
  };
}

function strictest(nodes: readonly Traits[]): Traits["alignment"] {
  const aligned = nodes.filter((node) => node.alignment !== anywhere);
  if (aligned.length < 2) return aligned[0]?.alignment ?? anywhere;
  return (env) => aligned.reduce((most, node) => Math.max(most, node.alignment(env)), 1);
}

/** The alignment of a number of `size` bytes. C has no number of 3 or 6, which align as an array of them must. */
export function numberAlignment(size: number): Traits["alignment"] {
  return (env) => Math.min(size & -size || 1, env.maxAlignment);
}

const anywhere = (): number => 1;
const unknown = (): undefined => undefined;

// biome-ignore format: a table
const RULES: { [N in Name]: Rule<Traits[N]> } = {
  text:            { leaf: true,      sequence: every, choice: every, wrapper: PARTS },
  min:             { leaf: 0,         sequence: sum,   choice: least, wrapper: PARTS },
  fixedWidth:      { leaf: false,     sequence: every, choice: OWN,   wrapper: PARTS },
  selfDelimiting:  { leaf: false,     sequence: OWN,   choice: OWN,   wrapper: OWN },
  sharedBytes:     { leaf: 0,         sequence: OWN,   choice: OWN,   wrapper: INNER },
  anyUnit:         { leaf: false,     sequence: () => true, choice: () => true, wrapper: PARTS },
  mayBeOmitted:    { leaf: false,     sequence: OWN,   choice: some,  wrapper: INNER },
  whenWritten:     { leaf: undefined, sequence: (nodes) => (nodes.length === 1 ? nodes[0].whenWritten : undefined),
                                                       choice: OWN,   wrapper: PARTS },
  readsElsewhere:  { leaf: false,     sequence: OWN,   choice: some,  wrapper: INNER },
  ignoresCursor:   { leaf: false,     sequence: every, choice: every, wrapper: PARTS },
  openEnd:         { leaf: undefined, sequence: some,  choice: some,  wrapper: INNER },
  isLineEnd:       { leaf: false,     sequence: OWN,   choice: some,  wrapper: INNER },
  alignment:       { leaf: anywhere,  sequence: strictest, choice: strictest, wrapper: PARTS },
  spareBytes:      { leaf: undefined, sequence: (nodes) => nodes[0]?.spareBytes,
                                      choice:   (nodes) => (every(nodes, "spareBytes") ? nodes[0]?.spareBytes : undefined),
                                                                      wrapper: PARTS },
  weight:          { leaf: 1,         sequence: sum,   choice: sum,   wrapper: PARTS },

  needsValue:      { leaf: true,      sequence: (nodes) => nodes.some((node) => node.needsValue),
                                      choice:   (nodes) => nodes.some((node) => node.needsValue),
                                                                      wrapper: INNER },
  mayBeAbsent:     { leaf: false,     sequence: OWN,   choice: some,  wrapper: INNER },
  branches:        { leaf: false,     sequence: OWN,   choice: () => true, wrapper: OWN },
  mayChangeValue:  { leaf: false,     sequence: some,  choice: some,  wrapper: INNER },
  choosesOwnValue: { leaf: false,     sequence: OWN,   choice: every, wrapper: INNER },
  standIn:         { leaf: undefined, sequence: OWN,   choice: some,  wrapper: INNER },
  innerStandIn:    { leaf: undefined, sequence: (nodes) => some(nodes, "innerStandIn") ?? some(nodes, "standIn"),
                                                       choice: some,  wrapper: PARTS },
  mayBePending:    { leaf: false,     sequence: OWN,   choice: some,  wrapper: INNER },
  integer:         { leaf: undefined, sequence: OWN,   choice: some,  wrapper: INNER },
  number:          { leaf: undefined, sequence: OWN,   choice: OWN,   wrapper: OWN },
  notation:        { leaf: undefined, sequence: OWN,   choice: some,  wrapper: INNER },
  encoding:        { leaf: undefined, sequence: OWN,   choice: OWN,   wrapper: INNER },
  canGive:         { leaf: undefined, sequence: OWN,   choice: OWN,   wrapper: INNER },
  preset:          { leaf: undefined, sequence: OWN,   choice: OWN,   wrapper: INNER },
  countedBy:       { leaf: undefined, sequence: OWN,
                     choice(nodes) {
                       const [only, other] = nodes.filter((node) => node.needsValue || !node.mayBeAbsent);
                       return other || !only?.countedBy ? undefined : { ...only.countedBy, certain: false };
                     },                                               wrapper: INNER },

  usesContext:     { leaf: undefined, sequence: some,  choice: some,  wrapper: PARTS },
  references:      { leaf: NONE,      sequence: allReferences, choice: allReferences, wrapper: PARTS },
  defersWork:      { leaf: undefined, sequence: some,  choice: some,  wrapper: PARTS },
  usesPosition:    { leaf: false,     sequence: some,  choice: some,  wrapper: PARTS },
  placesTargets:   { leaf: false,     sequence: some,  choice: some,  wrapper: PARTS },
  footer:          { leaf: undefined, sequence: some,  choice: some,  wrapper: PARTS },
  asksWhatFollows: { leaf: undefined, sequence: some,  choice: some,  wrapper: PARTS },
  earlyExit:       { leaf: false,     sequence: some,  choice: some,  wrapper: PARTS },

  leadingTexts:    { leaf: () => NONE,
                     sequence: (nodes) => () => leadingTextsOf(nodes, EMPTY_TEXT),
                     choice:   (nodes) => () => nodes.flatMap((node) => node.leadingTexts()),
                                                                      wrapper: PARTS },
  leadingBytes:    { leaf: unknown,   sequence: (nodes) => nodes[0]?.leadingBytes ?? unknown,
                                                       choice: OWN,   wrapper: PARTS },
  firstBytes:      { leaf: unknown,   sequence: (nodes) => nodes[0]?.firstBytes ?? unknown,
                                                       choice: anyFirstByte, wrapper: PARTS },
};

const ROWS = /* @__PURE__ */ (() => Object.entries(RULES).map(([name, rule]) => ({ name, ...rule })))() as ({
  name: Name;
} & Rule<never>)[];

/** The traits of a leaf that says nothing. */
export const LEAF = /* @__PURE__ */ (() =>
  Object.fromEntries(ROWS.map(({ name, leaf }) => [name, leaf])))() as unknown as Traits;

/** Sets the traits of `target`, which has those of a leaf, to those of a sequence or a choice of `nodes`. */
export function combineTraits(target: Traits, how: "sequence" | "choice", nodes: readonly Traits[]): void {
  // Most fields are a few numbers over and over, and only a sum needs to see each of them.
  const distinct = nodes.length > 4 ? [...new Set(nodes)] : nodes;
  for (const { name, sequence, choice, leaf } of ROWS) {
    const combine = how === "sequence" ? sequence : choice;
    if (!combine) continue;
    const value = combine(combine === sum ? nodes : distinct, name);
    if (value !== leaf) target[name] = value;
  }
}

/** As `combineTraits`, for a wrapper. */
export function inheritTraits(target: Traits, inner: Traits, parts: readonly Traits[]): void {
  for (const { name, wrapper, sequence } of ROWS) {
    if (wrapper === INNER) target[name] = inner[name] as never;
    else if (wrapper === PARTS && sequence) target[name] = sequence(parts, name);
  }
}
