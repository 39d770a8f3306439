import type { DeviceProto } from './device';
import type { Reading } from './reading';

/** A light sensor. Darkness is a reading of 0, not a failure. */
export interface LightSensorProto extends DeviceProto {
  /** Light in the chip's own counts. */
  getLight(): Promise<Reading<number> | null>;
  /** Illuminance in lux. */
  getLux(): Promise<Reading<number> | null>;
}
