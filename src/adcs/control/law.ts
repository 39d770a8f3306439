import type { Vec3 } from '../../../protos/reading';

/** What a law knows. Vectors are in the body frame, and predicted to the middle of the time that the coils are on. */
export interface DetumbleLawInput {
  /** The field B, in µT. */
  field: Vec3;
  /** Ḃ as the magnetometer sees it, in µT/s. */
  fieldRate: Vec3;
  /** The rate ω in rad/s, with the gyro's bias taken off. Null when flying on the magnetometer alone. */
  rate: Vec3 | null;
  /** What the working coils can give along each axis, in A·m². */
  maxDipole: Vec3;
  /** A gain that suits the craft and its orbit: the torque to ask for per unit of rate, in N·m·s. */
  gain: number;
}

/** A pure function that gives the dipole to apply, in A·m². The caller limits it to what each coil can give. */
export type DetumbleLaw = (input: DetumbleLawInput) => Vec3;

/** The built-in laws. */
export const LAW_NAMES = ['auto', 'bang-bang', 'bdot', 'bdot-rate'] as const;

/** The name of a built-in law. */
export type DetumbleLawName = (typeof LAW_NAMES)[number];
