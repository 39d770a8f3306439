import type { Reading, Vec3 } from './reading';
import type { TemperatureSensorProto } from './temperature-sensor';

/** A gyro and accelerometer. Vectors are in the body frame. */
export interface IMUProto extends TemperatureSensorProto {
  /** Rate in rad/s. */
  getAngularVelocity(): Promise<Reading<Vec3> | null>;
  /** Acceleration in m/s². At rest, an axis that points up reads +9.8. */
  getAcceleration(): Promise<Reading<Vec3> | null>;
  /** The bare rate in rad/s. Null also when the gyro is saturated, which a bare vector could not show. */
  getGyroData(): Promise<Vec3 | null>;
}
