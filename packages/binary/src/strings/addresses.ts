import type { Codec } from "@cp/core";
import { asciiText } from "@cp/core/internal";
import { CODEGEN, codec, FAIL, type Node, node, takes } from "@cp/core/kit";

type Address = Codec<string, string, "binary", never>;

/** The usual text of some bytes. */
interface Notation {
  format(bytes: Uint8Array, pos: number): string;
  /** Writes the bytes of a text; false if it is not in this notation. */
  parse(text: string, bytes: Uint8Array, pos: number): boolean;
  /** Whether the text that was last parsed is surely the one that `format` would give. */
  wasUsual(): boolean;
}

function address(size: number, wanted: string, { format, parse, wasUsual }: Notation): Address {
  const self: Node = node([], {
    text: false,
    min: size,
    fixedWidth: true,
    mayChangeValue: true,
    size: takes(size),
    read: () => (s) => {
      if (s.pos + size > s.end) return s.short(size);
      s.pos += size;
      return format(s.bytes, s.pos - size);
    },
    write: () => (s, _, value) => {
      if (!s.reserve(size)) return FAIL;
      if (typeof value !== "string" || !parse(value, s.bytes, s.pos)) return s.refuse(wanted, value);
      s.pos += size;
      return wasUsual() ? value : format(s.bytes, s.pos - size);
    },
    emit: CODEGEN && {
      read(g) {
        const text = g.value(g.js`${format}(bytes, pos)`);
        g.line`pos += ${size};`;
        return text;
      },
      write(g, _, value) {
        g.failIf(
          g.js`typeof ${value} !== "string" || !${parse}(${value}, bytes, pos)`,
          g.js`s.refuse(${wanted}, ${value})`,
        );
        g.line`pos += ${size};`;
        return g.ifUsed(self, () => g.js`${wasUsual}() ? ${value} : ${format}(bytes, pos - ${size})`);
      },
    },
  });
  return codec(self);
}

/** The value of a hex digit, or a negative number. */
function digitOf(code: number): number {
  if (code > 47 && code < 58) return code - 48;
  return (code | 32) > 96 && (code | 32) < 103 ? (code | 32) - 87 : -256;
}

/** Pairs of hex digits in the places of the `x`s of a template. `other` may stand for its punctuation. */
function hexNotation(template: string, other = template[template.search(/[^x]/)]): Notation {
  const codes = Array.from(template, (char) => char.charCodeAt(0));
  const places = Uint8Array.from(template.matchAll(/xx/g), (match) => match.index);
  const marks = Uint8Array.from(template.matchAll(/[^x]/g), (match) => match.index);
  const digits = Uint8Array.from("0123456789abcdef", (char) => char.charCodeAt(0));
  // Bit 12 of a value tells a capital.
  const values = Int16Array.from(
    { length: 128 },
    (_, code) => digitOf(code) | (code > 64 && code < 71 ? 0x1000 : 0),
  );
  let usual = true;
  const [mark, otherMark] = [codes[marks[0]], other.charCodeAt(0)];
  return {
    format(bytes, pos) {
      for (let i = 0; i < places.length; i++) {
        codes[places[i]] = digits[bytes[pos + i] >> 4];
        codes[places[i] + 1] = digits[bytes[pos + i] & 15];
      }
      return String.fromCharCode.apply(null, codes);
    },
    parse(text, bytes, pos) {
      if (text.length !== codes.length) return false;
      let all = 0;
      for (let i = 0; i < marks.length; i++) {
        const code = text.charCodeAt(marks[i]);
        if (code === mark) continue;
        if (code !== otherMark) return false;
        all = 0x1000;
      }
      for (let i = 0; i < places.length; i++) {
        const high = text.charCodeAt(places[i]);
        const low = text.charCodeAt(places[i] + 1);
        const byte = (high | low) < 128 ? (values[high] << 4) | values[low] : -1;
        if (byte < 0) return false;
        bytes[pos + i] = byte;
        all |= byte;
      }
      usual = all < 0x1000;
      return true;
    },
    wasUsual: () => usual,
  };
}

const dotted = /* @__PURE__ */ new Uint8Array(16);

function formatIpv4(bytes: Uint8Array, pos: number): string {
  let size = 0;
  for (let i = pos; i < pos + 4; i++) {
    const byte = bytes[i];
    if (byte > 99) dotted[size++] = 48 + ((byte / 100) | 0);
    if (byte > 9) dotted[size++] = 48 + (((byte / 10) | 0) % 10);
    dotted[size++] = 48 + (byte % 10);
    dotted[size++] = 46;
  }
  return asciiText(dotted, 0, size - 1);
}

