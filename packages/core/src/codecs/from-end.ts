import { indexOfBytes } from "../base/byte-search.ts";
import { demand, optionsOf } from "../base/demand.ts";
import { SchemaError } from "../base/errors.ts";
import type { Fail, Failure } from "../base/failure.ts";
import { FAIL } from "../base/failure.ts";
import type { Context } from "../base/public-types.ts";
import { plural } from "../base/show.ts";
import { toError } from "../base/to-error.ts";
import { misplaced } from "../combinators/empty-node.ts";
import { attempting } from "../engine/attempt.ts";
import { audited } from "../engine/audit.ts";
import type { Role } from "../engine/audit-notes.ts";
import { readerOf, writerOf } from "../engine/bind.ts";
import { codec, nodeOf } from "../engine/codec.ts";
import type { Codec, Outward } from "../engine/codec-types.ts";
import type { Cursor, Reader, Scope, Writer } from "../engine/cursor.ts";
import { withoutExtent } from "../engine/dependencies.ts";
import type { Env } from "../engine/env.ts";
import { envWith, inRegion, PLAIN, TARGET, unaudited, unhooked } from "../engine/env.ts";
import { nested } from "../engine/nested.ts";
import type { Node } from "../engine/node.ts";
import { CHANGE_FIELDS, TARGETS, wrapper } from "../engine/node.ts";
import { chargeFor, leftOver, needEarlier, needRest, readRegion, slackOf } from "../engine/region.ts";
import { SizeCursor } from "../engine/size-cursor.ts";
import type { FooterRegion } from "../references/footers.ts";
import { Footers, withFooters } from "../references/footers.ts";
import { isCount } from "../references/length.ts";
import { placerOf } from "../references/placer.ts";
import { SCOPING } from "../struct/scoping.ts";
import { sizeScope } from "../struct/size-scope.ts";

const LATER_FIT: Role = { doubt: ", as a later place in it would be taken for its start" };

/** A probe that has fitted fails all the same, to have its effects taken back. */
const FITS = "fits";

/** The size of a footer, whatever it points to, if that is always the same. */
function footerSize(inner: Node, env: Env): number | undefined {
  const s = Object.assign(new SizeCursor(), { skipsTargets: true });
  return inner.size(s, sizeScope(s), env) === FAIL ? undefined : s.pos;
}

/** Gives where the footer starts, which is from `first` to `last`. The cursor's region ends where it must. */
type Search = (s: Cursor, ctx: Scope, first: number, last: number) => number | Fail;

function searchOf(inner: Node, outer: Env): Search {
  const env = unaudited(unhooked(outer));
  const proberIn = (probing: boolean): Writer => {
    const read = readerOf(inner, envWith(env, { probing }));
    const probe: Reader = (s, ctx) =>
      read(s, ctx) === FAIL ? FAIL : s.pos < s.end ? leftOver(s) : s.fail("mismatch", FITS);
    return attempting(probe, inner, env, true);
  };
  const [probe, leading] = [proberIn(true), inner.leadingBytes(env)];
  let follow: Writer | undefined;
  const fits = (s: Cursor, ctx: Scope): boolean | Fail => {
    const { pos, end, region } = s;
    let result = probe(s, ctx, undefined);
    // What looks at a target has found nothing there, so only a full parse can tell.
    if (inner.placesTargets && /^(callback|name|check|checksum|no-case)$/.test(s.failure.code)) {
      Object.assign(s, { pos, end, region });
      follow ??= proberIn(false);
      result = follow(s, ctx, undefined);
    }
    if (result === FAIL && s.failure.code !== "checksum") return FAIL;
    Object.assign(s, { end, region });
    return s.failure.problem === FITS;
  };
  return (s, ctx, first, last) => {
    let nearest: Failure | undefined;
    let [bytes, from] = s.load ? [undefined, s.end] : [s.bytes, 0];
    for (let start = last; start >= first; start--) {
      if (s.load && start < from) {
        from = Math.max(first, start - Math.max(s.end - start, 256));
        const loaded = s.load(from, s.end);
        if (loaded === FAIL) return FAIL;
        bytes = loaded;
      }
      if (leading?.length && bytes?.[start - from] !== leading[0]) continue;
      s.pos = start;
      const found = --s.steps < 0 ? s.exceed("steps") : fits(s, ctx);
      if (found) return found === FAIL ? FAIL : start;
      if (leading?.length && s.failure.offset >= start - s.origin + leading.length) nearest ??= s.failure;
    }
    chargeFor(s, last - first);
    const hint = nearest
      ? `; the nearest fails at ${toError({ ...nearest, path: undefined }).message.replace(/^at /, "")}`
      : "";
    return s.fail("mismatch", `nothing in the last ${plural(s.end - first)} fits to the end${hint}`, first);
  };
}

const NO_SIZE = "fromEnd needs a codec of fixed size, or the option within";

