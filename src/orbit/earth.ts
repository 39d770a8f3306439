import type { Vec3 } from '../../protos/reading';
import { EARTH_RADIUS_KM } from '../math/kepler';
import { RAD_PER_DEG } from '../math/vector';

/** One calendar day. */
export const DAY_MS = 86_400_000;
const J2000_UNIX_MS = Date.UTC(2000, 0, 1, 12);
const FLATTENING = 1 / 298.257223563;
const ECCENTRICITY_SQUARED = FLATTENING * (2 - FLATTENING);

/** Greenwich mean sidereal time: the angle from the inertial x axis to the prime meridian. */
export function siderealAngleRad(unixMs: number): number {
  const days = (unixMs - J2000_UNIX_MS) / DAY_MS;
  return ((280.46061837 + 360.98564736629 * days) % 360) * RAD_PER_DEG;
}

/** Geodetic latitude and height on the WGS 84 ellipsoid. Neither depends on how far the Earth has turned. */
export function latitudeAndHeight([x, y, z]: Vec3): { latitudeRad: number; heightKm: number } {
  const axialKm = Math.sqrt(x * x + y * y);
  let liftedZ = z;
  let normalKm = EARTH_RADIUS_KM;
  // Each pass gains more than two digits.
  for (let pass = 0; pass < 4; pass++) {
    const sine = liftedZ / Math.sqrt(axialKm * axialKm + liftedZ * liftedZ);
    normalKm = EARTH_RADIUS_KM / Math.sqrt(1 - ECCENTRICITY_SQUARED * sine * sine);
    liftedZ = z + normalKm * ECCENTRICITY_SQUARED * sine;
  }
  return {
    latitudeRad: Math.atan2(liftedZ, axialKm),
    heightKm: Math.sqrt(axialKm * axialKm + liftedZ * liftedZ) - normalKm,
  };
}
