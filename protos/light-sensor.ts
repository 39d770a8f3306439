import type { DeviceProto } from './device';
import type { Reading, Vec3 } from './reading';

/** A light sensor. Darkness is a reading of 0, not a failure. */
export interface LightSensorProto extends DeviceProto {
  /** The unit vector, in the body frame, along which it looks, if that is known. */
  readonly face: Vec3 | undefined;
  /** Light in the chip's own counts. */
  getLight(): Promise<Reading<number> | null>;
  /** Illuminance in lux. */
  getLux(): Promise<Reading<number> | null>;
}
