import { createHash } from "node:crypto";
import { crc32, deflateRawSync, inflateRawSync } from "node:zlib";
import { parseFrom } from "@cp/core";
import { beforeAll, describe, expect, it } from "vitest";
import { build, buildError, errorOf, parse, parseError, utf8 } from "../../test/support/codec.ts";
import { describeCorpus } from "../../test/support/corpus.ts";
import { canUse } from "../../test/support/programs.ts";
import { scratchFolder } from "../../test/support/scratch-folder.ts";
import { Zip } from "../src/zip.ts";

const { read, run, save } = scratchFolder();
const hasTools = canUse("zip") && canUse("unzip");

const contentOf = ({ method }, { data }) => Buffer.from(method ? inflateRawSync(data) : data);
const contentsOf = ({ end }) =>
  end.entries.map((entry) => contentOf(entry, { data: entry.file.get().data.get() }));

/** An entry with another content. */
const holding = (entry, content) => ({
  ...entry,
  size: content.length,
  crc32: crc32(content),
  file: { ...entry.file?.get(), data: entry.method ? deflateRawSync(content) : content },
});

/** The names and all the content, as `unzip` reads them once it has tested the archive. */
function unzipped(bytes) {
  const path = save("judged.zip", bytes);
  run("unzip", ["-t", path]);
  return { names: `${run("unzip", ["-Z1", path])}`.trim().split("\n"), content: run("unzip", ["-p", path]) };
}

/** An archive is rebuilt as it is, and with a longer first file, another name for the last and a comment. */
function expectRebuilt(bytes) {
  const zip = parse(Zip, bytes);
  const [original, contents] = [unzipped(build(Zip, zip)), contentsOf(zip)];
  expect(original.content).toEqual(Buffer.concat(contents));
  const entries = [...zip.end.entries];
  const index = entries.findIndex(({ name }) => !name.endsWith("/"));
  contents[index] = Buffer.concat([contents[index], utf8("and some more")]);
  entries[index] = { ...holding(entries[index], contents[index]), name: "a/new/and/longer/name" };
  expect(unzipped(build(Zip, { ...zip, end: { ...zip.end, entries, comment: "Edited." } }))).toEqual({
    names: original.names.with(index, "a/new/and/longer/name"),
    content: Buffer.concat(contents),
  });
  return original;
}

const file = (name, text, more?) => holding({ name, method: 0, flags: {}, ...more }, utf8(text));
const small = build(Zip, { end: { entries: [file("a", "one"), file("b", "two")] } });

describe.skipIf(!hasTools)("with Info-ZIP", () => {
  const texts = { "one.txt": "one ".repeat(100), empty: "", "in/größe.txt": "x" };
  const names = Object.keys(texts);
  const expected = { names, content: Buffer.from(Object.values(texts).join("")) };
  const zipped = (name, flags, input?) => run("zip", [...flags, name, ...names], input) && read(name);
  beforeAll(() => {
    for (const name of names) save(name, texts[name]);
  });

  it.each([
    ["deflated files", () => zipped("plain.zip", [])],
    ["stored files and a comment", () => zipped("stored.zip", ["-0", "-X", "-z"], "About PK\x05 this")],
  ])("rebuilds %s byte for byte, and edits them", (_, make) => {
    const bytes = make();
    expect(build(Zip, parse(Zip, bytes))).toEqual(bytes);
    expect(expectRebuilt(bytes)).toEqual(expected);
  });

  it.each([
    ["data descriptors", () => zipped("streamed.zip", ["-fd"])],
    ["ZIP64", () => zipped("64.zip", ["-fz"])],
    ["a stub", () => Buffer.concat([utf8("#!/bin/sh\n"), zipped("after.zip", [])])],
    ["ZIP64 after a stub", () => Buffer.concat([utf8("#!/bin/sh\n"), zipped("after64.zip", ["-fz"])])],
  ])("reads %s, and builds the same files", (_, make) => expect(expectRebuilt(make())).toEqual(expected));

  it("reads the 64-bit descriptor of a file from a pipe", () => {
    expect(`${expectRebuilt(run("zip", ["-", "-"], "piped")).content}`).toBe("piped");
  });

  it("keeps a stub and an encrypted file", () => {
    const stub = utf8("#!/bin/sh\n");
    const built = build(Zip, parse(Zip, Buffer.concat([stub, zipped("secret.zip", ["-P", "word"])])));
    expect(built.subarray(0, stub.length)).toEqual(stub);
    expect(run("unzip", ["-p", "-P", "word", save("secret2.zip", built)])).toEqual(expected.content);
  });

  it("builds an archive from nothing", () => {
    const entries = [file("a", "one"), file("b", "two", { method: 8, flags: { hasDescriptor: true } })];
    expect(unzipped(build(Zip, { end: { entries } }))).toEqual({
      names: ["a", "b"],
      content: Buffer.from("onetwo"),
    });
  });
});

