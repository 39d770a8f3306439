import type { Clock } from '../../protos/clock';

interface Timer {
  dueMs: number;
  wake: () => void;
  signal: AbortSignal | undefined;
}

// Often enough that signals, sockets and real timers are served during a long run.
const TIMERS_PER_EVENT_LOOP_TURN = 1024;

/**
 * A clock on which time passes only inside `advance` and `run`. It jumps from one timer to the next, and lets all
 * woken code finish before each jump, so a run is fast and repeatable.
 */
export class VirtualClock implements Clock {
  #nowMs = 0;
  /** Latest first, so that the next one pops off the end. */
  #timers: Timer[] = [];
  /** One listener for each signal: adding and removing one for each sleep costs more than the sleep. */
  readonly #watchedSignals = new WeakSet<AbortSignal>();
  #heldCount = 0;
  #firedCount = 0;
  /** The `advance` and `run` calls in progress. */
  #driverCount = 0;
  #stepIsQueued = false;

  /** Milliseconds since the simulation began. */
  now(): number {
    return this.#nowMs;
  }

  /** Resolves once time has been advanced by `ms`, or when `signal` aborts. */
  sleep(ms: number, signal?: AbortSignal): Promise<void> {
    if (signal?.aborted) return Promise.resolve();
    if (signal && !this.#watchedSignals.has(signal)) {
      this.#watchedSignals.add(signal);
      signal.addEventListener('abort', () => this.#wakeEarly(signal));
    }
    return new Promise((wake) => this.#schedule({ dueMs: this.#nowMs + (ms > 0 ? ms : 0), wake, signal }));
  }

  /** Lets `ms` pass, and runs everything that falls due. */
  async advance(ms: number): Promise<void> {
    if (!Number.isFinite(ms) || ms < 0) throw new RangeError(`advance: expected 0 ms or more, got ${ms}`);
    // The second sleep queues behind whatever else is due at the final instant.
    await this.run(this.sleep(ms).then(() => this.sleep(0)));
  }

  /** Lets time pass until `work` settles, and gives its result. */
  async run<T>(work: Promise<T>): Promise<T> {
    this.#driverCount++;
    this.#queueStep();
    try {
      return await work;
    } finally {
      this.#driverCount--;
    }
  }

  /** Stops time until `work` settles. Wrap real I/O in it, which would otherwise seem to take for ever. */
  async hold<T>(work: Promise<T>): Promise<T> {
    this.#heldCount++;
    try {
      return await work;
    } finally {
      this.#heldCount--;
      this.#queueStep();
    }
  }

  #schedule(timer: Timer): void {
    const timers = this.#timers;
    let index = timers.length;
    for (let sooner = timers.at(-1); sooner && sooner.dueMs <= timer.dueMs; sooner = timers[index - 1]) {
      timers[index] = sooner;
      if (--index === 0) break;
    }
    timers[index] = timer;
    this.#queueStep();
  }

  #wakeEarly(signal: AbortSignal): void {
    for (const timer of this.#timers) if (timer.signal === signal) timer.wake();
    this.#timers = this.#timers.filter((timer) => timer.signal !== signal);
  }

  #queueStep(): void {
    if (this.#stepIsQueued || this.#driverCount === 0) return;
    this.#stepIsQueued = true;
    // A tick queued from a promise job runs only when no promise jobs are left: when all woken code is idle.
    void Promise.resolve().then(this.#stepWhenIdle);
  }

  readonly #stepWhenIdle = (): void => {
    if (++this.#firedCount % TIMERS_PER_EVENT_LOOP_TURN === 0) setImmediate(this.#step);
    else process.nextTick(this.#step);
  };

  readonly #step = (): void => {
    this.#stepIsQueued = false;
    if (this.#driverCount === 0 || this.#heldCount > 0) return;
    const timer = this.#timers.at(-1);
    if (timer === undefined || timer.dueMs === Infinity) return;
    this.#timers.pop();
    this.#nowMs = timer.dueMs;
    timer.wake();
    this.#queueStep();
  };
}
