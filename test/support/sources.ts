/** A source of zeros, but for some pieces. It counts what is read. */
export function sparse(size, pieces = []) {
  const source = {
    size,
    bytesRead: 0,
    reads: 0,
    read(offset, length) {
      source.bytesRead += length;
      source.reads++;
      const bytes = new Uint8Array(length);
      for (const [start, piece] of pieces)
        if (start < offset + length && start + piece.length > offset)
          bytes.set(
            piece.subarray(Math.max(offset - start, 0), offset + length - start),
            Math.max(start - offset, 0),
          );
      return bytes;
    },
  };
  return source;
}

export const inMemory = (bytes) => sparse(bytes.length, [[0, bytes]]);
