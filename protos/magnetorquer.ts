import type { ActuatorProto } from './actuator';
import type { Vec3 } from './reading';

/** One coil. */
export interface MagnetorquerProto extends ActuatorProto {
  /** The unit vector, in the body frame, along which a positive dipole points. */
  readonly axis: Vec3;
  /** The dipole at full level, in A·m². */
  readonly maxDipole: number;
  /** The dipole that the chip last confirmed, in A·m² along `axis`. */
  readonly dipole: number;
  /**
   * Drives the coil, in A·m² along `axis`, clipped to `maxDipole`. Resolves to whether the chip confirmed.
   * If it did not, or if the value is not finite, the coil is turned off.
   */
  setDipole(dipole: number): Promise<boolean>;
}
