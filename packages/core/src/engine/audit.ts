import { CODEGEN } from "../base/codegen.ts";
import type { Failure } from "../base/failure.ts";
import { FAIL, type Fail } from "../base/failure.ts";
import { show } from "../base/show.ts";
import { Audit, type Role } from "./audit-notes.ts";
import { readerOf, writerOf } from "./bind.ts";
import type { Code } from "./code.ts";
import type { CodeGenerator } from "./code-generator.ts";
import type { Cursor, Reader, Writer } from "./cursor.ts";
import type { Env } from "./env.ts";
import { copyNode, type Node } from "./node.ts";

export const FIELD: Role = { keepsValue: true };

/** Of a codec whose size does not follow from that of the field around it. */
export const PART: Role = {};

/** The note of a writer that cannot tell. Whatever is read there is right. */
const ANY = -1;

function open(s: Cursor): number {
  s.audit ??= new Audit();
  if (s.noted <= s.audit.wrongAt) s.audit.wrongAt = -1;
  return s.noted++;
}

/** Leaves the note that stands for a codec which is read, but was not written. */
export function noteUnwritten(s: Cursor): void {
  const index = open(s);
  (s.audit as Audit).notes[index] = ANY;
}

/** Gives the reader of a codec the `size` that its writer noted, which no parse could tell. */
export function carrySize(s: Cursor, size = 0): number {
  const index = open(s);
  const { notes } = s.audit as Audit;
  if (s.mode === "build") notes[index] = size;
  return notes[index] ?? 0;
}

/** Whether a difference is the one to report: the first is, but for a doubt around it that has proved right. */
function outranks(s: Cursor, role: Role, index: number, note: number): boolean {
  const { wrongAt, wrongRole, notes } = s.audit as Audit;
  if (wrongAt < 0 || wrongAt >= s.noted) return true;
  return (
    !!role.doubt &&
    !wrongRole?.doubt &&
    wrongAt > index &&
    Math.floor(notes[index] / 256) !== Math.floor(note / 256)
  );
}

function close(s: Cursor, role: Role, index: number, start: number, result: unknown): Fail | undefined {
  const audit = s.audit as Audit;
  const note = (role.measure?.(result) ?? s.pos - start) * 256 + ((s.noted - index) & 255);
  if (role.vanishes && s.pos === start) s.noted = index;
  else if (s.mode === "build") audit.notes[index] = note;
  else if (audit.notes[index] === ANY) s.noted = index + 1;
  else if (audit.notes[index] !== note && outranks(s, role, index, note)) {
    [audit.wrongAt, audit.wrongRole] = [index, role];
    if (++audit.differences !== audit.failAt) return undefined;
    const shown = result === undefined ? "absent" : show(result);
    return s.abort("read-back", `this would be read back as ${shown}${role.doubt ?? ""}`, start, {
      found: result,
    });
  }
  return undefined;
}

/** Replaces the last note, which is of a field whose bytes are not final. */
function noteUnsettled(s: Cursor, index: number): void {
  s.noted = index;
  noteUnwritten(s);
}

/** The note of a failure of the parse, as that of a read-back. */
export function readBackNote({ note = "" }: Failure): string {
  return `${note}, when reading back what was built`;
}

/** Fails because a value was supplied for something that writes none. */
export function dropped(s: Cursor, value: unknown): Fail {
  return s.abort("read-back", () => `${show(value)} is not written, so this would be read back as absent`);
}

