// Ranges as BullMQ jobs. A job changes nothing and only returns its totals, so one that is run again, because its
// worker died, still counts once.
import { Queue, QueueEvents, Worker } from "bullmq";
import { Redis } from "ioredis";
import { type Range, type Totals, totalsOf } from "./totals.ts";

const QUEUE = "log-ranges";

/** Connects, or fails at once. Later the client reconnects by itself. */
async function connectTo(url: string): Promise<Redis> {
  const redis = new Redis(url, { maxRetriesPerRequest: null, lazyConnect: true });
  let cause: unknown;
  redis.on("error", (error) => {
    cause = error;
  });
  await redis.connect().catch((error) => {
    redis.disconnect();
    throw cause ?? error;
  });
  return redis;
}

/** Queues the ranges, and waits for workers to count them all. */
export async function countOnQueue(ranges: readonly Range[], url: string): Promise<Totals[]> {
  const connection = await connectTo(url);
  const queue = new Queue<Range, Totals>(QUEUE, { connection });
  const events = new QueueEvents(QUEUE, { connection });
  // Each job that is waited for adds listeners.
  for (const emitter of [queue, events]) emitter.setMaxListeners(0);
  try {
    await events.waitUntilReady();
    const day = { age: 24 * 60 * 60 };
    const opts = { attempts: 3, removeOnComplete: day, removeOnFail: day };
    const jobs = await queue.addBulk(ranges.map((data) => ({ name: "count", data, opts })));
    return await Promise.all(jobs.map((job) => job.waitUntilFinished(events)));
  } finally {
    await Promise.all([queue.close(), events.close()]);
    connection.disconnect();
  }
}

/** Counts queued ranges for ever. The range of a worker that is silent for `patience` milliseconds goes to another. */
export async function serveQueue(url: string, patience: number): Promise<void> {
  const connection = await connectTo(url);
  const options = { connection, lockDuration: patience, stalledInterval: patience, maxStalledCount: 5 };
  new Worker<Range, Totals>(QUEUE, ({ data }) => totalsOf(data), options)
    .on("active", ({ data }) => console.log(`counting bytes ${data.start} to ${data.end}`))
    .on("error", (error) => console.error(error.message));
}
