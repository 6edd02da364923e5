// Bytes to integers and back in generated code, without a `DataView` on the input, which is dear to make.
import type { Code, CodeGenerator } from "@cp/core/kit";

/** Where the byte of each weight is, from the heaviest. */
export function bytePlaces(size: number, little: boolean): number[] {
  return Array.from({ length: size }, (_, i) => (little ? size - 1 - i : i));
}

/** Up to four bytes as a 32-bit integer. */
export function emitWord(g: CodeGenerator, places: readonly number[]): Code {
  const terms = places.map((place, i) => {
    const shift = 8 * (places.length - 1 - i);
    return shift ? g.js`bytes[pos + ${place}] << ${shift}` : g.js`bytes[pos + ${place}]`;
  });
  return g.list(terms, g.js` | `);
}

/** Stores the low bytes of `word`. */
export function emitStoreWord(g: CodeGenerator, places: readonly number[], word: Code): void {
  const stores = places.map((place, i) => {
    const shift = 8 * (places.length - 1 - i);
    return shift
      ? g.js`bytes[pos + ${place}] = ${word} >> ${shift};`
      : g.js`bytes[pos + ${place}] = ${word};`;
  });
  g.line`${g.list(stores, g.js` `)}`;
}

/** Reads 2, 4 or 8 bytes into the start of a view, big-endian. */
export function emitIntoView(g: CodeGenerator, view: DataView, size: number, little: boolean): void {
  const places = bytePlaces(size, little);
  if (size === 2) g.line`${view}.setInt16(0, ${emitWord(g, places)});`;
  else
    for (let i = 0; i < size; i += 4) g.line`${view}.setInt32(${i}, ${emitWord(g, places.slice(i, i + 4))});`;
  g.line`pos += ${size};`;
}

/** The reverse of `emitIntoView`. */
export function emitFromView(g: CodeGenerator, view: DataView, size: number, little: boolean): void {
  const places = bytePlaces(size, little);
  for (let i = 0; i < size; i += 4)
    emitStoreWord(
      g,
      places.slice(i, i + 4),
      g.local("word", size === 2 ? g.js`${view}.getInt16(0)` : g.js`${view}.getInt32(${i})`),
    );
  g.line`pos += ${size};`;
}
