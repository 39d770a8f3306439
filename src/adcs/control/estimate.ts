import type { Vec3 } from '../../../protos/reading';
import type { Quaternion } from '../../math/quaternion';

/** What is known of the craft's motion in one cycle. */
export interface Estimate {
  /** The size of the rate, smoothed, in rad/s. Null until there is anything to go on. */
  speed: number | null;
  /** How far from the truth `speed` may well be, in rad/s. */
  speedMargin: number;
  /** True if nothing bears `speed` out. Were it real, it would be a spin about the field, which no coil can slow. */
  mayBeAllBias: boolean;
  /** How long the coils may be held before the craft has turned too far for the dipole to be right. */
  cycleMs: number;
  /** True if the craft turns too far even in the shortest cycle. */
  isTooFast: boolean;
  /** Null if this cycle's samples are not safe to steer by. */
  steering: Steering | null;
}

/** The vectors that a law works from, in the body frame. */
export interface Steering {
  /** In µT. */
  field: Vec3;
  /** Ḃ as the magnetometer sees it, in µT/s. */
  fieldRate: Vec3;
  /** What only a gyro can tell. */
  inertial: {
    /** As sampled, less the bias, in rad/s. */
    rate: Vec3;
    /** The field's drift in inertial space, in µT/s. */
    fieldDrift: Vec3;
    /** The field's average in inertial space, in µT, and how long it has been gathered for. */
    meanField: { field: Vec3; seconds: number };
    /** How the body turns between the samples and mid-actuation. */
    turn: Quaternion;
  } | null;
}

/** The longest cycle. It bounds how long the coils stay on after a sensor is lost. */
export const MAX_CYCLE_MS = 980;
/** The shortest cycle. Below this, measuring would take most of the time. */
export const MIN_CYCLE_MS = 40;
