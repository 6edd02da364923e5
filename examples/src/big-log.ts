// Totals of an access log that is too large for one core, or for one machine. The file is cut into ranges of bytes, and
// each is decoded by itself. Every machine must find the file at the same path.
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { parentPort } from "node:worker_threads";
import { countOnThreads, serveParent } from "./big-log/on-threads.ts";
import { rangesOf, sumOf } from "./big-log/totals.ts";

const USAGE = `Usage:
  big-log FILE [--range-size BYTES]                count on this machine's threads
  big-log FILE --redis URL [--range-size BYTES]    queue the ranges, and wait for workers
  big-log --work --redis URL [--patience MS]       be a worker`;

function positive(option: string, text: string): number {
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw new Error(`expected a whole number above 0 as --${option}, found ${JSON.stringify(text)}`);
}

async function main(): Promise<void> {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      redis: { type: "string" },
      work: { type: "boolean" },
      "range-size": { type: "string", default: `${64 * 2 ** 20}` },
      patience: { type: "string", default: "30000" },
    },
  });
  const { redis, work } = values;
  if (work ? !redis || positionals.length : positionals.length !== 1) throw new Error(USAGE);
  const onQueue = () => import("./big-log/on-queue.ts");
  if (work && redis) return (await onQueue()).serveQueue(redis, positive("patience", values.patience));

  const ranges = await rangesOf(resolve(positionals[0]), positive("range-size", values["range-size"]));
  const parts = redis
    ? await (await onQueue()).countOnQueue(ranges, redis)
    : await countOnThreads(ranges, new URL(import.meta.url));
  console.log(JSON.stringify(sumOf(parts), null, 2));
}

if (parentPort) serveParent(parentPort);
else {
  await main().catch((error: Error) => {
    console.error(error.message);
    process.exitCode = 1;
  });
}
