import { readFileSync, statSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import { CodecError } from "@cp/core";
import { explain, explainHtml } from "@cp/core/debug";
import { count, type Format, type Reading } from "./format.ts";
import { KNOWN, recognize } from "./formats.ts";
import { inspectLarge } from "./inspect-large.ts";
import { noPage, Problem, printable, unsound, withFile } from "./problem.ts";

const MOST_ERRORS = 5;

function orError<T>(action: () => T): T | CodecError {
  try {
    return action();
  } catch (error) {
    if (error instanceof CodecError) return error;
    throw error;
  }
}

/** By inode, since links and other spellings of a path reach the same file. */
function isSameFile(path: string, other: string): boolean {
  const [a, b] = [path, other].map((each) => statSync(each, { bigint: true, throwIfNoEntry: false }));
  return !!a && !!b && a.dev === b.dev && a.ino === b.ino;
}

function writePage(format: Format, bytes: Buffer, path: string, out: string): void {
  if (bytes.length > format.traceable) throw noPage(format);
  const page = explainHtml(format.codec, bytes, { title: basename(path) });
  withFile("write", out, () => writeFileSync(out, page));
  console.log(`Wrote ${printable(out)}; open it in a browser.`);
}

function compare(format: Format, reading: Reading, bytes: Buffer): string {
  const rebuilt = orError(reading.rebuild);
  if (rebuilt instanceof CodecError)
    throw new Problem(`It parses, but cannot be rebuilt: ${rebuilt.message}`);
  const size = count(rebuilt.length, "byte");
  if (bytes.equals(rebuilt)) return `Rebuilt ${size}: the same as the file.`;
  let offset = 0;
  while (rebuilt[offset] === bytes[offset]) offset++;
  return `Rebuilt ${size}: they differ from the file, first at byte ${offset}.\n${format.normalizes ?? ""}`.trim();
}

function listErrors(errors: CodecError[]): string {
  const listed = errors.slice(0, MOST_ERRORS).map(({ name, message }) => `${name}: ${message}`);
  if (errors.length > MOST_ERRORS) listed.push(`… and ${errors.length - MOST_ERRORS} more.`);
  return listed.join("\n");
}

/** Parses a file, shows its fields and rebuilds it. With `out`, writes the page too, also for a bad file. */
export async function inspect(path: string, out: string | undefined): Promise<void> {
  if (await inspectLarge(path, out !== undefined)) return;
  const name = printable(path);
  const bytes = withFile("read", path, () => readFileSync(path));
  if (out !== undefined && withFile("write", out, () => isSameFile(path, out)))
    throw new Problem(`The page would overwrite ${name}. Give --html another name.`);
  if (!bytes.length) throw new Problem(`${name} is empty.`);
  const format = recognize(bytes, path);
  if (!format) {
    const start = bytes.toString("hex", 0, 8).replace(/..\B/g, "$& ");
    throw new Problem(`${name} is in no format that the demo knows (${KNOWN}). It starts with ${start}.`);
  }

  const reading = orError(() => format.read(bytes));
  if (bytes.length > format.traceable) console.log("The file is too large to list its fields.\n");
  else console.log(`${explain(format.codec, bytes, { maxItems: 4 })}\n`);
  if (out !== undefined) writePage(format, bytes, path, out);
  if (reading instanceof CodecError) throw unsound(path, format, reading);

  const { summary, errors } = reading;
  console.log(`${name}: ${format.name}, ${count(bytes.length, "byte")}, ${summary}.`);
  console.log(compare(format, reading, bytes));
  if (errors.length)
    throw new Problem(`${name} has ${count(errors.length, "bad line")}:\n${listErrors(errors)}`);
}
