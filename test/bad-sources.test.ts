import { beforeAll, expect, it } from "vitest";
import { scratchFolder } from "./support/scratch-folder.ts";

const { bundle, path, run } = scratchFolder();
let outcomes = {};

beforeAll(async () => {
  await bundle("test/support/bad-sources.ts", "main.mjs");
  outcomes = JSON.parse(run(process.execPath, ["--max-old-space-size=512", "main.mjs", path(".")]));
}, 120_000);

const TOO_DEEP = ["LimitError", /next at byte \d+: .* raise limits.depth$/];
const NO_FOOTER = ["ParseError", /^end at byte \d+: nothing in the last 65557 bytes fits to the end$/];
const fromSource = (problem) => ["CodecError", new RegExp(`^members at byte 2147484672: ${problem}`)];

const EXPECTED = {
  "a pointer to itself": TOO_DEEP,
  "a loop across the file": TOO_DEEP,
  "a loop in a list": ["LimitError", /^\[\d+\].next at byte \d: .* raise limits.steps$/],
  "a loop in deferred content": TOO_DEEP,
  "pointers that double the work": ["LimitError", /^left.* raise limits.steps$/],
  "a pointer past the end": ["EndOfInputError", /^far at byte 0: the offset 140737488355328 is past the end/],
  "a pointer out of an origin": [
    "EndOfInputError",
    /^part.p at byte 0: the offset 9 is past the end of the 8 bytes/,
  ],
  "a count beyond the file": ["EndOfInputError", /^list at byte 4: expected 4294967295 items/],
  "a count that the file could hold": ["ParseError", /^\[0\] at byte 4: expected "item"/],
  "a missing footer": NO_FOOTER,
  "footers that lead nowhere": ["ParseError", /^end.entries\[0\] at byte \d+: expected "PK\\x01\\x02"/],
  "a ZIP without its end": NO_FOOTER,
  "a ZIP without its first 4 GiB": [
    "EndOfInputError",
    /^end.entries at byte \d+: the offset \d+ is past the end/,
  ],
  "a cut TAR": [
    "EndOfInputError",
    /^members\[0\].content at byte 512: expected 1073741824 bytes, found 536870912/,
  ],
  "a file that shrinks": fromSource("expected the source to give 512 bytes, found 0"),
  "a read that throws": fromSource("the source could not be read: .*JSON"),
  "a read that rejects": fromSource("the source could not be read: no disk"),
  "a read of too few bytes": fromSource("expected the source to give 512 bytes, found 7"),
  "a read of no bytes at all": fromSource("expected the source to give 512 bytes, found undefined"),
  "an abort": ["AbortError", /aborted/],
  "a load after closing": ["CodecError", /^at byte 1073742848: the source could not be read/],
  "a folder": ["CodecError", /is not a regular file/],
};

it("has an expectation for each case", () => expect(Object.keys(outcomes)).toEqual(Object.keys(EXPECTED)));

it.each(Object.entries(EXPECTED))(
  "%s: an error, with little read and no file left open",
  (title, [name, message]) => {
    const [plain, compiled] = outcomes[title];
    for (const outcome of [plain, compiled]) {
      expect(outcome).toMatchObject({ name, message: expect.stringMatching(message), leftOpen: 0 });
      expect(outcome.loaded).toBeLessThan(100_000);
    }
  },
);
