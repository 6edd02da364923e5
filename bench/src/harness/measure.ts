import { deepStrictEqual } from "node:assert";
import { runInThisContext } from "node:vm";

/** One way to do a job. An operation is one call of `run`, on each of `inputs` in turn. */
export interface Contestant<In = unknown, Out = unknown> {
  name: string;
  inputs: readonly In[];
  run(input: In): Out;
  /** Brings a library's own shape of result to the common one. Not timed. */
  normalize?(output: Out): unknown;
  /** What it must give in place of the common outputs, where it keeps less of them or is asked for another form. */
  expected?: readonly unknown[];
}

/** Median nanoseconds per operation, by contestant. */
export type Times = Record<string, number>;

/** How long to measure, in milliseconds. */
export interface Pace {
  /** Untimed running of each contestant before the first round. */
  warmUp: number;
  /** One contestant's turn in one round. */
  turn: number;
  rounds: number;
}

const PACE: Pace = { warmUp: 120, turn: 10, rounds: 21 };

/** A contestant whose `run` and `normalize` are typed from its inputs. */
export function contestant<In, Out>(
  name: string,
  inputs: readonly In[],
  run: (input: In) => Out,
  normalize?: (output: Out) => unknown,
): Contestant {
  return { name, inputs, run, normalize };
}

/** Throws unless the contestant gives what is expected, one output for each of its inputs. */
export function verify(entry: Contestant, common: readonly unknown[]): void {
  const { expected = common } = entry;
  if (expected.length === 0 || entry.inputs.length !== expected.length) {
    throw new Error(
      `${entry.name} has ${entry.inputs.length} inputs for ${expected.length} expected outputs`,
    );
  }
  // All outputs come first, which exposes a contestant that hands out the same buffer twice.
  const outputs = entry.inputs.map((input) => entry.run(input));
  outputs.forEach((output, index) => {
    try {
      deepStrictEqual(plain(entry.normalize ? entry.normalize(output) : output), plain(expected[index]));
    } catch (error) {
      const difference = (error as Error).message.slice(0, 2000);
      throw new Error(`${entry.name} gives a different output for input ${index}: ${difference}`);
    }
  });
}

/** A `Buffer` and a `Uint8Array` of the same bytes count as equal. */
function plain(value: unknown): unknown {
  return value instanceof Uint8Array ? new Uint8Array(value.buffer, value.byteOffset, value.length) : value;
}

/** Times contestants that must all give `expected`. */
export function race(entries: readonly Contestant[], expected: readonly unknown[], pace?: Pace): Times {
  for (const entry of entries) verify(entry, expected);
  const times = time(entries, pace);
  // Code that was compiled or optimised meanwhile is other code than the first check saw.
  for (const entry of entries) verify(entry, expected);
  return times;
}

/** Times contestants in alternating rounds. The caller has verified their outputs. */
export function time(entries: readonly Contestant[], pace: Pace = PACE): Times {
  const lanes = entries.map((entry) => {
    const timer = timerFor(entry);
    return { name: entry.name, timer, count: calibrate(timer, pace), samples: [] as number[] };
  });
  for (let round = 0; round < pace.rounds; round++) {
    // The order flips, so that no contestant always inherits the same neighbour's garbage.
    for (const lane of round % 2 === 0 ? lanes : [...lanes].reverse()) {
      lane.samples.push((lane.timer(lane.count) * 1e6) / lane.count);
    }
  }
  // A shared machine has slow spells. Holding each turn against its own round keeps one contestant's median from
  // falling in such a spell while another's does not.
  const levels = Array.from({ length: pace.rounds }, (_, round) =>
    Math.exp(lanes.reduce((sum, { samples }) => sum + Math.log(samples[round]), 0) / lanes.length),
  );
  return Object.fromEntries(
    lanes.map(({ name, samples }) => [
      name,
      median(samples.map((each, i) => each / levels[i])) * median(levels),
    ]),
  );
}

/** The middle value. */
export function median(values: readonly number[]): number {
  const sorted = [...values].sort((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** Milliseconds taken by `count` operations. */
type Timer = (count: number) => number;

const LOOP = `(function (run, inputs, count, kept) {
  for (let done = 0, next = 0; done < count; done++) {
    kept.output = run(inputs[next]);
    if (++next === inputs.length) next = 0;
  }
})`;
let loops = 0;

/**
 * Closures of one function share their type feedback, so each contestant gets a loop compiled from
 * a source of its own. Unlike `new Function`, `node:vm` is meant to work where `eval` is forbidden.
 */
function timerFor({ run, inputs }: Contestant): Timer {
  const loop = runInThisContext(`${LOOP} // ${loops++}`);
  const kept = { output: undefined };
  return (count) => {
    const start = performance.now();
    loop(run, inputs, count, kept);
    const elapsed = performance.now() - start;
    kept.output = undefined;
    return elapsed;
  };
}

/** Warms a contestant up and finds how many operations fill a turn. */
function calibrate(timer: Timer, { warmUp, turn }: Pace): number {
  let count = 1;
  for (let spent = 0; spent < warmUp; ) {
    const elapsed = timer(count);
    spent += elapsed;
    count = Math.max(1, Math.min(count * 4, Math.round((count * turn) / elapsed)));
  }
  return count;
}
