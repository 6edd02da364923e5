// `npm run demo`: a short tour, or a look inside a file of your own.
import { parseArgs } from "node:util";
import { configure, SchemaError } from "@cp/core";
import { KNOWN } from "./demo/formats.ts";
import { inspect } from "./demo/inspect.ts";
import { Problem, printable } from "./demo/problem.ts";
import { tour } from "./demo/tour.ts";

const USAGE = `Usage: npm run demo                      build and parse a text frame and a binary file
       npm run demo -- FILE              parse FILE, show its fields, and rebuild it
       npm run demo -- FILE --html OUT   also write a page to explore it in
FILE is one of: ${KNOWN}.`;

function readArguments(): { file?: string; html?: string; help?: boolean } {
  try {
    const { values, positionals } = parseArgs({
      options: { html: { type: "string" }, help: { type: "boolean", short: "h" } },
      allowPositionals: true,
    });
    if (positionals.length > 1) throw new Error("Give one file at a time.");
    if (values.html !== undefined && !positionals.length) throw new Error("--html OUT needs a FILE to show.");
    return { ...values, file: positionals[0] };
  } catch (error) {
    const [reason] = (error as Error).message.split(/(?<=\.) |\n/);
    console.error(`${printable(reason)}\n${USAGE}`);
    return process.exit(2);
  }
}

// A reader such as `head` may stop early.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
});

// One small file would not make a codec busy enough to be compiled, as it would be in a program that reads many.
try {
  configure({ compile: "always" });
} catch (error) {
  if (!(error instanceof SchemaError)) throw error;
}

const { file, html, help } = readArguments();
try {
  if (help) console.log(USAGE);
  else if (file === undefined) tour();
  else await inspect(file, html);
} catch (error) {
  if (!(error instanceof Problem)) throw error;
  console.error(error.message);
  process.exitCode = 1;
}
