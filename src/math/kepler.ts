import type { Orbit } from '../../protos/orbit';
import { RAD_PER_DEG } from './vector';

/** The WGS 84 equatorial radius. */
export const EARTH_RADIUS_KM = 6378.137;
/** The Earth's gravitational parameter. */
export const EARTH_MU_KM3_PER_S2 = 398_600.4418;

/** The two figures of an orbit that set how the field turns along it. It needs no propagator. */
export function orbitElements(orbit: Orbit): { meanMotionRadPerS: number; inclinationRad: number } {
  if ('tle' in orbit) {
    const [, line] = orbit.tle;
    return {
      meanMotionRadPerS: (Number(line.slice(52, 63)) * 2 * Math.PI) / 86_400,
      inclinationRad: Number(line.slice(8, 16)) * RAD_PER_DEG,
    };
  }
  return {
    meanMotionRadPerS: Math.sqrt(EARTH_MU_KM3_PER_S2 / (EARTH_RADIUS_KM + orbit.altitudeKm) ** 3),
    inclinationRad: orbit.inclinationDeg * RAD_PER_DEG,
  };
}
