import { createRequire } from 'node:module';
import type * as Satellite from 'satellite.js';
import type { Orbit } from '../../protos/orbit';
import type { Vec3 } from '../../protos/reading';
import { EARTH_RADIUS_KM, orbitElements } from '../math/kepler';
import { DAY_MS } from './earth';

/** What an altitude and an inclination leave open about a circular orbit. A TLE needs none of it. */
export interface Placement {
  /** When the craft is at `phaseRad`, in Unix milliseconds. */
  epochMs: number;
  /** The right ascension of the ascending node. */
  nodeRad: number;
  /** The angle along the orbit from the ascending node. */
  phaseRad: number;
}

/** The position in km, in the inertial frame, at a Unix time. */
export type Trajectory = (unixMs: number) => Vec3;

/** When a TLE's elements held, in Unix milliseconds. */
export function tleEpochMs([line]: readonly [string, string]): number {
  const year = Number(line.slice(18, 20));
  return Date.UTC(year + (year < 57 ? 2000 : 1900), 0, 0) + Number(line.slice(20, 32)) * DAY_MS;
}

function tleTrajectory(tle: readonly [string, string]): Trajectory {
  const satellite = createRequire(__filename)('satellite.js') as typeof Satellite;
  const elements = satellite.twoline2satrec(...tle);
  const epochMs = tleEpochMs(tle);
  return (unixMs) => {
    const position = satellite.sgp4(elements, (unixMs - epochMs) / 60_000)?.position;
    if (position && Number.isFinite(position.x)) return [position.x, position.y, position.z];
    throw new RangeError('orbit: the TLE gives no position at this date; it is malformed or has decayed');
  };
}

/** The path of an orbit: SGP4 for a TLE, or else a fixed circle. */
export function createTrajectory(orbit: Orbit, { epochMs, nodeRad, phaseRad }: Placement): Trajectory {
  if ('tle' in orbit) return tleTrajectory(orbit.tle);
  const { meanMotionRadPerS, inclinationRad } = orbitElements(orbit);
  const radiusKm = EARTH_RADIUS_KM + orbit.altitudeKm;
  const [sinNode, cosNode] = [Math.sin(nodeRad), Math.cos(nodeRad)];
  const [sinTilt, cosTilt] = [Math.sin(inclinationRad), Math.cos(inclinationRad)];
  return (unixMs) => {
    const angleRad = phaseRad + (meanMotionRadPerS * (unixMs - epochMs)) / 1000;
    const alongKm = radiusKm * Math.cos(angleRad);
    const acrossKm = radiusKm * Math.sin(angleRad);
    return [
      alongKm * cosNode - acrossKm * cosTilt * sinNode,
      alongKm * sinNode + acrossKm * cosTilt * cosNode,
      acrossKm * sinTilt,
    ];
  };
}
