import { batchEntry, HAND, type Lineup, OURS } from "../harness/two-way.ts";

interface FileCodec<T> {
  parse(file: Uint8Array): T;
  build(value: T): Uint8Array;
}

/** A schema against hand-written code. Both must build the very files that they parsed. */
export function fileLineup<A, B>(ours: FileCodec<A>, hand: FileCodec<B>): (files: Uint8Array[]) => Lineup {
  return (files) => ({
    entries: [
      batchEntry(
        OURS,
        files,
        (file) => ours.parse(file),
        (value) => ours.build(value),
      ),
      batchEntry(HAND, files, hand.parse, hand.build),
    ],
    samples: { values: [files.map((file) => hand.parse(file))], encoded: [files] },
  });
}
