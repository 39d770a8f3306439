/** A vector, `[x, y, z]`. */
export type Vec3 = readonly [number, number, number];

/** A 3 x 3 matrix, as three rows. */
export type Mat3 = readonly [Vec3, Vec3, Vec3];

/** One measurement. */
export interface Reading<T> {
  /** What was measured, in the unit that the method states. */
  value: T;
  /** When it was measured, in the `Clock`'s milliseconds. */
  timestamp: number;
  /** Present when the sensor was at the end of its range, so that the true value may be larger. */
  saturated?: true;
}
