import type { Decision } from '../controller';

// About an orbit. Over less, the rate depends on where the field happens to point.
const BLOCK_MS = 90 * 60_000;
// Even a 6U at 300°/s loses more than this in an orbit.
const LEAST_FALL_SHARE = 0.03;

/**
 * Notices a detumble that gets nowhere, as with a reversed coil that `WiringWatch` cannot see. That is worth only a
 * warning: a turntable or a large residual dipole does the same, and the coils may be all that holds the rate down.
 */
export class StallWatch {
  /** Whether the last orbit of actuation left the rate no lower than an earlier one did. */
  isStalled = false;
  #lowestDegPerS = Infinity;
  #block = { ms: 0, degPerSTimesMs: 0 };

  /** Takes each cycle's decision. */
  update({ activity, rateDegPerS, driveMs }: Decision): void {
    if (activity === 'resting') {
      this.isStalled = false;
      this.#lowestDegPerS = Infinity;
      this.#block = { ms: 0, degPerSTimesMs: 0 };
    }
    if (activity !== 'detumbling' || rateDegPerS === null) return;
    const block = this.#block;
    // Time with the coils off counts for nothing, so that a low duty is not taken for a stall.
    block.ms += driveMs;
    block.degPerSTimesMs += rateDegPerS * driveMs;
    if (block.ms < BLOCK_MS) return;
    const meanDegPerS = block.degPerSTimesMs / block.ms;
    this.isStalled = meanDegPerS > (1 - LEAST_FALL_SHARE) * this.#lowestDegPerS;
    this.#lowestDegPerS = Math.min(this.#lowestDegPerS, meanDegPerS);
    this.#block = { ms: 0, degPerSTimesMs: 0 };
  }
}
