import type { Vec3 } from '../../../protos/reading';
import {
  addScaled,
  clamp,
  cross,
  dot,
  interpolate,
  norm,
  scale,
  subtract,
  unit,
  ZERO,
} from '../../math/vector';

/** What the planner knows, in the body frame. */
export interface PlannerInput {
  /** The angular momentum to remove, in N·m·s. */
  momentum: Vec3;
  /** In µT. */
  field: Vec3;
  /** How the field changes in inertial space as the craft moves along its orbit, in µT/s. */
  fieldDrift: Vec3;
  /** The field's average in inertial space, in µT, and how long it has been gathered for. */
  meanField: { field: Vec3; seconds: number };
  /** In A·m². */
  maxDipole: Vec3;
  /** The share of the time for which the coils are on. */
  duty: number;
  /** The orbit's mean motion. */
  meanMotionRadPerS: number;
}

const SAMPLE_COUNT = 6;
const PASS_COUNT = 3;
// The field is seldom square to the momentum, so stopping takes longer than it would at full torque.
const FIRST_HORIZON_FACTOR = 1.5;
// A longer horizon also lets the field turn further, so each pass goes only part of the way to the time needed.
const HORIZON_STEP = 0.6;
const MIN_HORIZON_S = 100;
// Rounds off the corner that |λ × B| has where λ lies along B.
const SOFTENING = 0.2;
// A coil reaches full level when its axis is within 88° of the best direction.
const STEEPNESS = 30;
// The last of the momentum is taken out over several cycles, so that strong coils do not overshoot.
const MIN_STOPPING_TIME_S = 4;
const TESLA_PER_MICROTESLA = 1e-6;

/** The field to come: `now` + `along` · sin θ + `inward` · (1 − cos θ), as θ goes round. */
interface FieldCircle {
  now: Vec3;
  along: Vec3;
  inward: Vec3;
}

/** Samples of the field to come, and the two sums over them. In scalars, as this is the controller's inner loop. */
class Forecast {
  readonly #points = Array.from({ length: SAMPLE_COUNT }, () => ({ x: 0.5, y: 0.5, z: 0.5 }));

  /** Spreads the samples evenly over the next `arcRad` of the circle. */
  cover({ now, along, inward }: FieldCircle, arcRad: number): void {
    let index = 0.5;
    for (const point of this.#points) {
      const angleRad = (index++ * arcRad) / SAMPLE_COUNT;
      const ahead = Math.sin(angleRad);
      const aside = 1 - Math.cos(angleRad);
      point.x = now[0] + along[0] * ahead + inward[0] * aside;
      point.y = now[1] + along[1] * ahead + inward[1] * aside;
      point.z = now[2] + along[2] * ahead + inward[2] * aside;
    }
  }

  /** The mean of |λ × B|, in µT. */
  leverage(direction: Vec3): number {
    let sum = 0;
    for (const { x, y, z } of this.#points) {
      const parallel = x * direction[0] + y * direction[1] + z * direction[2];
      sum += Math.sqrt(Math.max(0, x * x + y * y + z * z - parallel * parallel));
    }
    return sum / SAMPLE_COUNT;
  }

  /** A better λ: the direction of W⁻¹ h, where W = Σ (B² I − B Bᵀ) / |λ × B|. */
  reweigh(direction: Vec3, h: Vec3): Vec3 {
    let xx = 0,
      yy = 0,
      zz = 0,
      xy = 0,
      xz = 0,
      yz = 0;
    for (const { x, y, z } of this.#points) {
      const parallel = x * direction[0] + y * direction[1] + z * direction[2];
      const weight = 1 / Math.sqrt((x * x + y * y + z * z) * (1 + SOFTENING ** 2) - parallel * parallel);
      // The small extra on the diagonal keeps W invertible in a field that does not turn.
      xx += weight * (y * y + z * z + 1e-3);
      yy += weight * (x * x + z * z + 1e-3);
      zz += weight * (x * x + y * y + 1e-3);
      xy -= weight * x * y;
      xz -= weight * x * z;
      yz -= weight * y * z;
    }
    // By cofactors. The determinant is positive, so it does not change the direction.
    return unit([
      (yy * zz - yz * yz) * h[0] + (xz * yz - xy * zz) * h[1] + (xy * yz - xz * yy) * h[2],
      (xz * yz - xy * zz) * h[0] + (xx * zz - xz * xz) * h[1] + (xy * xz - xx * yz) * h[2],
      (xy * yz - xz * yy) * h[0] + (xy * xz - xx * yz) * h[1] + (xx * yy - xy * xy) * h[2],
    ]);
  }
}

