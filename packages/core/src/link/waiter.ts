/** The longest delay that timers take. */
const LONGEST = 2 ** 31 - 1;

/** A promise that a link has given out. However it is settled, it leaves no timer or listener, and leaves its `line`. */
export class Waiter {
  readonly promise: Promise<unknown>;
  #resolve!: (value: unknown) => void;
  #reject!: (error: unknown) => void;
  #timer: ReturnType<typeof setTimeout> | undefined;
  readonly #abort = (): void => this.reject(this.signal?.reason);

  constructor(
    readonly line: Set<Waiter>,
    readonly signal?: AbortSignal,
    readonly onSettled?: () => void,
  ) {
    this.promise = new Promise((resolve, reject) => {
      this.#resolve = resolve;
      this.#reject = reject;
    });
    signal?.addEventListener("abort", this.#abort);
    line.add(this);
  }

  /** Rejects with what `errorOf` gives, once `timeout` milliseconds have passed. */
  expireAfter(timeout: number, errorOf: () => unknown): void {
    if (timeout === Number.POSITIVE_INFINITY) return;
    const expire = (): void =>
      timeout > LONGEST ? this.expireAfter(timeout - LONGEST, errorOf) : this.reject(errorOf());
    this.#timer = setTimeout(expire, Math.min(timeout, LONGEST));
  }

  resolve(value: unknown): void {
    this.#resolve(value);
    this.#leave();
  }

  reject(error: unknown): void {
    this.#reject(error);
    this.#leave();
  }

  #leave(): void {
    if (!this.line.delete(this)) return;
    clearTimeout(this.#timer);
    this.signal?.removeEventListener("abort", this.#abort);
    this.onSettled?.();
  }
}
