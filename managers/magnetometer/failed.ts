import type { MagnetometerProto } from '../../protos/magnetometer';
import type { Reading, Vec3 } from '../../protos/reading';
import { FailedDevice } from '../core/failed-device';

/** The null object for a magnetometer. */
export class FailedMagnetometerManager extends FailedDevice implements MagnetometerProto {
  /** Always 0. */
  readonly maxSampleAgeMs = 0;

  /** Always null. */
  getMagneticField(): Promise<Reading<Vec3> | null> {
    return this.decline(null);
  }

  /** Always null. */
  getTemperature(): Promise<Reading<number> | null> {
    return this.decline(null);
  }
}
