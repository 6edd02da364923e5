import { getSystemErrorMap } from "node:util";
import type { Format } from "./format.ts";

/** Something wrong with the user's file. Its message is printed with no stack trace. */
export class Problem extends Error {}

/** Text that cannot drive a terminal. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Cf}]/gu, (char) => `\\u{${char.codePointAt(0)?.toString(16)}}`);
}

/** The failure of a file operation, in plain words. */
export function fileProblem(verb: string, path: string, error: unknown): Problem {
  const { code, errno = 0, message } = error as NodeJS.ErrnoException;
  const reason = code === "EISDIR" ? "it is a folder" : (getSystemErrorMap().get(errno)?.[1] ?? message);
  return new Problem(printable(`Cannot ${verb} ${path}: ${reason}.`));
}

export function withFile<T>(verb: string, path: string, operation: () => T): T {
  try {
    return operation();
  } catch (error) {
    throw fileProblem(verb, path, error);
  }
}

export function unsound(path: string, { name }: Format, { message }: Error): Problem {
  return new Problem(`${printable(path)} is not a sound ${name} file: ${message}`);
}

export function noPage({ traceable }: Format): Problem {
  return new Problem(`No page was written: the limit for this format is ${traceable / 2 ** 20} MiB.`);
}
