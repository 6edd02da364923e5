// RESP2, the protocol of Redis: lines of text, counted bytes, and arrays of either to any depth.
import { bytes, string } from "@cp/binary";
import {
  adapt,
  array,
  between,
  bigInt,
  type Codec,
  constant,
  enumOf,
  int,
  lazy,
  oneOf,
  pass,
  struct,
  tagged,
  terminated,
  text,
} from "@cp/str";

export type Reply =
  | { tag: "status" | "error"; value: string }
  | { tag: "integer"; value: bigint }
  | { tag: "bulk"; value: Uint8Array }
  | { tag: "array"; value: readonly Reply[] }
  | { tag: "nil" | "nilArray" };

const CRLF = "\r\n";
const count = terminated(int(), CRLF);

const tag = enumOf(oneOf([constant("$-1"), constant("*-1"), text({ width: 1 })]), {
  status: "+",
  error: "-",
  integer: ":",
  bulk: "$",
  array: "*",
  nil: "$-1",
  nilArray: "*-1",
});

/** What a server sends. A recursive codec needs its type written out. */
export const Reply: Codec<Reply, Reply, "binary"> = tagged(tag, {
  status: terminated(text(), CRLF),
  error: terminated(text(), CRLF),
  integer: terminated(bigInt(), CRLF),
  bulk: adapt(struct([{ data: bytes(count) }, CRLF]), {
    decode: ({ data }) => data,
    encode: (data: Uint8Array) => ({ data }),
  }),
  array: array(
    lazy(() => Reply),
    count,
  ),
  nil: terminated(pass, CRLF),
  nilArray: terminated(pass, CRLF),
});

// A word is read as text where it is UTF-8, and otherwise as bytes.
const Word = between("$", oneOf([string(count), bytes(count)]), CRLF);

/** What a client sends: `{ words: ["SET", "key", "value"] }`. Words are counted, so any text or bytes are safe in one. */
export const Command = struct(["*", { words: array(Word, count) }]);
