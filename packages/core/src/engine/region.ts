import { indexOfBytes } from "../base/byte-search.ts";
import { FAIL, type Fail } from "../base/failure.ts";
import { plural } from "../base/show.ts";
import type { Code } from "./code.ts";
import type { CodeGenerator } from "./code-generator.ts";
import type { Cursor, Reader, Scope } from "./cursor.ts";

/** Fails because the cursor has not reached the end of its region. */
export function leftOver(s: Cursor): Fail {
  const [left, { unit }] = [s.end - s.pos, s];
  return s.fail("trailing", () => `${plural(left, unit)} left over`);
}

/** Says that whatever lies between the cursor and the end of its region is not left over. */
export function markSlack(s: Cursor, isPool = false): undefined {
  const before = s.undo && slackOf(s);
  s.undo?.push(() => Object.assign(s, before));
  s.slackIsPool = isPool;
  s.slackAt = s.pos;
  s.slackEnd = s.end;
}

type Slack = Pick<Cursor, "slackAt" | "slackEnd" | "slackIsPool">;

/** What `markSlack` has said, to be assigned to the cursor when it comes back from elsewhere. */
export function slackOf({ slackAt, slackEnd, slackIsPool }: Cursor): Slack {
  return { slackAt, slackEnd, slackIsPool };
}

export function hasSlack(s: Cursor): boolean {
  return s.slackAt === s.pos && s.slackEnd === s.end;
}

/** Fails because all the rest of an input is wanted, which is still open. */
export function needRest(s: Cursor): Fail {
  return s.needMoreInput(s.source?.missing || 1);
}

/** Fails because `position`, which is negative, lies before the part of a source that is in sight. */
export function needEarlier(s: Cursor, position: number): Fail {
  s.needMoreInput(position);
  s.failure.fatal = s.failure.awaitsInput = true;
  return FAIL;
}

/** What is added to a failure's offset to give that in the stream or the input, if there is anything. */
export function frameOffsetOf({ progress, originOffset }: Cursor): number | undefined {
  return progress || originOffset ? (progress?.offset ?? 0) + originOffset : undefined;
}

/** How many of `wanted` stand at `pos`, before the first that differs or the end. */
export function matchedBytes(s: Cursor, pos: number, wanted: Uint8Array): number {
  const { bytes } = s;
  const most = Math.min(wanted.length, s.end - pos);
  let count = 0;
  while (count < most && bytes[pos + count] === wanted[count]) count++;
  return count;
}

/** Reads with only the next `size` bytes in sight, and moves past them. With `exact`, all must be read. */
export function readRegion(s: Cursor, ctx: Scope, read: Reader, size: number, exact: boolean): unknown {
  const { end, region } = s;
  const stop = s.pos + size;
  if (stop > end) return s.short(size);
  s.end = stop;
  s.region = region + 1;
  const value = read(s, ctx);
  if (value === FAIL) return FAIL;
  if (exact && s.pos < stop && !hasSlack(s)) return leftOver(s);
  s.end = end;
  s.region = region;
  s.pos = stop;
  return value;
}

/** `readRegion` in generated code. `size` bytes must be known to be there. */
export function emitRegion(g: CodeGenerator, size: Code, exact: boolean, read: () => Code): Code {
  const [end, region] = [g.local("outerEnd", g.js`s.end`), g.local("region", g.js`s.region`)];
  const stop = g.local("regionEnd", g.js`pos + ${size}`);
  g.line`s.end = ${stop}; s.region = ${region} + 1;`;
  const value = read();
  if (exact)
    g.failIf(g.js`pos < ${stop} && (s.slackAt !== pos || s.slackEnd !== ${stop})`, g.js`${leftOver}(s)`);
  g.line`s.end = ${end}; s.region = ${region}; pos = ${stop};`;
  return value;
}