/** Along a circular orbit, the tip of a dipole's field runs round a circle twice an orbit. */
function fieldCircle({ field, fieldDrift, meanField }: PlannerInput, turnRadPerS: number): FieldCircle {
  const along = scale(fieldDrift, 1 / turnRadPerS);
  const heading = unit(along);
  // Its centre is the mean field. Until a whole circle has been seen, take it to bend towards zero, as over the poles.
  const guess = scale(unit(addScaled(field, heading, -dot(field, heading))), -norm(along));
  const seenShare = Math.min(1, (meanField.seconds * turnRadPerS) / (2 * Math.PI));
  return { now: field, along, inward: interpolate(guess, subtract(meanField.field, field), seenShare) };
}

/**
 * Finds the dipole that stops the craft soonest.
 *
 * Along a direction λ that is fixed in space, the coils can take at most ∫ m |λ × B| dt out of λ · h in a time T. The
 * least time in which they can stop the craft is the T at which that covers λ · h for every λ, and by Pontryagin's
 * principle the quickest way is to push against the last λ to be covered. That may let the rate rise for a while, to
 * move momentum to where the turning field will reach it. Nothing is carried from one cycle to the next.
 */
export class Planner {
  readonly #forecast = new Forecast();

  /** In A·m². */
  dipole(input: PlannerInput): Vec3 {
    const { momentum, field, maxDipole, duty } = input;
    // Over all attitudes, a coil has half its dipole along any one direction.
    const torquePerMicrotesla =
      ((maxDipole[0] + maxDipole[1] + maxDipole[2]) / 2) * duty * TESLA_PER_MICROTESLA;
    const stoppingTimeS = norm(momentum) / (torquePerMicrotesla * norm(field));
    if (!(stoppingTimeS > 0 && stoppingTimeS < Infinity)) return ZERO;

    const best = cross(this.#hardestDirection(input, torquePerMicrotesla, stoppingTimeS), unit(field));
    const level = Math.min(1, stoppingTimeS / MIN_STOPPING_TIME_S);
    return [
      maxDipole[0] * level * clamp(STEEPNESS * best[0], -1, 1),
      maxDipole[1] * level * clamp(STEEPNESS * best[1], -1, 1),
      maxDipole[2] * level * clamp(STEEPNESS * best[2], -1, 1),
    ];
  }

  /** Each pass improves λ by reweighted least squares, and then T. */
  #hardestDirection(input: PlannerInput, torquePerMicrotesla: number, stoppingTimeS: number): Vec3 {
    const { momentum } = input;
    const turnRadPerS = 2 * input.meanMotionRadPerS;
    const circle = fieldCircle(input, turnRadPerS);
    const forecast = this.#forecast;
    let horizonS = FIRST_HORIZON_FACTOR * stoppingTimeS;
    let direction = unit(momentum);
    for (let pass = 1; ; pass++) {
      horizonS = clamp(horizonS, MIN_HORIZON_S, (2 * Math.PI) / turnRadPerS);
      forecast.cover(circle, turnRadPerS * horizonS);
      direction = forecast.reweigh(direction, momentum);
      if (pass === PASS_COUNT) return direction;
      const neededS = dot(direction, momentum) / (forecast.leverage(direction) * torquePerMicrotesla);
      horizonS *= (neededS / horizonS) ** HORIZON_STEP;
    }
  }
}
