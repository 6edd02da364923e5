// Random schemas of every exported codec in any nesting. Many are ambiguous, and many refuse their values.
import * as b from "@cp/binary";
import * as sums from "@cp/checksum";
import { debug } from "@cp/core/debug";
import * as str from "@cp/str";
import { codecOf, field, struct } from "@cp/struct";
import { BIT_NUMBERS, bitwise, ODD_SIZES } from "./bit-streams.ts";
import { MEASURED, containers as plainContainers } from "./containers.ts";
import { dice, schema } from "./dice.ts";
import { layoutContainers, layoutParts } from "./layouts.ts";
import { COUNTED, leaves } from "./leaves.ts";
import { parts as plainParts, row } from "./parts.ts";

const containers = { ...plainContainers, ...layoutContainers };
const parts = { ...plainParts, ...layoutParts };

/** The exports that the generator knows. */
export const generated = [leaves, containers, parts].flatMap(Object.keys);

const NUMBERS = [
  "b.uint8",
  "b.uint16",
  "b.le(b.uint32)",
  "b.uint64",
  "b.varint()",
  "b.bcd(3)",
  "b.scaled(b.uint16, 0.5)",
  "b.between('{', str.int(), '}')",
  "b.refine(b.uint8, (n) => n < 100)",
  "str.int()",
  "str.int('03X')",
  "b.terminated(str.int(), ':')",
  "b.adapt(b.varint(), { decode: (n) => n - 125, encode: (n) => n + 125 })",
];

/** `below(n)` gives a random integer under `n`. */
export function wildSchema(below, depth) {
  const d = dice(below);
  const number = () => d.pick(...(d.inBits && d.below(3) ? BIT_NUMBERS : NUMBERS));
  const free = (source, given = true) => ({ source, given, count: d.size });
  const length = () =>
    d.pick(free(number()), free(number()), free("undefined", false), {
      source: d.pick("2", "() => 2"),
      given: true,
      count: () => 2,
    });
  const make = (name, level, size) =>
    name in leaves ? leaves[name](d, size) : containers[name](d, () => any(level - 1), size);

  function fields(level, count = 1 + d.below(3)) {
    const makers = {
      number,
      any: () => any(level - 1),
      fields: () => fields(level - 1, 1),
      user(name) {
        const inner = make(d.pick(...COUNTED, ...MEASURED), level, free(`'${name}'`));
        return schema(
          `${d.pick("(", "(", "(", "b.lazy(() => ", "b.contextual(() => ", "b.optional(")}${inner.source})`,
          inner.value,
        );
      },
    };
    const all = row(
      ...d.times(count, () =>
        (level > 0 && d.below(2) ? d.pick(...Object.values(parts)) : parts.struct)(d, makers),
      ),
    );
    const options = d.below(3)
      ? "{}"
      : d.options({
          separator: ["','", "'||'"],
          order: ["'little'"],
          arch: [32],
          encoding: ["'latin1'", "b.codePage('windows-1252')"],
        });
    return schema(`b.struct([${all.source}], ${options})`, all.value);
  }

  function any(level) {
    if (level <= 0 || !d.below(4))
      return make(d.pick(...(d.inBits && d.below(2) ? ODD_SIZES : Object.keys(leaves))), level, length());
    return d.below(3) ? make(d.pick(...Object.keys(containers)), level, length()) : fields(level);
  }

  const whole = () => (d.below(2) ? fields(depth) : any(depth));
  return d.below(4) ? whole() : bitwise(d, whole);
}

const names = {
  b,
  str,
  sums,
  debug,
  flip: (bytes) => bytes.map((byte) => ~byte),
  custom: b.defineCodec({
    read: (state) => state.read(2)[1],
    write(state, value) {
      if (value !== (Number(value) & 255)) throw new b.BuildError("expected a byte");
      state.write(Uint8Array.of(0, value));
    },
    size: 2,
  }),
  through: (codec) =>
    b.defineCodec({
      read: (state) => state.parse(codec),
      write: (state, value) => state.build(codec, value),
    }),
  shifted: {
    encode: (text) => Uint8Array.from(text, (char) => char.charCodeAt(0) + 1),
    decode: (bytes) => String.fromCharCode(...bytes.map((byte) => byte - 1)),
  },
  classOf(inner) {
    class Holder {}
    field(inner)(Holder.prototype, "x");
    struct(Holder);
    return codecOf(Holder);
  },
};

export function evaluate(source) {
  return new Function(...Object.keys(names), `return ${source}`)(...Object.values(names));
}
