import type { Reading, Vec3 } from '../../../protos/reading';
import { Covariance } from '../../math/covariance';
import { fromRotationVector, rotateBack } from '../../math/quaternion';
import {
  add,
  addScaled,
  clamp,
  cross,
  distance,
  dot,
  interpolate,
  norm,
  RAD_PER_DEG,
  scale,
  subtract,
  ZERO,
} from '../../math/vector';

// Where each vector starts in the state.
const FIELD = 0;
const DRIFT = 3;
const BIAS = 6;
const OFFSET = 9;
const STATE_SIZE = 12;

// Standard deviations before any measurement.
const FIELD_SIGMA_MICROTESLA = 25;
const DRIFT_SIGMA_MICROTESLA_PER_S = 0.06;
const BIAS_SIGMA_RAD_PER_S = 1.2 * RAD_PER_DEG;
const OFFSET_SIGMA_MICROTESLA = 15;
const UNKNOWN_SIGMA_MICROTESLA = 1000;
const STRONGEST_EARTH_FIELD_MICROTESLA = 70;

// Variances gained in a second. Those that grow with the rate stand for a scale error of about 1 % in the gyro.
const FIELD_WALK = 1e-3;
const FIELD_WALK_PER_RATE_SQUARED = 0.02;
const DRIFT_WALK = 4e-6;
const BIAS_WALK = 1e-10;
const BIAS_WALK_PER_RATE_SQUARED = 1e-7;

// The magnetometer's noise variance is learnt within these limits, in µT².
const MIN_NOISE = 0.3 ** 2;
const MAX_NOISE = 2 ** 2;
const OUTLIER_SIGMAS = 7;
// About half an orbit, in which the field goes round once.
const MEAN_MEMORY_S = 2500;
const MAX_GAP_S = 4;
const MAX_BIAS_RAD_PER_S = 10 * RAD_PER_DEG;
// An outlier adds to the distrust and a good sample takes 1 off.
const DISTRUST_PER_OUTLIER = 4;
const MAX_DISTRUST = 30;

/**
 * A Kalman filter that carries the field along with the gyro and corrects it with the magnetometer. Its states, all
 * in the body frame, are the Earth's field, that field's drift in inertial space, the gyro's bias and the
 * magnetometer's hard-iron offset. It needs no knowledge of the orbit or the inertia.
 */
export class FieldFilter {
  readonly #state = new Float64Array(STATE_SIZE);
  readonly #gain = new Float64Array(STATE_SIZE);
  readonly #covariance = new Covariance(STATE_SIZE);
  #previous: { timestamp: number; gyro: Vec3 } | undefined;
  #mean = { field: ZERO, seconds: 0 };
  #hasStarted = false;
  #noise = 4 * MIN_NOISE;
  #lastWasOutlier = false;
  #distrust = 0;
  #sensorsAgree = true;

  /** The Earth's field at the last sample, in µT. */
  get field(): Vec3 {
    return this.#vector(FIELD);
  }

  /** How that field changes in inertial space, in µT/s. */
  get drift(): Vec3 {
    return this.#vector(DRIFT);
  }

  /** That field's recent average in inertial space, in µT, and how long it has been gathered for. */
  get mean(): { field: Vec3; seconds: number } {
    return this.#mean;
  }

  /** What the gyro reads at rest, in rad/s. */
  get bias(): Vec3 {
    return this.#vector(BIAS);
  }

  /** The standard deviation of the error in `bias`, over all three axes, in rad/s. */
  get biasSigma(): number {
    const covariance = this.#covariance;
    return Math.sqrt(
      covariance.at(BIAS, BIAS) + covariance.at(BIAS + 1, BIAS + 1) + covariance.at(BIAS + 2, BIAS + 2),
    );
  }

  /** False while the field keeps failing to turn as the gyro says it should. */
  get sensorsAgree(): boolean {
    return this.#sensorsAgree;
  }

