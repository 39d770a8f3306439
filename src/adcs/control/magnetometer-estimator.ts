import type { Reading, Vec3 } from '../../../protos/reading';
import { clamp, norm, RAD_PER_DEG, scale, unit } from '../../math/vector';
import { MAX_CYCLE_MS, MIN_CYCLE_MS, type Estimate } from './estimate';
import { FieldDifferences, plausibleStrength } from './field-differences';

// A differenced field is a whole cycle old by mid-actuation. At 90° of turn the torque does nothing, and beyond
// that it spins the craft up.
const TURN_PER_CYCLE_RAD = 30 * RAD_PER_DEG;
const MAX_SAFE_TURN_RAD = 70 * RAD_PER_DEG;
const CLEAR_CHANGE_MICROTESLA = 3;
const MAX_GROWTH = 1.15;
const MAX_SHRINKAGE = 0.4;
// Cycles of unequal length keep one whole turn a cycle from passing for rest.
const STAGGER = [1, 0.87, 0.95, 0.83, 0.91];
// A slow turn shows above the noise only between samples that are further apart.
const TURN_PER_STRIDE_RAD = 45 * RAD_PER_DEG;
const MAX_STRIDE_MS = 12_000;
// One wild sample spoils three second differences in a row.
const UNSAFE_CYCLES_WHEN_TOO_FAST = 8;

/** Follows the craft's motion with the magnetometer alone. It cannot see a spin about the field itself. */
export class MagnetometerEstimator {
  readonly #everyCycle = new FieldDifferences();
  readonly #everyStride = new FieldDifferences();
  #cycleMs = MIN_CYCLE_MS;
  #cycleCount = 0;
  #unsafeCount = 0;
  #strideMs = 0;
  #strideBeganMs = -Infinity;
  #speed: number | null = null;
  #unconfirmedSpeed: number | null = null;

  /** Keeps the next sample from being compared with the last. */
  skip(): void {
    this.#everyCycle.reset();
    this.#everyStride.reset();
  }

  /** Takes one cycle's sample. */
  update(sample: Reading<Vec3>): Estimate {
    const motion = this.#everyCycle.update(sample);
    const turnRad = motion?.turnRad ?? null;
    const isSafe = turnRad !== null && turnRad < MAX_SAFE_TURN_RAD;
    if (turnRad !== null) {
      const change = clamp(TURN_PER_CYCLE_RAD / turnRad, MAX_SHRINKAGE, MAX_GROWTH);
      this.#cycleMs = clamp(this.#cycleMs * change, MIN_CYCLE_MS, MAX_CYCLE_MS);
      this.#unsafeCount = clamp(this.#unsafeCount + (isSafe ? -1 : 1), 0, 2 * UNSAFE_CYCLES_WHEN_TOO_FAST);
      if (isSafe) this.#measureSpeed(sample);
      else this.#restartStride();
    }
    const isTooFast = this.#unsafeCount >= UNSAFE_CYCLES_WHEN_TOO_FAST;
    const field = scale(unit(sample.value), plausibleStrength(sample.value));
    // While the cycle is still growing towards a slow rate, the difference is mostly noise.
    const isClear =
      motion !== null &&
      (norm(motion.fieldRate) * motion.seconds > CLEAR_CHANGE_MICROTESLA || this.#cycleMs > MAX_CYCLE_MS / 2);
    return {
      speed: isTooFast ? null : this.#speed,
      speedMargin: 0,
      mayBeAllBias: false,
      cycleMs: this.#cycleMs * (STAGGER[this.#cycleCount++ % STAGGER.length] ?? 1),
      isTooFast,
      steering: isClear && isSafe ? { field, fieldRate: motion.fieldRate, inertial: null } : null,
    };
  }

  #restartStride(): void {
    this.#everyStride.reset();
    this.#strideMs = 0;
  }

  #measureSpeed(sample: Reading<Vec3>): void {
    if (sample.timestamp - this.#strideBeganMs < this.#strideMs) return;
    this.#strideBeganMs = sample.timestamp;
    const motion = this.#everyStride.update(sample);
    if (!motion || motion.turnRad === null) return;
    const { fieldRate, seconds, turnRad } = motion;
    const sweepRad = (norm(fieldRate) * seconds) / plausibleStrength(sample.value);
    const strideRad = Math.max(turnRad, sweepRad);
    this.#strideMs = Math.min(1000 * seconds * Math.min(TURN_PER_STRIDE_RAD / strideRad, 1.5), MAX_STRIDE_MS);
    // Until the stride has grown to suit the rate, a small angle is mostly noise.
    const isClear = strideRad > TURN_PER_STRIDE_RAD / 3 || 1000 * seconds >= MAX_STRIDE_MS;
    const before = this.#unconfirmedSpeed;
    this.#unconfirmedSpeed = isClear ? strideRad / seconds : null;
    // Noise only ever adds, so the lesser of two in a row is the better.
    if (isClear && before !== null) this.#speed = Math.min(before, strideRad / seconds);
  }
}
