import { RAD_PER_DEG } from '../../math/vector';

const BLOCK_MS = 20_000;
// Keeps the alarm clear of what noise and disturbances do to a slow craft.
const RISE_MARGIN_RAD_PER_S = 4 * RAD_PER_DEG;
// Nutation moves the measured rate by up to this share from block to block.
const SCATTER_SHARE = 0.25;
// A rate that has fallen to this share of its peak is not climbing.
const RELAPSE_SHARE = 0.5;

/** What counts as a climb: more than the measure of the rate can wander by. */
export interface RiseLimits {
  /** The rate must gain this share of itself. */
  share: number;
  /** It must reach new heights in at least this many blocks of 20 s. */
  blockCount: number;
}

/**
 * Notices a rate that climbs under actuation. Coils spin a craft up slowly and steadily, so a step, or a change that
 * is beyond their strength, is put down to something else: a hand, or a deployment.
 */
export class RiseWatch {
  readonly #limits: RiseLimits;
  #block: { beganMs: number; sum: number; count: number; excusedCount: number } | undefined;
  #climb: { from: number; highest: number; last: number; rise: number } | undefined;

  constructor(limits: RiseLimits) {
    this.#limits = limits;
  }

  /** Starts again from the next rate. */
  reset(): void {
    this.#climb = this.#block = undefined;
  }

  /**
   * Takes the rate in rad/s, the most that the coils can change it in a second, and whether this cycle adds energy on
   * purpose. Returns true for the alarm.
   */
  update(nowMs: number, speed: number, maxAccelerationRadPerS2: number, isExcused: boolean): boolean {
    const block = (this.#block ??= { beganMs: nowMs, sum: 0, count: 0, excusedCount: 0 });
    block.sum += speed;
    block.count++;
    if (isExcused) block.excusedCount++;
    if (nowMs - block.beganMs < BLOCK_MS) return false;
    this.#block = undefined;

    const level = block.sum / block.count;
    const climb = this.#climb;
    const highest = Math.max(climb?.highest ?? 0, level);
    const coilsCanGive = (maxAccelerationRadPerS2 * (nowMs - block.beganMs)) / 1000;
    if (!climb || level < RELAPSE_SHARE * highest) {
      this.#climb = { from: highest, highest, last: level, rise: 0 };
      return false;
    }
    const alarmRise = this.#limits.share * climb.from + RISE_MARGIN_RAD_PER_S;
    const isStep = level - climb.last > coilsCanGive + SCATTER_SHARE * level;
    const counted = isStep || block.excusedCount > block.count / 3 ? 0 : highest - climb.highest;
    const rise = climb.rise + Math.min(counted, coilsCanGive, alarmRise / this.#limits.blockCount);
    this.#climb = { from: climb.from, highest, last: level, rise };
    return rise >= alarmRise;
  }
}
