import { createHash } from "node:crypto";
import { linkSync, symlinkSync, truncateSync } from "node:fs";
import { parseFrom } from "@cp/core";
import { beforeAll, describe, expect, it } from "vitest";
import { build, buildError, parse, parseError, utf8 } from "../../test/support/codec.ts";
import { describeCorpus } from "../../test/support/corpus.ts";
import { canUse } from "../../test/support/programs.ts";
import { scratchFolder } from "../../test/support/scratch-folder.ts";
import { filesOf, Member, Tar } from "../src/tar.ts";

const { path, run, save } = scratchFolder();
const hasTar = canUse("tar");

/** All that `tar` says of the members, and all their content. */
function untarred(bytes) {
  const archive = save("judged.tar", bytes);
  const listing = `${run("tar", ["--full-time", "-tvf", archive])}`.replace(/ +/g, " ");
  return { listing: listing.trim().split("\n"), content: run("tar", ["-xOf", archive]) };
}

/** An archive is rebuilt as it is, and with its first file two blocks longer, if it has one. */
function expectRebuilt(bytes) {
  const [tar, original] = [parse(Tar, bytes), untarred(bytes)];
  expect(untarred(build(Tar, tar))).toEqual(original);
  const index = tar.members.findIndex(({ type }) => type === "0" || type === "\0");
  if (index < 0) return;
  const [member, more] = [tar.members[index], Buffer.alloc(1000, "+")];
  const members = tar.members.with(index, {
    ...member,
    content: Buffer.concat([more, member.content.get()]),
  });
  const line = filesOf(tar).findIndex(({ content }) => content === member.content);
  const { length } = member.content;
  expect(untarred(build(Tar, { ...tar, members }))).toEqual({
    listing: original.listing.with(line, original.listing[line].replace(` ${length} `, ` ${length + 1000} `)),
    content: Buffer.concat([more, original.content]),
  });
}

describe.skipIf(!hasTar)("with GNU tar", () => {
  const [deep, long] = [`${"folder/".repeat(16)}größe`, "n".repeat(120)];
  const short = ["one", "hard", "soft", "empty", "folder"];
  const tarred = (...args) => new Uint8Array(run("tar", ["--no-recursion", "-cf", "-", ...args]));
  beforeAll(() => {
    for (const name of ["one", deep, long]) save(name, name.repeat(9));
    save("empty", "");
    linkSync(path("one"), path("hard"));
    symlinkSync("one", path("soft"));
    symlinkSync(long, path("far"));
  });

  it.each([
    ["v7", short],
    ["ustar", [...short, deep]],
    ["gnu", [long, ...short, deep, "far"]],
    ["pax", [long, ...short, deep, "far"]],
  ])("reads, rebuilds and edits the %s format", (format, names) => {
    const bytes = tarred(`--format=${format}`, ...names);
    const files = filesOf(parse(Tar, bytes));
    expect(files.map((file) => file.path.replace(/\/$/, ""))).toEqual(names);
    expect(files.map((file) => file.linkPath).filter(Boolean)).toEqual(
      ["one", "one", long].slice(0, 2 + names.includes("far")),
    );
    expect(Buffer.concat(files.map(({ content }) => content.get()))).toEqual(untarred(bytes).content);
    expect(build(Tar, parse(Tar, bytes))).toEqual(bytes);
    expectRebuilt(bytes);
  });

  it("reads and builds base-256 numbers, a negative one too", () => {
    const bytes = tarred("--format=gnu", "--owner=big:3000000", "--mtime=@-5", "one");
    expect(filesOf(parse(Tar, bytes))).toMatchObject([{ uid: 3_000_000, mtime: -5 }]);
    expect(build(Tar, parse(Tar, bytes))).toEqual(bytes);
  });

  it("applies global pax records to every file, and its own to one", () => {
    const bytes = tarred("--format=pax", "--pax-option=uid=77", long, "one");
    expect(filesOf(parse(Tar, bytes))).toMatchObject([
      { path: long, uid: 77 },
      { path: "one", uid: 77 },
    ]);
  });

  it("keeps a sparse file with a long map", () => {
    run("sh", ["-c", "for i in 1 2 3 4 5 6; do echo $i | dd of=holes bs=65536 seek=$i status=none; done"]);
    truncateSync(path("holes"), 2 ** 19);
    const bytes = tarred("--format=gnu", "--sparse", "--hole-detection=raw", "holes", "one");
    const tar = parse(Tar, bytes);
    expect(tar.members).toMatchObject([{ sparse: { realSize: 2 ** 19, isExtended: true } }, { name: "one" }]);
    expect(build(Tar, tar)).toEqual(bytes);
  });

  it("builds an archive from nothing", () => {
    const members = [
      { type: "5", name: "in/", mode: 0o755 },
      { type: "x", name: "pax", records: [{ key: "path", value: long }] },
      { name: "cut", content: utf8("text") },
    ];
    expect(untarred(build(Tar, { members }))).toEqual({
      listing: [
        expect.stringMatching(/^drwxr-xr-x 0\/0 0 .* in\/$/),
        expect.stringMatching(/^-rw-r--r-- 0\/0 4 .* n{120}$/),
      ],
      content: Buffer.from("text"),
    });
  });
});

