import type { Vec3 } from '../../../protos/reading';
import { distance, dot, RAD_PER_DEG } from '../../math/vector';

// More than noise and coils can change a gyro's reading by in a cycle.
const QUIET_CHANGE_RAD_PER_S = 1.5 * RAD_PER_DEG;
const USUAL_CHANGE_FACTOR = 4;
const USUAL_CHANGE_WEIGHT = 0.2;

/** Tells a gyro's wild sample from a real jolt, by holding a surprise back for one cycle. */
export class SpikeGate {
  #last: { rate: Vec3; timeMs: number } | undefined;
  #isHolding = false;
  /** Keeps a board that is turned by hand from surprising it every cycle. */
  #usualChange = 0;

  /** `doubtful` is not to be used. `jolt` is real, but the motion that led to it is unknown. */
  judge(rate: Vec3, timeMs: number): 'smooth' | 'doubtful' | 'jolt' {
    const last = this.#last ?? { rate, timeMs };
    const change = distance(rate, last.rate);
    // No rigid body nutates faster than it spins.
    const nutation = (dot(last.rate, last.rate) * (timeMs - last.timeMs)) / 1000;
    const isSurprise = change > QUIET_CHANGE_RAD_PER_S + nutation + USUAL_CHANGE_FACTOR * this.#usualChange;
    this.#isHolding = isSurprise && !this.#isHolding;
    if (this.#isHolding) return 'doubtful';
    this.#usualChange += USUAL_CHANGE_WEIGHT * (Math.max(0, change - nutation) - this.#usualChange);
    this.#last = { rate, timeMs };
    return isSurprise ? 'jolt' : 'smooth';
  }
}
