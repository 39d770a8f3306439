import type { DeviceProto } from './device';
import type { Reading, Vec3 } from './reading';

/** The Sun, as a fine sun sensor sees it. */
export interface SunInView {
  /** No error. */
  errorCode: 0;
  /** The Sun's angle from the boresight, towards the sensor's first cross axis, in degrees. */
  alphaDeg: number;
  /** The same towards its second cross axis. */
  betaDeg: number;
  /** The unit vector towards the Sun, in the body frame. */
  direction: Vec3;
}

/** A working fine sun sensor that has no angles to give. */
export interface SunNotInView {
  /** 10: dark. 11: lit, but the Sun is outside the field of view. 12: more light than the Sun alone gives. */
  errorCode: 10 | 11 | 12;
}

/** A two-axis sun sensor. Not seeing the Sun is a reading, not a failure. */
export interface FineSunSensorProto extends DeviceProto {
  /** The unit vector, in the body frame, along which it looks. */
  readonly face: Vec3;
  /** Exchanges with it that have failed or arrived damaged. */
  readonly communicationErrorCount: number;
  /** Where the Sun is, or why that is not known. */
  getSun(): Promise<Reading<SunInView | SunNotInView> | null>;
}