  /** Says that the craft has turned unobserved since the last sample. */
  skip(): void {
    this.#previous = undefined;
  }

  /** Says that the next field comes from a magnetometer with another offset. */
  forgetOffset(): void {
    this.#forget(OFFSET, UNKNOWN_SIGMA_MICROTESLA);
  }

  /** Takes one pair of samples. Returns false if they do not fit what went before. */
  update({ value: measured, timestamp }: Reading<Vec3>, gyro: Vec3): boolean {
    const previous = this.#previous;
    this.#previous = { timestamp, gyro };
    const seconds = previous ? (timestamp - previous.timestamp) / 1000 : Infinity;
    if (!this.#hasStarted) this.#start(measured);
    else if (previous && seconds > 0 && seconds <= MAX_GAP_S) this.#predict(previous.gyro, gyro, seconds);
    else this.#loseField(measured);

    const missSquared = distance(measured, add(this.field, this.#vector(OFFSET))) ** 2 / 3;
    const expected = (this.#variance(0) + this.#variance(1) + this.#variance(2)) / 3;
    const isOutlier = !(missSquared < OUTLIER_SIGMAS ** 2 * (expected + this.#noise));
    // One outlier is a wild sample, and is passed over. Two mean that the estimate is the one at fault.
    if (isOutlier && this.#lastWasOutlier) this.#loseField(measured);
    if (!isOutlier || this.#lastWasOutlier) this.#correct(measured);
    if (!isOutlier) {
      const unexplained = Math.max(0, missSquared - expected);
      this.#noise = clamp(this.#noise + 0.02 * (unexplained - this.#noise), MIN_NOISE, MAX_NOISE);
    }
    this.#lastWasOutlier = isOutlier;
    this.#judge(isOutlier);
    return !isOutlier;
  }

  #judge(isOutlier: boolean): void {
    this.#distrust = Math.max(0, this.#distrust + (isOutlier ? DISTRUST_PER_OUTLIER : -1));
    if (this.#distrust === 0) this.#sensorsAgree = true;
    if (this.#distrust <= MAX_DISTRUST && norm(this.bias) < MAX_BIAS_RAD_PER_S) return;
    this.#distrust = MAX_DISTRUST;
    this.#sensorsAgree = this.#hasStarted = false;
  }

  #start(measured: Vec3): void {
    this.#hasStarted = true;
    this.#state.fill(0);
    this.#forget(BIAS, BIAS_SIGMA_RAD_PER_S);
    const isMostlyOffset = norm(measured) > STRONGEST_EARTH_FIELD_MICROTESLA;
    this.#forget(OFFSET, isMostlyOffset ? UNKNOWN_SIGMA_MICROTESLA : OFFSET_SIGMA_MICROTESLA);
    if (isMostlyOffset) this.#setVector(OFFSET, measured);
    this.#loseField(measured);
  }

  #loseField(measured: Vec3): void {
    const field = subtract(measured, this.#vector(OFFSET));
    this.#setVector(FIELD, norm(field) > STRONGEST_EARTH_FIELD_MICROTESLA ? ZERO : field);
    this.#setVector(DRIFT, ZERO);
    this.#mean = { field: ZERO, seconds: 0 };
    this.#forget(FIELD, FIELD_SIGMA_MICROTESLA);
    this.#forget(DRIFT, DRIFT_SIGMA_MICROTESLA_PER_S);
  }

  #predict(gyroBefore: Vec3, gyroNow: Vec3, seconds: number): void {
    const before = subtract(gyroBefore, this.bias);
    const now = subtract(gyroNow, this.bias);
    // The second term is for coning: the axis of the turn moves during it.
    const turnRad = addScaled(scale(add(before, now), seconds / 2), cross(before, now), seconds ** 2 / 12);
    const turn = fromRotationVector(turnRad);
    const halfTurn = fromRotationVector(scale(turnRad, 0.5));
    const halfway = rotateBack(halfTurn, this.field);
    this.#setVector(FIELD, rotateBack(turn, addScaled(this.field, this.drift, seconds)));
    this.#setVector(DRIFT, rotateBack(turn, this.drift));
    const gatheredS = this.#mean.seconds + seconds;
    const weight = seconds / Math.min(gatheredS, MEAN_MEMORY_S);
    this.#mean = {
      field: interpolate(rotateBack(turn, this.#mean.field), this.field, weight),
      seconds: gatheredS,
    };

    const covariance = this.#covariance;
    const x = rotateBack(halfTurn, [1, 0, 0]);
    const y = rotateBack(halfTurn, [0, 1, 0]);
    const z = cross(x, y);
    for (let axis = 0; axis < 3; axis++) covariance.mix(FIELD + axis, DRIFT + axis, seconds);
    // An error in the bias moves the field by bias × B, which acts halfway through the turn.
    covariance.turn(FIELD, x, y, z);
    for (let axis = 0; axis < 3; axis++) {
      const next = (axis + 1) % 3;
      const last = (axis + 2) % 3;
      covariance.mix(FIELD + axis, BIAS + next, (halfway[last] ?? 0) * seconds);
      covariance.mix(FIELD + axis, BIAS + last, -(halfway[next] ?? 0) * seconds);
    }
    covariance.turn(FIELD, x, y, z);
    const wholeX = rotateBack(halfTurn, x);
    const wholeY = rotateBack(halfTurn, y);
    covariance.turn(DRIFT, wholeX, wholeY, cross(wholeX, wholeY));

    const rateSquared = dot(now, now);
    this.#widen(FIELD, (FIELD_WALK + FIELD_WALK_PER_RATE_SQUARED * rateSquared) * seconds);
    this.#widen(DRIFT, DRIFT_WALK * seconds);
    this.#widen(BIAS, (BIAS_WALK + BIAS_WALK_PER_RATE_SQUARED * rateSquared) * seconds);
  }

  /** The magnetometer reads field plus offset. Its axes are independent, so they are taken one at a time. */
  #correct(measured: Vec3): void {
    const state = this.#state;
    const gain = this.#gain;
    const covariance = this.#covariance;
    for (let axis = 0; axis < 3; axis++) {
      const variance = this.#variance(axis) + this.#noise;
      const miss = (measured[axis] ?? 0) - (state[FIELD + axis] ?? 0) - (state[OFFSET + axis] ?? 0);
      for (let i = 0; i < STATE_SIZE; i++) {
        const shared = covariance.at(i, FIELD + axis) + covariance.at(i, OFFSET + axis);
        gain[i] = shared;
        state[i] = (state[i] ?? 0) + (shared * miss) / variance;
      }
      covariance.addOuterProduct(gain, -1 / variance);
    }
  }

  /** Of field plus offset on one axis. */
  #variance(axis: number): number {
    const covariance = this.#covariance;
    const field = FIELD + axis;
    const offset = OFFSET + axis;
    return covariance.at(field, field) + 2 * covariance.at(field, offset) + covariance.at(offset, offset);
  }

  #forget(first: number, sigma: number): void {
    for (let i = first; i < first + 3; i++)
      for (let j = 0; j < STATE_SIZE; j++) this.#covariance.set(i, j, i === j ? sigma * sigma : 0);
  }

  #widen(first: number, variance: number): void {
    for (let i = first; i < first + 3; i++) this.#covariance.set(i, i, this.#covariance.at(i, i) + variance);
  }

  #vector(first: number): Vec3 {
    const state = this.#state;
    return [state[first] ?? 0, state[first + 1] ?? 0, state[first + 2] ?? 0];
  }

  #setVector(first: number, vector: Vec3): void {
    this.#state[first] = vector[0];
    this.#state[first + 1] = vector[1];
    this.#state[first + 2] = vector[2];
  }
}
