import { deepStrictEqual } from "node:assert";
import { CodecError, configure, Deferred, parseFrom } from "@cp/core";

const isRecord = (value) => typeof value === "object" && value && !ArrayBuffer.isView(value);

/** A value with each `Deferred` in it read, or an error as far as two ways of parsing must agree on it. */
async function settled(action) {
  const loaded = async (value) => {
    if (value instanceof Deferred) return [value.offset, value.length, await settled(() => value.load())];
    if (!isRecord(value)) return value;
    const entries = [];
    for (const [key, item] of Object.entries(value)) entries.push([key, await loaded(item)]);
    return entries;
  };
  try {
    return await loaded(await action());
  } catch (error) {
    if (!(error instanceof CodecError)) throw error;
    // Limits go by the bytes that are loaded.
    return error.code === "limit" ? "limit" : [error.name, error.code, error.path, error.offset];
  }
}

/** `parseFrom` agrees with `parse`, however the source is paged. */
export async function checkPaging(codec, bytes, below) {
  configure({ compile: "never" });
  const options = { exact: !below(2) };
  const whole = await settled(() => codec.parse(bytes, options));
  configure({ compile: below(4) ? "never" : "always" });
  const source = { size: bytes.length, read: (offset, length) => bytes.slice(offset, offset + length) };
  deepStrictEqual(
    await settled(() => parseFrom(codec, source, { ...options, pageSize: 1 + below(below(3) ? 2 : 20) })),
    whole,
  );
}
