import type { Reading, Vec3 } from '../../protos/reading';

/** One cycle's measurements, taken with the coils off. None is saturated or stale. */
export interface Observation {
  /** The present time. The coils are switched on straight after the decision. */
  nowMs: number;
  /** In µT. */
  field: Reading<Vec3>;
  /** False if the field comes from other magnetometers than last time, so that their offsets may differ. */
  fieldIsContinuous: boolean;
  /** In rad/s, bias included. Null when flying on the magnetometer alone. */
  rate: Reading<Vec3> | null;
  /** What the working coils can give along body x, y and z, in A·m². An axis with no coil has 0. */
  maxDipole: Vec3;
}

/** What to do until the next observation. */
export interface Decision {
  /** `halted` means that actuation made things worse. It lasts for the controller's life. */
  activity: 'measuring' | 'detumbling' | 'resting' | 'halted';
  /** Why, in a sentence without changing figures, so that it can be logged on each change. */
  reason: string;
  /** In A·m², within `maxDipole`. */
  dipole: Vec3;
  /** How long to hold `dipole`. */
  driveMs: number;
  /** How long to wait after that, with the coils off, beyond their settling time. */
  idleMs: number;
  /** The best estimate of the true rate, if there is one. */
  rateDegPerS: number | null;
  /** Trouble that does not stop the work. */
  warning?: string;
}

/** Turns measurements into dipoles. It does no I/O and reads no clock. */
export interface Controller {
  decide(observation: Observation): Decision;
  /** Says that cycles were skipped with the coils off, so the last decision was not carried out in full. */
  interrupt(): void;
}