it("lists a source without its files, and loads one", async () => {
  const entries = Array.from({ length: 200 }, (_, i) => file(`${i}`, `${i}`.repeat(10_000)));
  const bytes = Zip.build({ end: { entries } });
  let loaded = 0;
  const read = (offset, length) => {
    loaded += length;
    return bytes.subarray(offset, offset + length);
  };
  const { end } = await parseFrom(Zip, { size: bytes.length, read });
  expect(end.entries.map(({ name }) => name)).toEqual(entries.map(({ name }) => name));
  expect(await (await end.entries[7].file.load()).data.load()).toEqual(utf8("7".repeat(10_000)));
  expect(loaded).toBeLessThan(40_000);
});

describe("refuses", () => {
  it("a cut archive, a wrong count and a split archive", () => {
    expect(parseError(Zip, small.subarray(0, -1))).toMatchObject({ path: expect.arrayContaining(["end"]) });
    expect(parseError(Zip, small.with(-12, 3))).toMatchObject({
      code: "end-of-input",
      path: ["end", "entries"],
    });
    expect(parseError(Zip, small.with(-18, 1)).message).toMatch(/split archive/);
  });

  it("a file that is not where its entry says, once it is asked for", () => {
    const { end } = parse(Zip, small.with(0, 0));
    expect(errorOf(() => end.entries[0].file.get())).toMatchObject({
      path: ["end", "entries", 0, "file"],
      offset: 0,
    });
  });

  it("stored data of another size than its entry gives", () => {
    const entries = [{ ...file("a", "one"), file: { data: utf8("longer") } }];
    expect(buildError(Zip, { end: { entries } }).message).toMatch(/must have the size/);
  });

  it("what would need ZIP64", () => {
    const entries = [{ ...file("a", "", { method: 8 }), size: 2 ** 32 }];
    expect(buildError(Zip, { end: { entries } })).toMatchObject({
      code: "range",
      path: ["end", "entries", 0, "size"],
    });
  });
});

describeCorpus("real ZIP files", "zip", (corpus) => {
  const extraHex = ({ id, data }) =>
    Buffer.concat([new Uint8Array(Uint16Array.of(id, data.length).buffer), data]).toString("hex");

  it("read as Python's zipfile reads them, also from a Blob", async () => {
    const files = Object.entries(corpus.json());
    expect(files).toHaveLength(14);
    for (const [name, { comment, entries }] of files) {
      const bytes = corpus.read(name);
      const expected = entries.map(({ nameHex, flags, ...entry }) => ({
        ...entry,
        hasDescriptor: !!(flags & 8),
        utf8: !!(flags & 0x800),
      }));
      for (const { end } of [parse(Zip, bytes), await parseFrom(Zip, new Blob([bytes]), { pageSize: 16 })]) {
        const found = end.entries.map(async (entry) => ({
          name: entry.name,
          size: entry.size,
          compressedSize: entry.compressedSize,
          crc: entry.crc32,
          method: entry.method,
          hasDescriptor: entry.flags.hasDescriptor,
          utf8: entry.flags.utf8,
          headerOffset: entry.offset,
          centralExtraHex: entry.extra.map(extraHex).join(""),
          comment: entry.comment,
          sha256: createHash("sha256")
            .update(contentOf(entry, { data: await (await entry.file.load()).data.load() }))
            .digest("hex"),
        }));
        expect([end.comment, await Promise.all(found)], name).toEqual([comment, expected]);
      }
    }
  });

  it.skipIf(!hasTools)("are rebuilt and edited so that unzip reads the same files", () => {
    for (const [name, { entries }] of Object.entries(corpus.json())) {
      const bytes = corpus.read(name);
      // unzip refuses any archive with no files.
      if (!entries.length) expect(build(Zip, parse(Zip, bytes))).toEqual(bytes);
      else expect(expectRebuilt(bytes).names, name).toHaveLength(entries.length);
    }
  });
});