/** Leading zeros are refused, since some programs read them as octal. */
function parseIpv4(text: string, bytes: Uint8Array, pos: number): boolean {
  let count = 0;
  let value = -1;
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    if (code === 46 && value >= 0 && count < 3) {
      bytes[pos + count++] = value;
      value = -1;
    } else {
      if (code < 48 || code > 57 || value === 0) return false;
      value = value < 0 ? code - 48 : value * 10 + code - 48;
      if (value > 255) return false;
    }
  }
  bytes[pos + 3] = value;
  return count === 3 && value >= 0;
}

/** Writes the groups of `text[start..end)` from `pos` on, up to `limit`, and gives where they end; or -1. */
function parseGroups(
  text: string,
  start: number,
  end: number,
  bytes: Uint8Array,
  pos: number,
  limit: number,
): number {
  let at = pos;
  for (let i = start; i < end; i++) {
    const from = i;
    let group = 0;
    for (; i < end && i - from < 4 && digitOf(text.charCodeAt(i)) >= 0; i++)
      group = group * 16 + digitOf(text.charCodeAt(i));
    if (text[i] === "." && end === text.length)
      return at + 4 <= limit && parseIpv4(text.slice(from), bytes, at) ? at + 4 : -1;
    if (i === from || at + 2 > limit || (i < end && (text[i] !== ":" || i + 1 === end))) return -1;
    bytes[at++] = group >> 8;
    bytes[at++] = group;
  }
  return at;
}

function parseIpv6(text: string, bytes: Uint8Array, pos: number): boolean {
  const gap = text.indexOf("::");
  if (gap < 0) return parseGroups(text, 0, text.length, bytes, pos, pos + 16) === pos + 16;
  const middle = parseGroups(text, 0, gap, bytes, pos, pos + 14);
  const end = middle < 0 ? -1 : parseGroups(text, gap + 2, text.length, bytes, middle, pos + 14);
  if (end < 0) return false;
  const zeros = pos + 16 - end;
  for (let i = pos + 15; i >= middle; i--) bytes[i] = i - zeros >= middle ? bytes[i - zeros] : 0;
  return true;
}

/** As RFC 5952 recommends: lower case, and the first longest run of two or more zero groups as `::`. */
function formatIpv6(bytes: Uint8Array, pos: number): string {
  const groupAt = (i: number): number => (bytes[pos + 2 * i] << 8) | bytes[pos + 2 * i + 1];
  let [gap, gapSize] = [-1, 1];
  for (let i = 0, run = 0; i < 8; i++) {
    run = groupAt(i) ? 0 : run + 1;
    if (run > gapSize) [gap, gapSize] = [i + 1 - run, run];
  }
  if (gap === 0 && gapSize === 5 && groupAt(5) === 0xffff) return `::ffff:${formatIpv4(bytes, pos + 12)}`;
  let text = "";
  for (let i = 0; i < 8; i += i === gap ? gapSize : 1) {
    if (i === gap) text += i ? ":" : "::";
    else text += i < 7 ? `${groupAt(i).toString(16)}:` : groupAt(i).toString(16);
  }
  return text;
}

/** Four bytes, in network order. @example ipv4.build("10.0.0.1"); // 0a 00 00 01 */
export const ipv4: Address = /* @__PURE__ */ address(4, 'an IPv4 address such as "10.0.0.1"', {
  format: formatIpv4,
  parse: parseIpv4,
  wasUsual: () => true,
});

/** Sixteen bytes, in network order. @example ipv6.parse(new Uint8Array(16)); // "::" */
export const ipv6: Address = /* @__PURE__ */ address(16, 'an IPv6 address such as "2001:db8::1"', {
  format: formatIpv6,
  parse: parseIpv6,
  wasUsual: () => false,
});

/** Six bytes. @example mac.parse(new Uint8Array(6)); // "00:00:00:00:00:00" */
export const mac: Address = /* @__PURE__ */ address(
  6,
  'a MAC address such as "00:00:5e:00:53:01"',
  /* @__PURE__ */ hexNotation("xx:xx:xx:xx:xx:xx", "-"),
);

/** Sixteen bytes in the order of the text, whatever the byte order. @example uuid.build(crypto.randomUUID()); */
export const uuid: Address = /* @__PURE__ */ address(
  16,
  "a UUID of 8-4-4-4-12 hex digits",
  /* @__PURE__ */ hexNotation("xxxxxxxx-xxxx-xxxx-xxxx-xxxxxxxxxxxx"),
);
