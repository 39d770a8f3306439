/** The source of every timestamp, delay and timeout. */
export interface Clock {
  /** Monotonic milliseconds. */
  now(): number;
  /** Waits for `ms`. Resolves early, and does not reject, when `signal` aborts. */
  sleep(ms: number, signal?: AbortSignal): Promise<void>;
}
