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
const HORIZON_STEP = 0.6;
const MIN_HORIZON_S = 100;
// Rounds off the corner that |λ × B| has where λ lies along B.
const SOFTENING = 0.2;
// A coil reaches full level when its axis is within 88° of the best direction.
const STEEPNESS = 30;
// The last of the momentum is taken out over several cycles, so that strong coils do not overshoot.
const MIN_STOPPING_TIME_S = 4;
const TESLA_PER_MICROTESLA = 1e-6;

/** The direction of W⁻¹ h, where W = Σ (B² I − B Bᵀ) / |λ × B|. In scalars, as it is the controller's inner loop. */
function reweigh(direction: Vec3, h: Vec3, forecast: readonly Vec3[]): Vec3 {
  let xx = 0,
    yy = 0,
    zz = 0,
    xy = 0,
    xz = 0,
    yz = 0;
  for (const future of forecast) {
    const x = future[0],
      y = future[1],
      z = future[2];
    const parallel = dot(future, direction);
    const weight = 1 / Math.sqrt(dot(future, future) * (1 + SOFTENING ** 2) - parallel * parallel);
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

/**
 * The direction λ, fixed in space, along which momentum is hardest to remove.
 *
 * In a time T the coils can take at most ∫ m |λ × B| dt out of λ · h. The least time in which they can stop the craft
 * is the T at which that covers λ · h for every λ, and by Pontryagin's principle the quickest way is to push against
 * the last λ to be covered. Each pass improves λ by reweighted least squares, then T.
 */
function hardestDirection(input: PlannerInput, torquePerMicrotesla: number): Vec3 {
  const { momentum: h, field, fieldDrift, meanField } = input;
  // Along a circular orbit, the tip of a dipole's field runs round a circle twice an orbit.
  const turnRadPerS = 2 * input.meanMotionRadPerS;
  const along = scale(fieldDrift, 1 / turnRadPerS);
  const heading = unit(along);
  const maxHorizonS = (2 * Math.PI) / turnRadPerS;
  // Its centre is the mean field. Until a whole circle has been seen, take it to bend towards zero, as over the poles.
  const guess = scale(unit(addScaled(field, heading, -dot(field, heading))), -norm(along));
  const seenShare = Math.min(1, meanField.seconds / maxHorizonS);
  const inward = interpolate(guess, subtract(meanField.field, field), seenShare);

  const fieldAfter = (angleRad: number): Vec3 =>
    addScaled(addScaled(field, along, Math.sin(angleRad)), inward, 1 - Math.cos(angleRad));

  let horizonS = (1.5 * norm(h)) / (torquePerMicrotesla * norm(field));
  let direction = unit(h);
  const forecast = new Array<Vec3>(SAMPLE_COUNT);
  for (let pass = 0; pass < PASS_COUNT; pass++) {
    horizonS = clamp(horizonS, MIN_HORIZON_S, maxHorizonS);
    for (let i = 0; i < SAMPLE_COUNT; i++)
      forecast[i] = fieldAfter(((i + 0.5) * turnRadPerS * horizonS) / SAMPLE_COUNT);
    direction = reweigh(direction, h, forecast);
    let reach = 0;
    for (const future of forecast) reach += norm(cross(direction, future));
    const neededS = (dot(direction, h) * SAMPLE_COUNT) / (reach * torquePerMicrotesla);
    // A longer horizon also lets the field turn further, so only go part of the way.
    horizonS *= (neededS / horizonS) ** HORIZON_STEP;
  }
  return direction;
}

/**
 * The dipole that stops the craft soonest, in A·m². Coils cannot torque about the field, so this may let the rate
 * rise for a while in order to move momentum to where the turning field will reach it.
 */
export function minimumTimeDipole(input: PlannerInput): Vec3 {
  const { momentum, field, maxDipole, duty } = input;
  // Over all attitudes, a coil has half its dipole along any one direction.
  const torquePerMicrotesla =
    ((maxDipole[0] + maxDipole[1] + maxDipole[2]) / 2) * duty * TESLA_PER_MICROTESLA;
  const stoppingTimeS = norm(momentum) / (torquePerMicrotesla * norm(field));
  if (!(stoppingTimeS > 0 && stoppingTimeS < Infinity)) return ZERO;

  const best = cross(hardestDirection(input, torquePerMicrotesla), unit(field));
  const level = Math.min(1, stoppingTimeS / MIN_STOPPING_TIME_S);
  return [
    maxDipole[0] * level * clamp(STEEPNESS * best[0], -1, 1),
    maxDipole[1] * level * clamp(STEEPNESS * best[1], -1, 1),
    maxDipole[2] * level * clamp(STEEPNESS * best[2], -1, 1),
  ];
}
