import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

/** The files of a race, and a sentence that says where they are from. */
export interface Inputs {
  files: Uint8Array[];
  source: string;
}

/** Where a format's files come from. */
export interface Supply {
  /** Its folder in the corpus. */
  folder: string;
  extension: string;
  /** Throws for a broken file. A corpus has some, and a race needs files that parse. */
  check(file: Uint8Array): unknown;
  make(): Uint8Array[];
}

function describe(files: readonly Uint8Array[], kind: string): string {
  const size = files.reduce((sum, file) => sum + file.length, 0);
  return `One operation is ${files.length} ${kind}, ${size.toLocaleString("en-US")} bytes in all`;
}

/** The sound files of the corpus that `CP_CORPUS` names, or made ones where it is not set. */
export function inputsOf({ folder, extension, check, make }: Supply): Inputs {
  const root = process.env.CP_CORPUS;
  if (!root) {
    const files = make();
    return { files, source: `${describe(files, "made files")}. Set CP_CORPUS for real ones.` };
  }
  const all = readdirSync(join(root, folder))
    .filter((name) => name.endsWith(extension))
    .sort()
    .map((name) => new Uint8Array(readFileSync(join(root, folder, name))));
  const files = all.filter((file) => {
    try {
      check(file);
      return true;
    } catch {
      return false;
    }
  });
  if (files.length === 0) throw new Error(`${join(root, folder)} has no sound ${extension} file`);
  const broken = all.length - files.length;
  const note = broken > 0 ? `; ${broken} broken ones are left out` : "";
  return { files, source: `${describe(files, "real files from CP_CORPUS")}${note}.` };
}
