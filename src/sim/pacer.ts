import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Clock } from '../../protos/clock';
import { systemClock } from '../../protos/system-clock';
import type { VirtualClock } from './virtual-clock';

/** The least and the greatest `speed`. */
export const SPEED_RANGE = [0.1, 10_000] as const;

const TICK_MS = 10;
/** Sockets and signals are served between steps. */
const LONGEST_STEP_MS = 1000;
/** Real time that is owed beyond this is written off, so that a slow spell is not followed by a rush. */
const LONGEST_LAG_MS = 250;

/** Lets a virtual clock follow real time. A simulation that cannot keep up runs slower. */
export class Pacer {
  readonly #clock: VirtualClock;
  readonly #realClock: Clock;
  #speed = 1;

  constructor(clock: VirtualClock, speed = 1, realClock = systemClock) {
    this.#clock = clock;
    this.#realClock = realClock;
    this.speed = speed;
  }

  /** Simulated seconds for each real one. It may be changed at any time. */
  get speed(): number {
    return this.#speed;
  }

  set speed(speed: number) {
    const [least, greatest] = SPEED_RANGE;
    if (!(speed >= least && speed <= greatest))
      throw new RangeError(`speed: expected ${least} to ${greatest}, got ${speed}`);
    this.#speed = speed;
  }

  /** Lets time pass until `stop`. */
  async run(stop: AbortSignal): Promise<void> {
    const real = this.#realClock;
    for (let pacedToMs = real.now(); !stop.aborted;) {
      const lagMs = Math.min(real.now() - pacedToMs, LONGEST_LAG_MS);
      const paidMs = Math.min(lagMs, LONGEST_STEP_MS / this.#speed);
      pacedToMs = real.now() - lagMs + paidMs;
      await this.#clock.advance(paidMs * this.#speed);
      await (paidMs < lagMs ? nextTurn() : real.sleep(TICK_MS, stop));
    }
  }
}
