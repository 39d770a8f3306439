import type { IMUProto } from './imu';
import type { MagnetometerProto } from './magnetometer';
import type { MagnetorquerProto } from './magnetorquer';
import type { MuxProto } from './mux';

/** Each kind of device, with its proto. */
export interface DeviceKinds {
  /** Gyro and accelerometer. */
  imu: IMUProto;
  /** Three-axis magnetometer. */
  magnetometer: MagnetometerProto;
  /** One coil. */
  magnetorquer: MagnetorquerProto;
  /** I2C multiplexer. */
  mux: MuxProto;
}

/** The name of a kind of device. */
export type DeviceKind = keyof DeviceKinds;
