import type { Path } from "../base/errors.ts";
import { plural } from "../base/show.ts";
import { describe, isGroup, walk } from "./describe.ts";
import type { TraceNode } from "./recorder.ts";
import type { Trace } from "./trace.ts";

/** One entry of the dump. */
export interface DumpRow {
  kind: "field" | "failed" | "note";
  path: Path;
  text: string;
  start: number;
  end: number;
  bits?: TraceNode["bits"];
  /** The decoded bytes that it lies in, if not the input. */
  content: Uint8Array | undefined;
}

/** For the input and each decoded content, which bytes some field accounts for. */
function coverage(root: Trace): Map<Uint8Array | undefined, Uint8Array> {
  const masks = new Map<Uint8Array | undefined, Uint8Array>();
  walk(root, ({ start, end, content, children }) => {
    const mask = masks.get(content) ?? new Uint8Array((content ?? root.bytes).length);
    masks.set(content, mask);
    if (!children.length) mask.fill(1, start, end);
  });
  return masks;
}

/**
 * Lists the fields of a trace in the order they were read, with at most `maxItems` of each list. With `gaps`,
 * bytes that belong to no field (length prefixes, separators, filler) have rows too.
 */
export function rowsOf(root: Trace, maxItems: number, gaps: boolean): DumpRow[] {
  const rows: DumpRow[] = [];
  const masks = gaps ? coverage(root) : undefined;
  const last = maxItems >> 2;
  const first = maxItems - last;

  function note({ content }: TraceNode, path: Path, text: string, start: number, end = start): void {
    rows.push({ kind: "note", path, text, start, end, content });
  }

  function gap(node: TraceNode, path: Path, start: number, end: number): void {
    const mask = masks?.get(node.content)?.subarray(0, end);
    if (!mask) return;
    for (let from = mask.indexOf(0, start); from >= 0; from = mask.indexOf(0, from)) {
      const next = mask.indexOf(1, from);
      const to = next < 0 ? mask.length : next;
      mask.fill(1, from, to);
      const tunnel = node.children.some((child) => child.content !== node.content);
      note(node, path, tunnel ? "(decoded below)" : from === node.start ? "(prefix)" : "(gap)", from, to);
    }
  }

  /** Adds a node's own rows, and yields each child at the point where that child's rows go. */
  function* add(node: TraceNode, path: Path): Generator<[TraceNode, Path]> {
    const { start, end, bits, content, children, failed } = node;
    const kind = failed && !children.some((child) => child.failed) ? "failed" : "field";
    if (!children.length)
      return void rows.push({ kind, path, text: describe(node), start, end, bits, content });
    if (!isGroup(node))
      rows.push({
        kind: "field",
        path,
        text: describe(node),
        start,
        end: start,
        bits: bits && { ...bits, length: 0 },
        content,
      });
    const count = children.reduce((most, { name }) => (typeof name === "number" ? name + 1 : most), 0);
    let pos = start;
    let skipped: DumpRow | undefined;
    let omitted = 0;
    for (const child of children) {
      const { name } = child;
      const inside = child.content === content && child.start <= end;
      const next = child.content !== content ? end : inside ? child.start : pos;
      if (typeof name === "number" && name >= first && name < count - last && !child.failed) {
        if (!skipped) {
          note(child, path, "", child.start);
          [skipped, omitted] = [rows[rows.length - 1], 0];
        }
        skipped.text = `… ${plural(++omitted, "more item")}`;
      } else {
        skipped = undefined;
        gap(node, path, pos, next);
        // Its parent's path would make a nameless constant look like the parent's value.
        const bare = !child.children.length && !child.failed;
        yield [child, name !== undefined ? [...path, name] : bare ? [] : path];
      }
      pos = Math.max(pos, inside ? child.end : next);
    }
    gap(node, path, pos, end);
    if (kind === "failed" && node !== root) rows.push({ kind, path, text: "", start: end, end, content });
  }

  const stack = [add(root, [])];
  while (stack.length) {
    const step = stack[stack.length - 1].next();
    if (step.done) stack.pop();
    else stack.push(add(...step.value));
  }
  if (!root.error && root.end < root.bytes.length) note(root, [], "(left over)", root.end, root.bytes.length);
  return rows;
}
