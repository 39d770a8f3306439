import type { Clock } from '../../../protos/clock';
import type { ScheduleEntry } from './entry';
import type { OnBoardTime } from './on-board-time';

interface Armed {
  entry: ScheduleEntry;
  startedMs: number;
}

// An entry that enables itself again must not starve the control loop.
const LEAST_REPEAT_MS = 1000;
// Entries due together run in turn, but one that hangs must not hold back the ADCS timeout.
const LONGEST_TURN_MS = 1000;

/** Waits for the enabled entries and fires them. It holds one timer, and none while nothing is enabled. */
export class Schedule {
  readonly #clock: Clock;
  readonly #time: OnBoardTime;
  readonly #fire: (row: number, entry: ScheduleEntry) => Promise<void>;
  readonly #armed = new Map<number, Armed>();
  readonly #lastFiredMs = new Map<number, number>();
  #wake: AbortController | undefined;
  #turn: AbortController | undefined;
  #running: Promise<void> | undefined;

  /** `fire` must not reject. */
  constructor(clock: Clock, time: OnBoardTime, fire: (row: number, entry: ScheduleEntry) => Promise<void>) {
    this.#clock = clock;
    this.#time = time;
    this.#fire = fire;
  }

  /** Takes a row's new content. A countdown goes on unless the row now has another target or time base. */
  update(row: number, entry: ScheduleEntry | null): void {
    const before = this.#armed.get(row);
    if (entry?.enabled) {
      const goesOn = before?.entry.target === entry.target && before.entry.absolute === entry.absolute;
      this.#armed.set(row, { entry, startedMs: goesOn ? before.startedMs : this.#clock.now() });
    } else this.#armed.delete(row);
    this.review();
  }

  /** Starts an enabled row's countdown afresh. */
  restart(row: number): void {
    const armed = this.#armed.get(row);
    if (armed) armed.startedMs = this.#clock.now();
    this.review();
  }

  /** Works out again which entry is next. */
  review(): void {
    this.#wake?.abort();
    if (this.#armed.size > 0) this.#running ??= this.#run();
  }

  /** Drops every entry, and resolves once no timer is left. It does not wait for a command under way. */
  async clear(): Promise<void> {
    this.#armed.clear();
    this.#turn?.abort();
    this.review();
    await this.#running;
  }

  async #run(): Promise<void> {
    // The Set that armed a row may have more rows to go.
    await Promise.resolve();
    for (let next = this.#next(); next; next = this.#next()) {
      const { signal } = (this.#wake = new AbortController());
      await this.#clock.sleep(Math.max(0, next.dueMs - this.#clock.now()), signal);
      this.#wake = undefined;
      if (signal.aborted) continue;
      this.#armed.delete(next.row);
      this.#lastFiredMs.set(next.row, this.#clock.now());
      const turn = (this.#turn = new AbortController());
      void this.#fire(next.row, next.entry).then(() => turn.abort());
      await this.#clock.sleep(LONGEST_TURN_MS, turn.signal);
    }
    this.#running = undefined;
  }

  #next(): { row: number; entry: ScheduleEntry; dueMs: number } | undefined {
    const clockAtUnixZeroMs = this.#clock.now() - (this.#time.unixMs() ?? -Infinity);
    let next;
    for (const [row, { entry, startedMs }] of this.#armed) {
      const dueMs = Math.max(
        (entry.absolute ? clockAtUnixZeroMs : startedMs) + entry.seconds * 1000,
        (this.#lastFiredMs.get(row) ?? -Infinity) + LEAST_REPEAT_MS,
      );
      if (!next || dueMs < next.dueMs || (dueMs === next.dueMs && row < next.row))
        next = { row, entry, dueMs };
    }
    return next;
  }
}
