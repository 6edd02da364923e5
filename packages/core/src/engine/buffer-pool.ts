let spare: Uint8Array | undefined;
/** A large buffer is used again only until it is collected. */
let large: WeakRef<Uint8Array> | undefined;

/** Borrows the buffer that builds and string input go into. A call from a callback gets one of its own. */
export function borrowBuffer(): Uint8Array {
  const bytes = spare ?? large?.deref() ?? new Uint8Array(1024);
  spare = large = undefined;
  return bytes;
}

let viewed: Uint8Array | undefined;
let views: Uint8Array[] = [];

/** The first `size` bytes of a borrowed buffer. Making a view costs half as much as decoding a short line. */
export function headOf(bytes: Uint8Array, size: number): Uint8Array {
  if (size > 256 || bytes !== spare) return bytes.subarray(0, size);
  if (viewed !== bytes) [viewed, views] = [bytes, []];
  views[size] ??= bytes.subarray(0, size);
  return views[size];
}

export function returnBuffer(bytes: Uint8Array): void {
  if (bytes.length > 2 ** 20) large = globalThis.WeakRef && new WeakRef(bytes);
  else spare = bytes;
}
