// What is counted in an access log, and how one range of its bytes is counted.
import { stat } from "node:fs/promises";
import { int, struct, text } from "@cp/str";
import { decodeFile } from "@cp/str/node";

/** `2024-05-01T12:00:00Z GET /index.html 200 5120` */
export const Entry = struct([
  struct({ time: text(), method: text(), path: text(), status: int("03d"), size: int() }, { separator: " " }),
  "\n",
]);

/** The lines of a file that start from `start` up to `end`. */
export interface Range {
  path: string;
  start: number;
  end: number;
}

export interface Totals {
  requests: number;
  bytesServed: number;
  byStatus: Record<string, number>;
  /** In lines that are no entries. */
  bytesSkipped: number;
}

const noTotals = (): Totals => ({ requests: 0, bytesServed: 0, byStatus: {}, bytesSkipped: 0 });

/** Cuts a file anywhere, without reading it. */
export async function rangesOf(path: string, rangeSize: number): Promise<Range[]> {
  const { size } = await stat(path);
  return Array.from({ length: Math.ceil(size / rangeSize) }, (_, i) => ({
    path,
    start: i * rangeSize,
    end: Math.min((i + 1) * rangeSize, size),
  }));
}

export async function totalsOf({ path, start, end }: Range): Promise<Totals> {
  const totals = noTotals();
  const entries = decodeFile(Entry, path, {
    start,
    end,
    resync: { after: "\n" },
    onSkip({ length }): void {
      totals.bytesSkipped += length;
    },
  });
  for await (const { status, size } of entries) {
    totals.requests++;
    totals.bytesServed += size;
    totals.byStatus[status] = (totals.byStatus[status] ?? 0) + 1;
  }
  return totals;
}

export function sumOf(parts: readonly Totals[]): Totals {
  const sum = noTotals();
  for (const { requests, bytesServed, byStatus, bytesSkipped } of parts) {
    sum.requests += requests;
    sum.bytesServed += bytesServed;
    sum.bytesSkipped += bytesSkipped;
    for (const [status, count] of Object.entries(byStatus))
      sum.byStatus[status] = (sum.byStatus[status] ?? 0) + count;
  }
  return sum;
}
