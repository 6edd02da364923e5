import { expect, it } from "vitest";
import { build, buildError, hex, parse, parseError } from "../../test/support/codec.ts";
import { Dns } from "../src/network.ts";

/** A message of these names, each asked for as an address. The first starts at byte 12. */
const message = (...names) =>
  hex(`0001 0100 000${names.length} 0000 0000 0000 ${names.map((name) => `${name} 0001 0001`).join(" ")}`);
const namesIn = ({ questions }) => questions.map(({ name }) => name);
const query = (name) => ({ ...Dns.parse(message("00")), questions: [{ name, type: 1, class: 1 }] });

it("follows pointers, wherever the message stands, and builds the names in full", () => {
  const data = message("01 61 01 62 00", "c0 0c", "01 63 c0 0e", "c0 1b");
  const dns = parse(Dns, data, { exact: true });
  expect(namesIn(dns)).toEqual(["a.b", "a.b", "c.b", "c.b"]);
  expect(namesIn(parse(Dns, Uint8Array.of(0, 0, ...data), { offset: 2 }))).toEqual(namesIn(dns));
  expect(build(Dns, dns)).toEqual(message("0161 0162 00", "0161 0162 00", "0163 0162 00", "0163 0162 00"));
});

it.each([
  ["a pointer to itself", "c0 0c"],
  ["a loop", "01 61 c0 0c"],
  ["a pointer past the end", "c0 ff"],
  ["a reserved kind of label", `40 ${"61".repeat(64)} 00`],
  ["a dot in a label", "03 612e62 00"],
  ["a name of 257 bytes", `${`3f ${"61".repeat(63)}`.repeat(4)} 00`],
])("does not read %s", (_, name) => {
  expect(parseError(Dns, message(name)).path.slice(0, 3)).toEqual(["questions", 0, "name"]);
});

it("builds the longest label and name, and a final dot", () => {
  const longest = ["a", "b", "c"]
    .map((letter) => letter.repeat(63))
    .concat("d".repeat(61))
    .join(".");
  expect(namesIn(parse(Dns, build(Dns, query(longest))))).toEqual([longest]);
  expect(build(Dns, query("a."))).toEqual(message("01 61 00"));
  expect(build(Dns, query("."))).toEqual(message("00"));
});

it.each(["a".repeat(64), "é".repeat(32), "a".repeat(192), "a..b", ".a", "a.".repeat(127).concat("a")])(
  "does not build a name that would be misread, %#",
  (name) => {
    const error = buildError(Dns, query(name));
    expect([error.name, ...error.path.slice(0, 3)]).toEqual(["BuildError", "questions", 0, "name"]);
  },
);
