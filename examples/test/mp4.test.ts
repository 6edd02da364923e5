import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { parseFrom } from "@cp/binary";
import { openFile } from "@cp/binary/node";
import { beforeAll, describe, expect, it } from "vitest";
import { build, buildError, hex, parse, parseError, utf8 } from "../../test/support/codec.ts";
import { describeCorpus } from "../../test/support/corpus.ts";
import { canUse } from "../../test/support/programs.ts";
import { scratchFolder } from "../../test/support/scratch-folder.ts";
import { Mp4 } from "../src/mp4.ts";

const hasFfprobe = canUse("ffprobe");
const { path, save } = scratchFolder();

const all = (boxes, type) => boxes.filter((box) => box.type === type);
/** The data of the first box on a path of types. */
const find = (boxes, ...types) => types.reduce((list, type) => list && all(list, type)[0]?.data, boxes);
const sampleTables = ({ boxes }) =>
  all(find(boxes, "moov"), "trak").map(({ data }) => find(data, "mdia", "minf", "stbl"));

/** The streams, and the time, size and content of each packet, as ffprobe reads them. */
function probe(file) {
  const entries = "stream=codec_tag_string:packet=stream_index,pts,size,data_hash";
  const args = ["-v", "error", "-of", "json", "-show_data_hash", "md5", "-show_entries", entries];
  const input = typeof file === "string" ? file : save("probed", file);
  const { status, stdout, stderr } = spawnSync("ffprobe", [...args, input], { encoding: "utf8" });
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

function tablePackets(table) {
  const { sampleSize, entrySizes } = find(table, "stsz");
  const runs = find(table, "stsc").entries;
  let sample = 0;
  return [...(find(table, "stco") ?? find(table, "co64")).chunkOffsets].flatMap((offset, chunk) => {
    const { samplesPerChunk } = runs.findLast(({ firstChunk }) => firstChunk <= chunk + 1);
    const sizes = Array.from({ length: samplesPerChunk }, () => sampleSize || entrySizes[sample++]);
    return inRow(Number(offset), sizes);
  });
}

function inRow(start, sizes) {
  let end = start;
  return sizes.map((size) => {
    end += size;
    return { pos: end - size, size };
  });
}

function fragmentPackets(boxes, id) {
  const defaults = all(find(boxes, "moov", "mvex") ?? [], "trex").find(({ data }) => data.trackId === id);
  return all(boxes, "moof").flatMap(({ data: moof }) =>
    all(moof.boxes, "traf").flatMap(({ data }) => {
      const { trackId, baseDataOffset = moof.offset - 8, defaultSampleSize } = find(data, "tfhd");
      const { sampleCount, dataOffset, samples } = find(data, "trun");
      const sizeOf = (_, i) =>
        samples?.[i].sampleSize ?? defaultSampleSize ?? defaults.data.defaultSampleSize;
      const sizes = Array.from({ length: sampleCount }, sizeOf);
      return trackId === id ? inRow(Number(baseDataOffset) + dataOffset, sizes) : [];
    }),
  );
}

function streamsOf({ boxes }) {
  return all(find(boxes, "moov"), "trak").map(({ data }, index) => {
    const table = find(data, "mdia", "minf", "stbl");
    const packets = [...tablePackets(table), ...fragmentPackets(boxes, find(data, "tkhd").trackId)];
    return {
      index,
      type: { vide: "video", soun: "audio" }[find(data, "mdia", "hdlr").handlerType] ?? "data",
      tag: find(table, "stsd").entries[0].type,
      packets: packets.length,
      packetBytes: packets.reduce((sum, { size }) => sum + size, 0),
      firstPackets: packets.slice(0, 5),
    };
  });
}

function toCo64(movie, shift = 0) {
  for (const box of sampleTables(movie).flatMap((table) => all(table, "stco"))) {
    box.type = "co64";
    box.data.chunkOffsets = Array.from(box.data.chunkOffsets, (offset) => offset + shift);
  }
  return movie;
}

const note = { type: "udta", data: [{ type: "note", data: utf8("a longer movie box") }] };

describe("boxes", () => {
  const forms = hex(
    `00000009 66726565 01  00000001 736b6970 0000000000000012 0203  00000000 6d646174 040506`,
  );

  it("have a size of 32 bits, of 64, or none", () => {
    const boxes = [
      { type: "free", data: hex("01") },
      { type: "skip", sizeForm: "64-bit", data: hex("0203") },
      { type: "mdat", sizeForm: "to-end", data: { media: hex("040506") } },
    ];
    expect(build(Mp4, { boxes })).toEqual(forms);
    expect(parse(Mp4, forms).boxes[2].data.media.get()).toEqual(hex("040506"));
    expect(buildError(Mp4, { boxes: boxes.toReversed() }).message).toContain("only the last box");
  });

  it.each([
    ["is empty", "", []],
    ["has a box smaller than its header", "00000004 66726565", ["boxes", 0, "type"]],
    ["is cut", "00000010 66726565 00", ["boxes", 0, "size"]],
    [
      "has a box larger than the one around it",
      "00000010 6d6f6f76 00000010 66726565 00000008 66726565",
      ["boxes", 0, "data", 0, "size"],
    ],
  ])("are an error in a file that %s", (_, bytes, at) => {
    expect(parseError(Mp4, hex(bytes)).path.slice(0, at.length || 1)).toEqual(at.length ? at : ["boxes"]);
  });
});

describe.skipIf(!hasFfprobe)("a movie from ffmpeg", () => {
  let [plain, fastStart, packets] = [];
  function encode(name, ...flags) {
    const sources = ["testsrc=d=1:s=32x32:r=10", "sine=d=1"].flatMap((each) => ["-f", "lavfi", "-i", each]);
    execFileSync("ffmpeg", ["-v", "error", ...sources, "-c:v", "mpeg4", ...flags, path(name)]);
    return new Uint8Array(readFileSync(path(name)));
  }
  beforeAll(() => {
    [plain, fastStart] = [encode("plain.mp4"), encode("fast.mp4", "-movflags", "faststart")];
    packets = probe(plain);
    expect(packets.packets.length).toBeGreaterThan(50);
  }, 30_000);

  it("has the same packets with co64 for its chunk offsets", () => {
    const wide = build(Mp4, toCo64(Mp4.parse(plain)), { readBack: true });
    expect(wide.length).toBeGreaterThan(plain.length);
    expect(probe(wide)).toEqual(packets);
    expect(streamsOf(parse(Mp4, wide))).toEqual(streamsOf(Mp4.parse(plain)));
  });

  it("is refused where its media would move, until the offsets are corrected", () => {
    const movie = Mp4.parse(fastStart);
    find(movie.boxes, "moov").push(note);
    expect(buildError(Mp4, movie)).toMatchObject({ code: "check", path: ["boxes", 3, "data", "offset"] });
    delete find(movie.boxes, "mdat").offset;
    const shift = Mp4.build(movie).length - fastStart.length;
    for (const table of sampleTables(movie)) {
      const stco = find(table, "stco");
      stco.chunkOffsets = stco.chunkOffsets.map((offset) => offset + shift);
    }
    expect(probe(build(Mp4, movie))).toEqual(packets);
  });

  it("is listed with its media beyond 4 GiB, from a few reads", async () => {
    const gap = 5 * 2 ** 30;
    const [ftyp, ...rest] = toCo64(Mp4.parse(plain), gap).boxes;
    const moved = Mp4.build({ boxes: [ftyp, ...rest] }).subarray(ftyp.size);
    const free = hex("00000001 66726565 0000000140000000");
    const large = save("large.mp4", plain.subarray(0, ftyp.size), free, gap - free.length, moved);
    expect(probe(large)).toEqual(packets);

    const file = await openFile(large);
    let loaded = 0;
    const read = (offset, length) => {
      loaded += length;
      return file.read(offset, length);
    };
    const movie = await parseFrom(Mp4, { size: file.size, read }).finally(() => file.close());
    expect(streamsOf(movie)[0].firstPackets[0].pos).toBe(
      streamsOf(Mp4.parse(plain))[0].firstPackets[0].pos + gap,
    );
    expect(loaded).toBeLessThan(20_000);
  });
});

describeCorpus("MP4 files", "mp4", ({ json, read }) => {
  it("match every file, and are rebuilt byte for byte", () => {
    expect(Object.keys(json())).toHaveLength(12);
    for (const [name, expected] of Object.entries(json())) {
      const file = read(name);
      const movie = parse(Mp4, file, { exact: true });
      let end = 0;
      const boxes = movie.boxes.map(({ type, sizeForm, size: short, largeSize, userType }) => {
        const [offset, size] = [end, Number(largeSize ?? (short || file.length - end))];
        end += size;
        const uuid = userType?.replaceAll("-", "");
        return { type, offset, size, uuid, sizeForm: sizeForm === "32-bit" ? undefined : sizeForm };
      });
      expect(boxes, name).toEqual(expected.boxes);
      expect(find(movie.boxes, "ftyp").majorBrand).toBe(expected.majorBrand);
      // A still picture has no tracks; its one packet starts the media.
      if (name.endsWith(".avif"))
        expect(find(movie.boxes, "mdat").media.offset).toBe(expected.streams[0].firstPackets[0].pos);
      else expect(streamsOf(movie), name).toEqual(expected.streams);
      expect(Buffer.compare(build(Mp4, movie), file), name).toBe(0);
    }
  });

  it.skipIf(!hasFfprobe)(
    "give ffprobe the same packets after an edit, or refuse it",
    () => {
      const refused = [];
      for (const name of Object.keys(json()).filter((each) => !each.endsWith(".avif"))) {
        const file = read(name);
        const movie = Mp4.parse(file);
        const { boxes } = movie;
        const [moov] = all(boxes, "moov");
        moov.data.push(note);
        const index = boxes.indexOf(moov);
        if (all(boxes.slice(index), "mdat").length) {
          expect(buildError(Mp4, movie).message).toContain("would move");
          refused.push(name);
          // Fragments must come after the movie box.
          if (all(boxes, "moof").length) boxes.push({ ...moov.data.pop(), data: hex("00000008 6e6f7465") });
          else boxes.push(...boxes.splice(index, 1, { type: "free", data: new Uint8Array(moov.size - 8) }));
        }
        const edited = build(Mp4, movie);
        expect(edited.length).toBeGreaterThan(file.length);
        expect(probe(edited), name).toEqual(probe(file));
      }
      expect(refused).toHaveLength(6);
    },
    60_000,
  );
});
