import type { Clock } from '../../protos/clock';
import { HardwareError, toHardwareError } from '../../protos/errors';
import { backgroundSleep } from './background-sleep';

/** A healthy transfer takes a few milliseconds. The rest is room for a busy Pi. */
const DEADLINE_MS = 250;

/** A missed deadline. The call is still running, and may yet reach the chip. */
export class DeadlineError extends HardwareError {
  readonly #abandoned: Promise<unknown>;

  constructor(abandoned: Promise<unknown>) {
    super(
      'timeout',
      `no reply within ${DEADLINE_MS} ms. Check for a wire or chip that holds SDA or SCL low.`,
    );
    this.#abandoned = abandoned;
  }

  /** Calls `callback` if the abandoned call ever ends. */
  whenCallEnds(callback: () => void): void {
    this.#abandoned.then(callback, callback);
  }
}

interface Call {
  work: Promise<unknown>;
  dueMs: number;
  reject: (error: HardwareError) => void;
}

/**
 * Bounds hardware calls that are made one at a time. One timer serves them all, because starting and cancelling
 * a timer for each would cost a third of a transfer.
 */
export class Deadline {
  readonly #clock: Clock;
  #current: Call | undefined;
  #isWatching = false;
  #stop = new AbortController();

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** Settles as `work` does, or rejects at the deadline. Every rejection is a `HardwareError`. */
  race<T>(work: Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      const call = (this.#current = { work, dueMs: this.#clock.now() + DEADLINE_MS, reject });
      Promise.resolve(work).then(
        (result) => {
          if (this.#current === call) this.#current = undefined;
          resolve(result);
        },
        (error: unknown) => {
          if (this.#current === call) this.#current = undefined;
          reject(toHardwareError(error));
        },
      );
      if (!this.#isWatching) void this.#watch();
    });
  }

  /** Drops the idle timer, so that the process can exit. */
  rest(): void {
    this.#stop.abort();
    this.#stop = new AbortController();
  }

  async #watch(): Promise<void> {
    this.#isWatching = true;
    for (let call = this.#current; call; call = this.#current) {
      const remainingMs = call.dueMs - this.#clock.now();
      if (remainingMs > 1e-6) {
        await backgroundSleep(this.#clock, remainingMs, this.#stop.signal);
        continue;
      }
      // After a stalled event loop, timers run before the replies that arrived meanwhile.
      await this.#clock.sleep(1);
      if (this.#current !== call) continue;
      this.#current = undefined;
      call.reject(new DeadlineError(call.work));
    }
    this.#isWatching = false;
  }
}
