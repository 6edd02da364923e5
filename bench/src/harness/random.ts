/** Seeded test data, the same in every run. */
export class Random {
  #state: number;

  constructor(seed: number) {
    this.#state = seed;
  }

  /** An integer from `min` to `max`, both included. */
  int(min: number, max: number): number {
    this.#state = (Math.imul(this.#state, 1664525) + 1013904223) >>> 0;
    return min + Math.floor((this.#state / 2 ** 32) * (max - min + 1));
  }

  /** An unsigned integer of `width` bits. */
  bits(width: number): number {
    return this.int(0, 2 ** width - 1);
  }

  /** From `min` to `max` lower-case letters. */
  word(min: number, max: number): string {
    return String.fromCharCode(...Array.from({ length: this.int(min, max) }, () => this.int(0x61, 0x7a)));
  }

  /** One of `choices`. */
  pick<T>(choices: readonly T[]): T {
    return choices[this.int(0, choices.length - 1)];
  }

  bytes(length: number): Uint8Array {
    return new Uint8Array(length).map(() => this.bits(8));
  }
}
