// Ranges on the worker threads of one machine.
import { once } from "node:events";
import { availableParallelism } from "node:os";
import { type MessagePort, Worker } from "node:worker_threads";
import { type Range, type Totals, totalsOf } from "./totals.ts";

/** Each thread runs `program`, which must call `serveParent`, and takes a new range whenever it is free. */
export async function countOnThreads(ranges: readonly Range[], program: URL): Promise<Totals[]> {
  const threads = Array.from(
    { length: Math.min(availableParallelism(), ranges.length) },
    () => new Worker(program),
  );
  const waiting = ranges.values();
  const results: Totals[] = [];
  const keepBusy = async (thread: Worker): Promise<void> => {
    for (const range of waiting) {
      thread.postMessage(range);
      const [totals] = await once(thread, "message");
      results.push(totals);
    }
  };
  try {
    await Promise.all(threads.map(keepBusy));
    return results;
  } finally {
    await Promise.all(threads.map((thread) => thread.terminate()));
  }
}

/** A failure ends the thread, and reaches the parent as its `error` event. */
export function serveParent(parent: MessagePort): void {
  parent.on("message", async (range: Range) => parent.postMessage(await totalsOf(range)));
}
