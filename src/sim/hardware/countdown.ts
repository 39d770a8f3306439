import type { Clock } from '../../../protos/clock';

/** The Raspberry Pi's own watchdog allows about this long. */
const TIMEOUT_MS = 15_000;

/** A watchdog's timer. It runs from the first feed, and remembers having run out. */
export class Countdown {
  #dueMs = Infinity;
  #ranOut = false;

  constructor(private readonly clock: Pick<Clock, 'now'>) {}

  get hasExpired(): boolean {
    return (this.#ranOut ||= this.clock.now() > this.#dueMs);
  }

  feed(): void {
    if (!this.hasExpired) this.#dueMs = this.clock.now() + TIMEOUT_MS;
  }

  disarm(): void {
    if (!this.hasExpired) this.#dueMs = Infinity;
  }
}
