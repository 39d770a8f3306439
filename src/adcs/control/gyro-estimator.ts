import type { Reading, Vec3 } from '../../../protos/reading';
import { fromRotationVector, rotateBack } from '../../math/quaternion';
import { clamp, norm, RAD_PER_DEG, scale, subtract } from '../../math/vector';
import { MAX_CYCLE_MS, MIN_CYCLE_MS, type Estimate } from './estimate';
import { FieldDifferences } from './field-differences';
import { FieldFilter } from './field-filter';
import { SpikeGate } from './spike-gate';
import { Stillness } from './stillness';

// Balances the time lost to measuring against the torque lost as the field turns under a fixed dipole.
const TURN_PER_CYCLE_RAD = 50 * RAD_PER_DEG;
const SMOOTHING_MS = 4000;
// Anything larger is motion, not noise, and is followed at once.
const NOISE_RAD_PER_S = 0.3 * RAD_PER_DEG;
// Four times the LSM6DSOX's typical offset.
const LARGEST_BIAS_RAD_PER_S = 4 * RAD_PER_DEG;

/** Follows the craft's motion with gyro and magnetometer together. */
export class GyroEstimator {
  readonly #filter = new FieldFilter();
  readonly #differences = new FieldDifferences();
  readonly #spikeGate = new SpikeGate();
  readonly #stillness = new Stillness();
  #speed: number | null = null;

  /** False while the field keeps failing to turn as the gyro says it should. */
  get sensorsAgree(): boolean {
    return this.#filter.sensorsAgree;
  }

  /** Says that the craft has turned unobserved since the last sample. */
  skip(): void {
    this.#filter.skip();
    this.#differences.reset();
  }

  /** Says that the next field comes from a magnetometer with another offset. */
  changeMagnetometer(): void {
    this.#filter.forgetOffset();
    this.#stillness.skip();
    this.#differences.reset();
  }

  /** Takes one cycle's samples, and predicts to the middle of a drive that starts at `nowMs`. */
  update(field: Reading<Vec3>, gyro: Vec3, nowMs: number, duty: number): Estimate {
    const filter = this.#filter;
    const verdict = this.#spikeGate.judge(gyro, field.timestamp);
    if (verdict === 'jolt') filter.skip();
    const fits = verdict !== 'doubtful' && filter.update(field, gyro);
    if (!fits) this.#differences.reset();
    const motion = fits ? this.#differences.update(field) : null;
    const rate = subtract(gyro, filter.bias);
    const speed = norm(rate);
    const cycleMs = clamp((1000 * TURN_PER_CYCLE_RAD) / speed, MIN_CYCLE_MS, MAX_CYCLE_MS);
    if (fits) {
      this.#stillness.update(field);
      const smoothed = this.#speed ?? speed;
      const weight = Math.abs(speed - smoothed) > NOISE_RAD_PER_S ? 1 : cycleMs / SMOOTHING_MS;
      this.#speed = smoothed + weight * (speed - smoothed);
    }

    const estimate: Estimate = {
      speed: this.#speed,
      speedMargin: 2 * filter.biasSigma,
      // The filter cannot learn the bias along a field that never moves, though noise makes it think that it has.
      mayBeAllBias: this.#stillness.isStill && speed < LARGEST_BIAS_RAD_PER_S,
      cycleMs,
      isTooFast: false,
      steering: null,
    };
    if (!motion) return estimate;
    const aheadS = (nowMs - field.timestamp + (cycleMs * duty) / 2) / 1000;
    const turn = fromRotationVector(scale(rate, aheadS));
    estimate.steering = {
      field: rotateBack(turn, filter.field),
      fieldRate: rotateBack(fromRotationVector(scale(rate, aheadS + motion.seconds / 2)), motion.fieldRate),
      inertial: {
        rate,
        fieldDrift: rotateBack(turn, filter.drift),
        meanField: { field: rotateBack(turn, filter.mean.field), seconds: filter.mean.seconds },
        turn,
      },
    };
    return estimate;
  }
}
