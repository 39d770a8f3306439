import type { Clock } from '../../protos/clock';
import { messageOf } from '../../protos/errors';
import type { RaiseEvent, Registry } from './parameters';

/** The craft's background work. What a task throws becomes an event, and the craft flies on. */
export class Tasks {
  readonly #clock: Clock;
  readonly #failed: RaiseEvent;
  readonly #loops: AbortController[] = [];
  readonly #running = new Set<Promise<void>>();
  #isClosed = false;

  constructor(registry: Registry, clock: Clock) {
    this.#clock = clock;
    this.#failed = registry.component('core.Tasks').event('TaskError', {
      severity: 'error',
      description:
        "A component's background work threw. A periodic task goes on, and reports a repeat only once.",
    });
  }

  /** Runs `work` without waiting for it. */
  start(work: Promise<unknown>): void {
    const running = work
      .catch((error: unknown) => this.#failed(messageOf(error)))
      .then(() => void this.#running.delete(running));
    this.#running.add(running);
  }

  /** Runs `task` every `periodMs`, first after one period. Turns that an overrun has missed are skipped. */
  every(periodMs: number, task: () => void | Promise<void>): void {
    if (!(periodMs >= 1)) throw new RangeError(`every: expected a period of 1 ms or more, got ${periodMs}`);
    if (this.#isClosed) return;
    const stop = new AbortController();
    this.#loops.push(stop);
    this.start(this.#loop(periodMs, task, stop.signal));
  }

  /** Ends the periodic tasks, and resolves once no work is left. */
  async close(): Promise<void> {
    this.#isClosed = true;
    for (const stop of this.#loops) stop.abort();
    while (this.#running.size > 0) await Promise.all(this.#running);
  }

  async #loop(periodMs: number, task: () => void | Promise<void>, stop: AbortSignal): Promise<void> {
    let dueMs = this.#clock.now();
    let lastProblem: string | undefined;
    for (;;) {
      dueMs += periodMs * Math.max(1, Math.ceil((this.#clock.now() - dueMs) / periodMs));
      await this.#clock.sleep(dueMs - this.#clock.now(), stop);
      if (stop.aborted) return;
      try {
        await task();
        lastProblem = undefined;
      } catch (error) {
        if (messageOf(error) !== lastProblem) this.#failed(messageOf(error));
        lastProblem = messageOf(error);
      }
    }
  }
}