function footerReader(inner: Node, within: number | undefined, env: Env): Reader {
  const inside = inRegion(env, true);
  const size = footerSize(inner, env);
  if (size === undefined && within === undefined) return misplaced(NO_SIZE).read(env);
  const search = size === undefined && searchOf(inner, inside);
  const bare = readerOf(audited(inner, env, LATER_FIT), inside);
  const read = env.hook?.(bare, inner, TARGET) ?? bare;
  const readAll: Reader = (s, ctx) => readRegion(s, ctx, read, s.end - s.pos, true);
  return (s, ctx) => {
    const [{ pos, end, region, separatorDue }, slack] = [s, slackOf(s)];
    const owner = env.footers ? (s.footerRegion as FooterRegion | undefined) : undefined;
    const floor = owner?.start ?? (s.source ? s.origin : Math.max(s.origin, 0));
    [s.end, s.region] = owner ? [owner.end, region] : [s.inputEnd, 0];
    if (s.open) return needRest(s);
    const [least, left] = [size ?? inner.min, s.end - floor];
    if (least > left)
      return s.needMoreInput(least - left, `expected ${plural(least)} at the end, found ${left}`);
    const first = s.end - Math.min(size ?? (within as number), left);
    if (first < 0) return needEarlier(s, first);
    s.region++;
    const start = search ? search(s, ctx, first, s.end - least) : first;
    if (start === FAIL) return FAIL;
    s.pos = start;
    const value = nested(s, ctx, readAll);
    if (value === FAIL) return FAIL;
    if (owner) owner.footerAt = Math.min(owner.footerAt, start);
    else s.reach = Math.max(s.reach, s.pos);
    Object.assign(s, { pos, end, region, separatorDue }, slack);
    return value;
  };
}

function footerWriter(inner: Node, within: number | undefined, env: Env): Writer {
  const searched = footerSize(inner, env) === undefined;
  if (searched && within === undefined) return misplaced(NO_SIZE).write(env);
  const write = writerOf(audited(inner, env, LATER_FIT), inRegion(env, true));
  const leading = inner.leadingBytes(env);
  const checked: Writer = (s, ctx, value) => {
    const start = s.pos;
    const written = write(s, ctx, value);
    if (written === FAIL || !searched) return written;
    if (s.pos - start > (within as number))
      return s.refuse(`at most ${plural(within as number)}, as within says`, s.pos - start, "length", start);
    s.inDoubt ||= !leading?.length || indexOfBytes(s.bytes, leading, start + 1, s.pos) >= 0;
    return written;
  };
  return (s, ctx, value) => {
    const { separatorDue } = s;
    const placer = placerOf(s);
    const own = env.footers && (s.footerRegion as FooterRegion | undefined)?.footers;
    if (!own) placer.footers ??= new Footers();
    const written = (own || (placer.footers as Footers)).write(s, ctx, checked, value);
    s.separatorDue = separatorDue;
    return written;
  };
}

function fromEndNode(inner: Node, within: number | undefined): Node {
  return wrapper(
    inner,
    {
      defersWork: SCOPING,
      placesTargets: true,
      footer: withFooters,
      mayBeOmitted: true,
      readsElsewhere: true,
      isLineEnd: false,
      openEnd: undefined,
      inBits: () => misplaced("fromEnd cannot be used inside bitwise"),
      allowedRewrites: CHANGE_FIELDS | TARGETS,
      mapChildren: (change) => fromEndNode(change(inner), within),
      read: (env) => footerReader(inner, within, env),
      write: (env) => footerWriter(inner, within, env),
      size(cursor, ctx, env) {
        const s = cursor as SizeCursor;
        const { pos } = s;
        if (s.skipsTargets) return undefined;
        if (s.footerRegion) return s.fail("size", "the size depends on which footer is the longest");
        s.footerRegion = inner;
        s.layer++;
        const result = inner.size(s, ctx, env);
        s.layer--;
        s.trailingSize += s.pos - pos;
        s.pos = pos;
        return result;
      },
    },
    [withoutExtent(inner)],
  );
}

/** Options of `fromEnd`. */
export interface FromEndOptions {
  /** A codec of no fixed size is looked for in this many bytes at the end. */
  within?: number;
}

/**
 * A codec as the last bytes of the input or region. The cursor stays, and it is built after everything else.
 * @example struct({ footer: fromEnd(struct([{ size: uint16 }, "END"])), data: bytes("footer.size") });
 */
export function fromEnd<O, I, M extends string, T extends string, C = Context, S = unknown>(
  footer: Codec<O, I, M, T, NoInfer<C>, S>,
  options: FromEndOptions = {},
): Codec<O, I, M, Outward<T>, C, S> {
  const { within } = optionsOf(options, "within");
  demand(within === undefined || isCount(within), "a whole number of bytes as within", within);
  const inner = nodeOf(footer);
  // What a callback or a `lazy` chooses cannot be asked yet.
  const isKnown = !inner.usesContext && !inner.references.length;
  if (within === undefined && isKnown && footerSize(inner, PLAIN) === undefined)
    throw new SchemaError(NO_SIZE);
  return codec(fromEndNode(inner, within));
}
