import { bytes } from "@cp/binary";
import * as str from "@cp/str";

const CRLF = "\r\n";
const token = str.text({ pattern: /[!#$%&'*+.^_`|~0-9A-Za-z-]+/ });
const Version = str.struct(["HTTP/", { major: str.int("1d") }, ".", { minor: str.int("1d") }]);

/** Blanks may stand inside a value. Those around it are no part of it. */
const value = str.text({ pattern: /(?:[!-~\x80-\xff](?:[\t -~\x80-\xff]*[!-~\x80-\xff])?)?/ });
const Field = str.struct([{ name: token }, ":", str.spaces(), { value }, str.spaces({ write: "" }), CRLF]);
const Fields = str.between("", str.repeat(Field, { before: CRLF }), CRLF);

// Unlike the grammar, `int` lets a size have a plus sign.
const size = str.int("x", { anyCase: true });
const extension = str.text({ pattern: /(?:;[\t -~\x80-\xff]*)?/ });
const Chunk = str.struct([{ size, extension }, CRLF, { data: bytes("size") }, CRLF]);
const LastChunk = str.struct([str.constant(size, 0), { extension }, CRLF]);
const Chunked = str.struct([
  { chunks: str.repeat(Chunk, { before: LastChunk }) },
  LastChunk,
  { trailers: Fields },
]);

interface Head {
  readonly status?: number;
  readonly headers: readonly { readonly name: string; readonly value: string }[];
}

function valuesOf({ headers }: Head, name: string): string[] {
  return headers.filter((field) => field.name.toLowerCase() === name).map((field) => field.value);
}

/** RFC 9112, section 6.3, but for replies to HEAD and CONNECT, which only their request tells apart. */
function framingOf(head: Head): "none" | "counted" | "chunked" | "rest" | "unclear" {
  const { status } = head;
  if (status !== undefined && (status < 200 || status === 204 || status === 304)) return "none";
  const codings = valuesOf(head, "transfer-encoding");
  const lengths = valuesOf(head, "content-length");
  if (codings.length + lengths.length > 1) return "unclear";
  if (codings.length > 0) return /(?:^|,[ \t]*)chunked$/i.test(codings[0]) ? "chunked" : "unclear";
  if (lengths.length > 0) return /^\d+$/.test(lengths[0]) ? "counted" : "unclear";
  return status === undefined ? "none" : "rest";
}

const body = str.switchOn(framingOf, {
  // `pass` would drop a supplied body in silence.
  none: bytes(0),
  counted: bytes((head: Head) => Number(valuesOf(head, "content-length")[0])),
  chunked: Chunked,
  rest: bytes(),
  unclear: str.fail("the headers do not say clearly where the body ends"),
});

const target = str.text({ pattern: /[!-~]+/ });
const status = str.refine(str.int("03d"), (code) => code >= 100, "no such status");
const reason = str.text({ pattern: /[\t -~\x80-\xff]*/ });

/** An HTTP/1.1 request. */
export const Request = str.struct(
  [{ method: token }, " ", { target }, " ", { version: Version }, CRLF, { headers: Fields, body }],
  { encoding: "latin1" },
);

/** An HTTP/1.1 response. */
export const Response = str.struct(
  [{ version: Version }, " ", { status }, " ", { reason }, CRLF, { headers: Fields, body }],
  { encoding: "latin1" },
);
