import { batchEntry, HAND, type Lineup, OURS } from "../harness/two-way.ts";

interface Pair<Value> {
  parse(file: Uint8Array): Value;
  build(value: Value): unknown;
}

/** Our codec and a hand-written one, which must give the same values and build the very files that they parsed. */
export function againstHand<Ours, Hand>(files: Uint8Array[], ours: Pair<Ours>, hand: Pair<Hand>): Lineup {
  // The race keeps parsed values. Were they the first that V8 saw, it might put all later ones of either side
  // straight into its old generation, which makes that side several times slower.
  for (let round = 0; round < 30; round++) {
    for (const file of files) for (const side of [ours, hand]) side.parse(file);
  }
  return {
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
  };
}
