import { createRequire } from 'node:module';
import type * as Astronomy from 'astronomy-engine';
import type { Vec3 } from '../../protos/reading';
import { EARTH_RADIUS_KM } from '../math/kepler';
import { cross, dot, norm, unit } from '../math/vector';

// The Sun moves 0.007° in this time.
const REFRESH_MS = 600_000;

/** Where the Sun is. The ephemeris is large, so it loads on first use. */
export class Sun {
  #astronomy: typeof Astronomy | undefined;
  #latest: { atMs: number; direction: Vec3 } | undefined;

  /** The unit vector from the Earth to the Sun, in the inertial frame. */
  direction(unixMs: number): Vec3 {
    const atMs = Math.round(unixMs / REFRESH_MS) * REFRESH_MS;
    if (this.#latest?.atMs !== atMs) {
      const sky = (this.#astronomy ??= createRequire(__filename)('astronomy-engine') as typeof Astronomy);
      const date = new Date(atMs);
      const { x, y, z } = sky.RotateVector(
        sky.Rotation_EQJ_EQD(date),
        sky.GeoVector(sky.Body.Sun, date, true),
      );
      this.#latest = { atMs, direction: unit([x, y, z]) };
    }
    return this.#latest.direction;
  }
}

/** Whether a position lies in the Earth's shadow, taken as a cylinder. */
export function isEclipsed(positionKm: Vec3, sunDirection: Vec3): boolean {
  return dot(positionKm, sunDirection) < 0 && norm(cross(positionKm, sunDirection)) < EARTH_RADIUS_KM;
}
