import type { Output } from "@cp/str";
import { invalid } from "../hand-kit.ts";
import type * as ours from "./ours.ts";

export type Request = Output<typeof ours.Request>;
export type Response = Output<typeof ours.Response>;
export type Version = Request["version"];
export type Field = Request["headers"][number];
export type Body = Request["body"];
export type Chunked = Exclude<Body, Uint8Array>;

/** The classes of a byte, as bits. */
export const TOKEN = 1;
export const TARGET = 2;
export const TEXT = 4;

export const CLASSES = Uint8Array.from({ length: 256 }, (_, code) => {
  const visible = code > 0x20 && code < 0x7f;
  const token = visible && !'"(),/:;<=>?@[\\]{}'.includes(String.fromCharCode(code));
  const text = code === 9 || (code >= 0x20 && code !== 0x7f);
  return (token ? TOKEN : 0) | (visible ? TARGET : 0) | (text ? TEXT : 0);
});

export function isBlank(code: number): boolean {
  return code === 0x20 || code === 9;
}

/** The sizes of bodies that are not counted. */
export const CHUNKED = -1;
export const REST = -2;

/** The size of the body that the headers announce. A request has no `status`. */
export function bodySize(headers: readonly Field[], status?: number): number {
  if (status !== undefined && (status < 200 || status === 204 || status === 304)) return 0;
  let size: number | undefined;
  for (const { name, value } of headers) {
    if (name.length === 14 && name.toLowerCase() === "content-length") {
      size = size === undefined && /^\d+$/.test(value) ? Number(value) : invalid("framing");
    } else if (name.length === 17 && name.toLowerCase() === "transfer-encoding") {
      size = size === undefined && /(?:^|,[ \t]*)chunked$/i.test(value) ? CHUNKED : invalid("framing");
    }
  }
  return size ?? (status === undefined ? 0 : REST);
}