/** A block with a field changed, and the checksum that POSIX gives it then. */
function patched(block, offset, field) {
  const header = Buffer.from(block).fill(" ", 148, 156);
  header.write(field, offset, "latin1");
  header.write(
    `${header
      .reduce((sum, byte) => sum + byte)
      .toString(8)
      .padStart(6, "0")}\0`,
    148,
  );
  return header;
}

const empty = Member.build({ name: "big", content: new Uint8Array() });
const paxSize = Member.build({ type: "x", name: "pax", records: [{ key: "SIZE", value: "17179869184" }] });
paxSize.set(utf8("size"), 515);

it.each([
  ["base 256", patched(empty, 124, "\x80\0\0\0\0\0\0\x04\0\0\0\0")],
  ["a pax record", Buffer.concat([paxSize, empty])],
])("skips 16 GiB whose size is in %s", async (_, head) => {
  const read = (offset, length) => {
    expect(length).toBeLessThan(4096);
    return Uint8Array.from({ length }, (_, i) => head[offset + i] ?? 0);
  };
  const tar = await parseFrom(Tar, { size: head.length + 2 ** 34 + 1024, read });
  expect(filesOf(tar)).toMatchObject([{ path: "big", content: { offset: head.length, length: 2 ** 34 } }]);
  expect(tar.trailer.length).toBe(1024);
});

describe("refuses", () => {
  const bytes = Member.build({ name: "a", content: utf8("text") });

  it.each([
    [
      "a damaged header",
      bytes.with(0, 0x62),
      { name: "ChecksumError", path: ["members", 0, "checksum"], offset: 148 },
    ],
    [
      "a cut header",
      bytes.subarray(0, 110),
      { code: "end-of-input", path: ["members", 0, "uid"], offset: 108 },
    ],
    [
      "cut content",
      bytes.subarray(0, 514),
      { code: "end-of-input", path: ["members", 0, "content"], offset: 512 },
    ],
    [
      "a number that is none",
      patched(empty, 100, "0000899"),
      { message: expect.stringMatching(/^members.0..mode at byte 100: expected an octal/) },
    ],
    ["a negative size", patched(empty, 124, "\xff".repeat(12)), { path: ["members", 0, "content"] }],
    ["records for no file", paxSize, { message: expect.stringMatching(/describes a file that is missing/) }],
  ])("%s", (_, input, error) => expect(parseError(Tar, input)).toMatchObject(error));

  it("a name that does not fit", () => {
    expect(buildError(Member, { name: "n".repeat(101), content: utf8("") }).path).toEqual(["name"]);
  });
});

describeCorpus("real TAR files", "tar", (corpus) => {
  it("read as Python's tarfile reads them, also from a Blob", async () => {
    const files = Object.entries(corpus.json());
    expect(files).toHaveLength(14);
    for (const [name, { entries, trailerBytes }] of files) {
      const bytes = corpus.read(name);
      const expected = entries.map(({ offset, nameHex, ...entry }) => ({ linkname: "", pax: {}, ...entry }));
      for (const tar of [parse(Tar, bytes), await parseFrom(Tar, new Blob([bytes]), { pageSize: 100 })]) {
        const found = filesOf(tar).map(async ({ path, linkPath, type, content, ...same }) => ({
          ...same,
          // It drops the slash of a folder.
          name: path.replace(/\/$/, ""),
          linkname: linkPath,
          type,
          size: content.length,
          dataOffset: content.offset,
          sha256: /[0\0]/.test(type)
            ? createHash("sha256")
                .update(await content.load())
                .digest("hex")
            : undefined,
        }));
        expect([await Promise.all(found), tar.trailer.length], name).toEqual([expected, trailerBytes]);
      }
    }
  });

  it.skipIf(!hasTar)("are rebuilt and edited so that tar reads the same files", () => {
    for (const name of Object.keys(corpus.json())) expectRebuilt(corpus.read(name));
  });
});