/** Reads from other bytes, as if they were the whole input, and comes back. All of them must be read. */
export function readLayer(s: Cursor, ctx: Scope, read: Reader, content: Uint8Array): unknown {
  const { bytes, pos, end, inputEnd, origin, region, reach, stringEncoding, progress, source, originOffset } =
    s;
  const { slackAt, slackEnd, slackIsPool } = s;
  s.bytes = content;
  s.pos = s.origin = s.region = s.reach = s.originOffset = 0;
  s.slackAt = -1;
  s.end = s.inputEnd = content.length;
  s.stringEncoding = s.progress = s.source = undefined;
  s.layer++;
  let value = read(s, ctx);
  s.pos = hasSlack(s) ? s.end : Math.max(s.pos, s.reach);
  if (value !== FAIL && s.pos < content.length) value = leftOver(s);
  if (value === FAIL) s.failure.region = region + 1;
  s.layer--;
  s.bytes = bytes;
  s.pos = pos;
  s.end = end;
  s.inputEnd = inputEnd;
  s.origin = origin;
  s.region = region;
  s.reach = reach;
  s.stringEncoding = stringEncoding;
  s.progress = progress;
  s.source = source;
  s.originOffset = originOffset;
  s.slackAt = slackAt;
  s.slackEnd = slackEnd;
  s.slackIsPool = slackIsPool;
  return value;
}

/** `readLayer` in generated code, for a codec that neither jumps nor records places. `onFailure` follows the return. */
export function emitLayer(g: CodeGenerator, content: Code, read: () => Code, onFailure: () => void): Code {
  const size = g.js`${content}.length`;
  const changes: [Code, unknown][] = [
    [g.js`s.end`, size],
    [g.js`s.inputEnd`, size],
    [g.js`s.origin`, 0],
    [g.js`s.region`, 0],
    [g.js`s.slackAt`, -1],
    [g.js`s.stringEncoding`, undefined],
    [g.js`s.progress`, undefined],
  ];
  const [outer, back, value] = [g.local("outerBytes", g.js`bytes`), g.local("back", g.js`pos`), g.value()];
  const saved = changes.map(([member]) => g.local("saved", member));
  const set = (bytes: Code, pos: unknown, values: readonly unknown[]): void =>
    g.line`s.bytes = bytes = ${bytes}; pos = ${pos}; ${g.list(
      changes.map(([member], i) => g.js`${member} = ${values[i]};`),
      g.js` `,
    )}`;
  set(
    content,
    0,
    changes.map(([, inside]) => inside),
  );
  g.catching(
    () => {
      g.line`${value} = ${read()};`;
      g.failIf(g.js`pos < ${size}`, g.js`${leftOver}(s)`);
    },
    () => {
      set(outer, back, saved);
      g.line`s.failure.region = s.region + 1;`;
      onFailure();
    },
  );
  set(outer, back, saved);
  return value;
}

/** Where the delimiter stands after the cursor. In a stream, the search goes on from where it last ran dry. */
export function findDelimiter(s: Cursor, delimiter: Uint8Array, shown: string, step = 1): number | Fail {
  const { pos, end, steps } = s;
  const found = indexOfBytes(s.bytes, delimiter, s.progress?.resume(s, delimiter)?.pos ?? pos, end, step);
  if (found < 0 && s.open) {
    const searched = Math.max(end - pos - delimiter.length + 1, 0);
    s.progress?.suspend(s, delimiter, pos, steps, { pos: pos + Math.ceil(searched / step) * step, steps });
  }
  chargeFor(s, (found < 0 ? end : found) - pos);
  return found < 0 ? s.needMoreInput(1, () => `expected ${shown} after this, found the end`) : found;
}

/** Counts bytes that were looked through or copied as steps, since backing off or jumping could repeat that without end. */
export function chargeFor(s: Cursor, size: number): void {
  s.steps -= size >>> 6;
}

/** Moves to the end of the input or region, if from `pos` on there are only `spareBytes`. */
export function passSpare(s: Cursor, pos: number, spareBytes: Uint8Array): boolean {
  if (s.bits) return false;
  let stop = pos;
  while (stop < s.end && spareBytes[s.bytes[stop]]) stop++;
  if (stop < s.end || s.open) return false;
  s.pos = stop;
  return true;
}
