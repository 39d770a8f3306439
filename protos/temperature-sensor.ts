import type { DeviceProto } from './device';
import type { Reading } from './reading';

/** A thermometer. */
export interface TemperatureSensorProto extends DeviceProto {
  /** Temperature in °C. */
  getTemperature(): Promise<Reading<number> | null>;
}