/** A copy of a node that, in a read-back, leaves a note or compares one. */
export function withAudit(node: Node, role: Role): Node {
  const settlesLater = node.mayBePending && !role.measure;
  const checksValue = (env: Env): boolean => env.readBack === "all" && !!role.keepsValue && node.mayBeAbsent;
  const bind =
    (direction: "read" | "write") =>
    (env: Env): Reader => {
      const run = (direction === "read" ? readerOf(node, env) : writerOf(node, env)) as Writer;
      if (!env.readBack) return run as Reader;
      return (s, ctx, value?: unknown) => {
        const [index, start] = [open(s), s.pos];
        const result = run(s, ctx, value);
        if (result === FAIL || close(s, role, index, start, result)) return FAIL;
        if (direction === "read") return result;
        // A pending value knows its cursor.
        if (settlesLater && (node.choosesOwnValue || (result as { s?: Cursor } | undefined)?.s === s))
          noteUnsettled(s, index);
        return result === undefined &&
          value !== undefined &&
          checksValue(env) &&
          !(settlesLater && node.choosesOwnValue)
          ? dropped(s, value)
          : result;
      };
    };
  const emit =
    CODEGEN &&
    ((g: CodeGenerator, env: Env, value?: Code): Code => {
      if (!env.readBack) return g.child(node, env, value);
      const audit = g.local("audit", g.js`s.audit ??= new ${Audit}()`);
      const [index, start] = [g.local("note", g.js`s.noted++`), g.local("start", g.js`pos`)];
      if (value) g.line`${audit}.notes[${index}] = 0;`;
      else g.line`if (${index} <= ${audit}.wrongAt) ${audit}.wrongAt = -1;`;
      const result = g.child(node, env, value);
      const measure = role.measure ? g.js`${role.measure}(${result})` : g.js`pos - ${start}`;
      const [noted, note] = [
        g.js`${audit}.notes[${index}]`,
        g.js`(${measure}) * 256 + ((s.noted - ${index}) & 255)`,
      ];
      const byCall = (): void =>
        g.line`s.pos = pos; if (${close}(s, ${role}, ${index}, ${start}, ${value && !role.measure ? undefined : result})) ${g.fail()}`;
      if (role.vanishes) byCall();
      else if (value) g.line`${noted} = ${note};`;
      else g.if(g.js`${noted} !== ${note}`, byCall);
      if (value && settlesLater)
        g.line`if (${node.choosesOwnValue || g.js`${result}?.s === s`}) ${noteUnsettled}(s, ${index});`;
      if (value && checksValue(env) && !(settlesLater && node.choosesOwnValue))
        g.failIf(g.js`${result} === undefined && ${value} !== undefined`, g.js`${dropped}(s, ${value})`);
      return result;
    });
  return copyNode(node, {
    anyUnit: true,
    inBits: undefined,
    read: bind("read"),
    write: bind("write"),
    emit: emit && { ...node.emit, read: emit, write: emit },
  });
}

/**
 * Audits a codec that a user's function runs, apart from what is around it. A parse is held to the notes only if the
 * same codec was built at the same place.
 */
export function runAudited(s: Cursor, node: Node, run: () => unknown): unknown {
  const [{ audit = new Audit(), noted, pos }, own] = [s, new Audit()];
  const place = `${noted} ${pos - s.origin}`;
  const [built, notes] = audit.inside?.get(place) ?? [];
  if (s.mode === "parse" && built === node) own.notes = notes as number[];
  audit.inside ??= new Map();
  own.inside = audit.inside;
  Object.assign(s, { audit: own, noted: 0 });
  const result = run();
  const differs = built === node && own.wrongAt >= 0 && own.wrongAt < s.noted;
  Object.assign(s, { audit, noted });
  if (s.mode === "build") audit.inside.set(place, [node, own.notes]);
  if (result === FAIL || s.mode === "build" || !differs) return result;
  return s.abort("read-back", `this would be read back as ${show(result)}`, pos, { found: result });
}

const made: WeakMap<Node, Map<Role, Node>> = /* @__PURE__ */ new WeakMap();

/** Whether the size of a node follows from what is checked anyway: its own bytes, its count, or the notes of its fields. */
function hasSureSize({ fixedWidth, selfDelimiting, countedBy, layout, min }: Node): boolean {
  // A struct that may end early has no least size.
  return fixedWidth || selfDelimiting || !!countedBy?.certain || (!!layout && min > 0);
}

/** The node that a container is to run in place of a child. `like` is the child as it was declared. */
export function audited(node: Node, env: Env, role: Role, like = node): Node {
  if (!env.readBack || (role.keepsValue && !like.mayBeAbsent && hasSureSize(like))) return node;
  const known = made.get(node) ?? new Map<Role, Node>();
  made.set(node, known.set(role, known.get(role) ?? withAudit(node, role)));
  return known.get(role) as Node;
}

const branches: Role[] = [];

/** The role of a choice's alternative. */
export function branchRole(index: number): Role {
  branches[index] ??= { measure: () => index };
  return branches[index];
}
