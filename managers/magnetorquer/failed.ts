import type { MagnetorquerProto } from '../../protos/magnetorquer';
import type { Vec3 } from '../../protos/reading';
import { FailedActuator } from '../core/failed-device';

/** The null object for a coil. */
export class FailedMagnetorquerManager extends FailedActuator implements MagnetorquerProto {
  /** The zero vector. */
  readonly axis: Vec3 = [0, 0, 0];
  /** Always 0. */
  readonly maxDipole = 0;
  /** Always 0. */
  readonly dipole = 0;
  /** Drives nothing, and resolves to false. */
  readonly setDipole: (dipole: number) => Promise<boolean> = () => this.decline(false);
}
