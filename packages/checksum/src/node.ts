import { createHash, createHmac, type Hash, type Hmac } from "node:crypto";
import { SchemaError } from "@cp/core";
import { isBytes } from "@cp/core/internal";
import type { Algorithm } from "./algorithm.ts";
import { kindOf, notBytes } from "./arguments.ts";

/**
 * A digest from `node:crypto`: `"md5"`, `"sha1"`, `"sha256"`, `"sha3-256"` and the rest of `getHashes()`.
 *
 * @example
 * checksum(bytes(32), hash("sha256"));
 */
export function hash(name: string): Algorithm<Uint8Array> {
  return digest("hash", name, () => createHash(name));
}

/**
 * An HMAC from `node:crypto`. A string key is taken as UTF-8; a byte key is copied.
 *
 * @example
 * checksum(bytes(32), hmac("sha256", key));
 */
export function hmac(name: string, key: Uint8Array | string): Algorithm<Uint8Array> {
  if (typeof key !== "string" && !isBytes(key)) {
    throw new SchemaError(`hmac: the key must be a Uint8Array or a string, found ${kindOf(key)}`);
  }
  const secret = typeof key === "string" ? new TextEncoder().encode(key) : new Uint8Array(key);
  return digest("hmac", name, () => createHmac(name, secret));
}

function digest(maker: string, name: string, create: () => Hash | Hmac): Algorithm<Uint8Array> {
  if (typeof name !== "string") {
    throw new SchemaError(`${maker}: expected a name such as "sha256", found ${kindOf(name)}`);
  }
  const label = `${maker}(${JSON.stringify(name)})`;
  try {
    // A trial run, so that a bad name fails where it is written and not at the first message.
    create().digest();
  } catch {
    throw new SchemaError(`${label}: node:crypto does not offer this; crypto.getHashes() lists the names`);
  }
  return (bytes) => {
    if (!isBytes(bytes)) throw notBytes(label, bytes);
    // Not a Buffer, which would not deep-equal the bytes that a codec parses.
    return new Uint8Array(create().update(bytes).digest());
  };
}
