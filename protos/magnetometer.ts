import type { Reading, Vec3 } from './reading';
import type { TemperatureSensorProto } from './temperature-sensor';

/** A three-axis magnetometer. Its temperature is the chip's own. */
export interface MagnetometerProto extends TemperatureSensorProto {
  /**
   * A reading can show the field as it was up to this long before the call, so coils must have been off for as
   * long. It is 0 for a chip that measures on request.
   */
  readonly maxSampleAgeMs: number;
  /** The calibrated field in the body frame, in µT. */
  getMagneticField(): Promise<Reading<Vec3> | null>;
}
