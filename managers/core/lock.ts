/** A first-come, first-served lock. */
export class Lock {
  #isHeld = false;
  readonly #waiters: (() => void)[] = [];

  /** Takes the lock if it is free. This spares the hot path an `await`. */
  tryAcquire(): boolean {
    if (this.#isHeld) return false;
    return (this.#isHeld = true);
  }

  async acquire(): Promise<void> {
    if (!this.tryAcquire()) await new Promise<void>((resolve) => this.#waiters.push(resolve));
  }

  release(): void {
    const next = this.#waiters.shift();
    if (next) next();
    else this.#isHeld = false;
  }

  async hold<T>(work: () => Promise<T>): Promise<T> {
    if (!this.tryAcquire()) await this.acquire();
    try {
      return await work();
    } finally {
      this.release();
    }
  }
}
