// A program: tries bad input on `parseFrom` in both modes, and prints what came of each. It is given a folder to work in.
import { readdirSync, truncateSync } from "node:fs";
import { join } from "node:path";
import * as b from "@cp/binary";
import { openFile } from "@cp/binary/node";
import { tarFile, zipFile } from "../../bench/src/formats/archives/files.ts";
import { writeSparse } from "../../bench/src/formats/archives/sparse-file.ts";
import { Tar } from "../../examples/src/tar.ts";
import { Zip } from "../../examples/src/zip.ts";

const path = join(process.argv[2], "file");
const HUGE = 5 * 2 ** 30;
const words = (...values) => b.array(b.uint32).build(values);

let loaded = 0;

/** Parses a file of these pieces. `change` may come between it and the parse. */
async function tryFile(codec, pieces, change = (read) => read, options?) {
  writeSparse(path, pieces);
  const file = await openFile(path);
  const read = (offset, length) => {
    loaded += length;
    return file.read(offset, length);
  };
  try {
    return await b.parseFrom(codec, { size: file.size, read: change(read) }, options);
  } finally {
    await file.close();
  }
}

const Link = b.struct({
  next: b.at(
    b.uint32,
    b.lazy(() => Link),
  ),
});
const child = b.at(
  b.uint32,
  b.lazy(() => Tree),
  { null: 0 },
);
const Tree = b.struct({ left: child, right: child });
const Chain = b.repeat(b.struct({ next: b.at(b.uint32, b.pass, { keepPosition: true }) }), {
  until: () => false,
});
const Far = b.struct({ far: b.at(b.uint(48), b.uint8) });
const Confined = b.struct({ part: b.sized(8, b.origin(b.struct({ p: b.at(b.uint32, b.uint8) }))) });
const Late = b.struct({ late: b.deferred(4, Link) });

/** 50 nodes, both pointers of each leading to the next. */
const doubling = words(...Array.from({ length: 100 }, (_, i) => 8 + 8 * (i >> 1)));
const tar = () => tarFile(5, 2 ** 30);
const zip = () => [...zipFile(640, 2 ** 23)];
/** The source goes wrong from the third member of the TAR on. */
const later = (wrong) => (read) => (offset, length) =>
  offset < 2 ** 31 ? read(offset, length) : wrong(read, offset, length);

function aborted() {
  const controller = new AbortController();
  const hang = () => new Promise(() => setTimeout(() => controller.abort()));
  return tryFile(Tar, tar(), later(hang), { signal: controller.signal });
}

const CASES = {
  "a pointer to itself": () => tryFile(Link, [HUGE]),
  "a loop across the file": () => tryFile(Link, [words(2 ** 31), 2 ** 31 - 4, words(0), HUGE]),
  "a loop in a list": () => tryFile(Chain, [words(4, 0), HUGE]),
  "a loop in deferred content": async () => Late.parse(words(0)).late.load(),
  "pointers that double the work": () => tryFile(Tree, [doubling, HUGE]),
  "a pointer past the end": () => tryFile(Far, [words(2 ** 31, 0), HUGE]),
  "a pointer out of an origin": () => tryFile(Confined, [words(9), HUGE]),
  "a count beyond the file": () =>
    tryFile(b.struct({ list: b.array(b.uint32, b.uint32) }), [words(2 ** 32 - 1), HUGE]),
  "a count that the file could hold": () =>
    tryFile(b.array(b.struct(["item", { name: b.cString() }]), b.uint32), [words(2 ** 27), HUGE]),
  "a missing footer": () => tryFile(Zip, [HUGE]),
  "footers that lead nowhere": () => tryFile(Zip, [HUGE, Buffer.alloc(70_000, "PK\x05\x06")]),
  "a ZIP without its end": () => tryFile(Zip, zip().slice(0, -1)),
  "a ZIP without its first 4 GiB": () => tryFile(Zip, zip().slice(5 * 512)),
  "a cut TAR": () => tryFile(Tar, [tar().next().value, 2 ** 29]),
  "a file that shrinks": () =>
    tryFile(Tar, tar(), (read) => {
      truncateSync(path, 2 ** 31);
      return read;
    }),
  "a read that throws": () =>
    tryFile(
      Tar,
      tar(),
      later(() => JSON.parse("{")),
    ),
  "a read that rejects": () =>
    tryFile(
      Tar,
      tar(),
      later(() => Promise.reject(new Error("no disk"))),
    ),
  "a read of too few bytes": () =>
    tryFile(
      Tar,
      tar(),
      later((read, offset) => read(offset, 7)),
    ),
  "a read of no bytes at all": () =>
    tryFile(
      Tar,
      tar(),
      later(() => undefined),
    ),
  "an abort": aborted,
  "a load after closing": async () =>
    (await tryFile(Tar, tar())).members[1].content.stream().getReader().read(),
  "a folder": () => openFile(process.argv[2]),
};

const handles = () => (process.platform === "linux" ? readdirSync("/proc/self/fd").length : 0);
// Node opens some of its own with the first file.
await tryFile(b.uint8, [1]);

const outcomes = {};
for (const compile of ["never", "always"]) {
  b.configure({ compile });
  for (const [title, attempt] of Object.entries(CASES)) {
    const before = handles();
    loaded = 0;
    const { name, code, message } = await attempt().then(
      () => ({}),
      (error) => error,
    );
    outcomes[title] ??= [];
    outcomes[title].push({ name, code, message, loaded, leftOpen: handles() - before });
  }
}
console.log(JSON.stringify(outcomes));
