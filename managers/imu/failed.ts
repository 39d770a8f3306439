import type { IMUProto } from '../../protos/imu';
import type { Reading, Vec3 } from '../../protos/reading';
import { FailedDevice } from '../core/failed-device';

/** The null object for an IMU. */
export class FailedIMUManager extends FailedDevice implements IMUProto {
  /** Always null. */
  getAngularVelocity(): Promise<Reading<Vec3> | null> {
    return this.decline(null);
  }

  /** Always null. */
  getAcceleration(): Promise<Reading<Vec3> | null> {
    return this.decline(null);
  }

  /** Always null. */
  getGyroData(): Promise<Vec3 | null> {
    return this.decline(null);
  }

  /** Always null. */
  getTemperature(): Promise<Reading<number> | null> {
    return this.decline(null);
  }
}
