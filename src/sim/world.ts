import type { Vec3 } from '../../protos/reading';

/** The physical truth around a simulated board, at the clock's present time. Vectors are in the body frame. */
export interface World {
  /** The craft's rate in rad/s. */
  rate(): Vec3;
  /** The Earth's field in µT, without the coils' own. */
  field(): Vec3;
  /** What an ideal accelerometer reads, in m/s². */
  acceleration(): Vec3;
  /** The unit vector towards the Sun, or null in eclipse. */
  sun(): Vec3 | null;
  /** The rotation from the body frame to the inertial frame, as `[w, x, y, z]`. */
  attitude(): readonly [number, number, number, number];
  /** Sets the craft turning at `rate` rad/s from now on. */
  setRate(rate: Vec3): void;
  /** Applies the coils' total dipole, in A·m², from now on. */
  setDipole(dipole: Vec3): void;
}
