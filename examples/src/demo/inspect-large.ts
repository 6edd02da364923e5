import { statSync } from "node:fs";
import { inspect } from "node:util";
import { CodecError } from "@cp/core";
import { openFile } from "@cp/core/node";
import { count } from "./format.ts";
import { HEAD, recognize } from "./formats.ts";
import { fileProblem, noPage, printable, unsound, withFile } from "./problem.ts";

/** Shows a large container from the few bytes that describe it. Gives false if the file is to be read whole. */
export async function inspectLarge(path: string, wantsPage: boolean): Promise<boolean> {
  // A pipe can be read only once, and in order.
  if (!withFile("read", path, () => statSync(path)).isFile()) return false;
  const cannotRead = (error: unknown): never => {
    throw fileProblem("read", path, error);
  };
  const file = await openFile(path).catch(cannotRead);
  try {
    const { size } = file;
    const format = recognize(Buffer.from(await file.read(0, Math.min(size, HEAD)).catch(cannotRead)), path);
    if (!format?.open || size <= format.traceable) return false;

    let loaded = 0;
    const read = (offset: number, length: number): Promise<Uint8Array> => {
      loaded += length;
      return file.read(offset, length);
    };
    const { value, summary } = await format.open({ size, read }).catch((error: unknown) => {
      throw error instanceof CodecError ? unsound(path, format, error) : error;
    });
    const fields = inspect(value, { depth: 6, maxArrayLength: 4, maxStringLength: 200, breakLength: 110 });
    console.log(`${fields.split("\n").map(printable).join("\n")}\n`);
    console.log(`${printable(path)}: ${format.name}, ${count(size, "byte")}, ${summary}.`);
    console.log(`Parsing read ${count(loaded, "byte")} of it. A file this large is not rebuilt.`);
    if (wantsPage) throw noPage(format);
    return true;
  } finally {
    await file.close();
  }
}
