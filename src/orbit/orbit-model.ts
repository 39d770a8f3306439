import type { Orbit } from '../../protos/orbit';
import type { Vec3 } from '../../protos/reading';
import { GeomagneticField } from './geomagnetic-field';
import { isEclipsed, Sun } from './sun';
import { createTrajectory, type Placement, type Trajectory } from './trajectory';

/**
 * Where the craft is at a Unix time, and the field and Sun there. Vectors are in SGP4's inertial frame: z along the
 * Earth's axis, x towards the equinox of date. A TLE that has decayed by that time throws a `RangeError`.
 */
export class OrbitModel {
  readonly #trajectory: Trajectory;
  readonly #field = new GeomagneticField();
  readonly #sun = new Sun();

  /** `placement` matters only for a circular orbit. */
  constructor(orbit: Orbit, placement: Placement = { epochMs: 0, nodeRad: 0, phaseRad: 0 }) {
    this.#trajectory = createTrajectory(orbit, placement);
  }

  /** From the Earth's centre. */
  positionKm(unixMs: number): Vec3 {
    return this.#trajectory(unixMs);
  }

  /** The Earth's field at the craft, in µT. */
  field(unixMs: number): Vec3 {
    return this.#field.at(this.#trajectory(unixMs), unixMs);
  }

  /** The unit vector towards the Sun, in eclipse too. */
  sunDirection(unixMs: number): Vec3 {
    return this.#sun.direction(unixMs);
  }

  /** Whether the Earth hides the Sun. */
  isEclipsed(unixMs: number): boolean {
    return isEclipsed(this.#trajectory(unixMs), this.#sun.direction(unixMs));
  }
}
