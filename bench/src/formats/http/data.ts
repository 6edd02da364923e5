import { Random } from "../../harness/random.ts";
import { buildRequest, buildResponse } from "./hand-build.ts";
import type { Body, Field } from "./wire.ts";

const COUNT = 200;
const version = { major: 1, minor: 1 };

type Framing = "none" | "counted" | "chunked";

function fields(values: Record<string, string>): Field[] {
  return Object.entries(values).map(([name, value]) => ({ name, value }));
}

/** The headers, with one added that announces the body, and that body. */
function content(random: Random, headers: Field[], framing: Framing): { headers: Field[]; body: Body } {
  if (framing === "none") return { headers, body: new Uint8Array() };
  if (framing === "counted") {
    const body = random.bytes(random.int(0, 2000));
    const name = random.pick(["Content-Length", "content-length"]);
    return { headers: [...headers, { name, value: String(body.length) }], body };
  }
  const chunks = Array.from({ length: random.int(1, 8) }, () => {
    const size = random.int(1, 600);
    return {
      size,
      extension: random.bits(4) === 0 ? `;id=${random.word(2, 6)}` : "",
      data: random.bytes(size),
    };
  });
  const trailers = random.bits(2) === 0 ? fields({ "Server-Timing": `total;dur=${random.bits(9)}` }) : [];
  return {
    headers: [...headers, ...fields({ "Transfer-Encoding": "chunked" })],
    body: { chunks, extension: "", trailers },
  };
}

function request(random: Random): Uint8Array {
  const framing = random.pick<Framing>(["none", "none", "none", "counted", "counted", "chunked"]);
  const headers = fields({
    Host: `${random.word(3, 10)}.example`,
    Accept: random.pick(["*/*", "application/json", "text/html,application/xhtml+xml;q=0.9,*/*;q=0.8"]),
    "User-Agent": `Mozilla/5.0 (X11; Linux x86_64) ${random.word(5, 9)}/${random.bits(7)}.0`,
    "Accept-Encoding": "gzip, deflate, br",
    "Accept-Language": "en-GB,en;q=0.7",
    Connection: "keep-alive",
    Referer: `https://${random.word(3, 10)}.example/${random.word(0, 20)}`,
    Cookie: `id=${random.word(16, 32)}; theme=${random.word(4, 6)}`,
  }).slice(0, random.int(3, 8));
  return buildRequest({
    method: framing === "none" ? "GET" : random.pick(["POST", "PUT"]),
    target: `/${random.word(2, 10)}/${random.word(2, 16)}?page=${random.bits(8)}`,
    version,
    ...content(random, headers, framing),
  });
}

function response(random: Random): Uint8Array {
  const framing = random.pick<Framing>(["none", "counted", "counted", "counted", "chunked", "chunked"]);
  const headers = fields({
    Date: new Date(random.bits(30) * 1000).toUTCString(),
    Server: random.word(4, 10),
    "Content-Type": random.pick(["text/html; charset=utf-8", "application/json", "image/png"]),
    "Cache-Control": `public, max-age=${random.bits(16)}`,
    ETag: `"${random.word(16, 16)}"`,
    Vary: "Accept-Encoding",
    "Content-Disposition": `inline; filename="${random.word(3, 9)}${random.pick(["", "", "", "é"])}"`,
  }).slice(0, random.int(3, 7));
  const line = framing === "none" ? { status: 304, reason: "Not Modified" } : { status: 200, reason: "OK" };
  return buildResponse({ version, ...line, ...content(random, headers, framing) });
}

/** Messages with 3 to 9 headers, and no body, a counted one or a chunked one. */
export function madeMessages(): Record<"requests" | "responses", Uint8Array[]> {
  const random = new Random(9112);
  return {
    requests: Array.from({ length: COUNT }, () => request(random)),
    responses: Array.from({ length: COUNT }, () => response(random)),
  };
}
