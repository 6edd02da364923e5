// Bundled and run in other environments. It uses no global beyond the language's own.
import * as b from "@cp/binary";
import { checksum, crc32 } from "@cp/checksum";
import * as s from "@cp/str";

const Chunk = b.struct({
  name: b.cString(),
  data: b.bytes(b.uint32),
  sum: checksum(b.uint32, crc32),
  real: b.float32,
});
const Reading = s.struct([{ place: s.text() }, ",", { value: s.float(".1f") }, "\n"]);
const Samples = b.bitwise(b.array(b.uint(12), 2));

function failureOf(action) {
  try {
    action();
  } catch (error) {
    return error.message;
  }
}

/** The results of a round of everything, with bytes from `bytesOf`, as plain data. */
function round(bytesOf) {
  const long = "ü€😀".repeat(50);
  const built = Chunk.build({ name: "Grüß 😀", data: bytesOf([1, 2, 3]), real: 1.5 });
  const { data, ...rest } = Chunk.parse(bytesOf([...built]));
  const decoder = s.createDecoder(Reading);
  const lines = [...Reading.buildBytes({ place: "Zürich", value: 3 })];
  const target = bytesOf([0, 0, 0]);
  Samples.buildInto(target, [0xabc, 0xdef]);
  return {
    built: [...built],
    parsed: { ...rest, data: [...data] },
    long: b.string().parse(bytesOf([...b.string().build(long)])) === long,
    large: Chunk.parse(Chunk.build({ name: "", data: new Uint8Array(3e6), real: 0 })).data.length,
    text: [Reading.parse("Köln,1.5\n"), Reading.build({ place: "Köln", value: 2 })],
    decoded: lines.flatMap((byte) => [...decoder.push(bytesOf([byte]))]),
    target: [...target],
    numbers: [...b.typedArray(b.uint16, 2).parse(bytesOf([0, 1, 0, 2]))],
    invalid: b.string().safeParse(bytesOf([...Array(100).fill(0x61), 0xc3, 0x28])).error.code,
    failure: failureOf(() => Reading.parse(bytesOf([0xc3, 0xa9, 0x2c, 0x78]))).split("\n")[1],
  };
}

globalThis.probe = (bytesOf = (numbers) => Uint8Array.from(numbers)) =>
  JSON.stringify(
    ["never", "always"].map((compile) => {
      b.configure({ compile });
      return round(bytesOf);
    }),
  );

globalThis.streamFailure = () => failureOf(() => new b.DecoderStream(Chunk));
