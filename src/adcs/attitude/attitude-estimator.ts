import { createRequire } from 'node:module';
import { messageOf } from '../../../protos/errors';
import type { Orbit } from '../../../protos/orbit';
import type { Vec3 } from '../../../protos/reading';
import type { Quaternion } from '../../math/quaternion';
import { clamp, dot, RAD_PER_DEG, unit } from '../../math/vector';
import type * as Orbits from '../../orbit/orbit-model';
import type { Placement } from '../../orbit/trajectory';
import { triad } from './triad';

/** An orbit that says where the craft is: a TLE, or a circle with its placement. */
export interface KnownOrbit {
  orbit: Orbit;
  placement?: Placement;
}

/** Nearer to parallel than this, the turn about the two directions is mostly noise. */
const LEAST_SEPARATION_DEG = 15;
/** The angle between field and Sun is the same in every frame, so a larger difference means that one is wrong. */
const MOST_DISAGREEMENT_DEG = 10;

const degreesBetween = (a: Vec3, b: Vec3): number =>
  Math.acos(clamp(dot(unit(a), unit(b)), -1, 1)) / RAD_PER_DEG;

/** Estimates the attitude from the measured field and Sun. The models are large, so they load on first use. */
export class AttitudeEstimator {
  readonly #known: KnownOrbit;
  #model: Orbits.OrbitModel | undefined;

  constructor(known: KnownOrbit) {
    this.#known = known;
  }

  /** The rotation from the body frame to the inertial frame, or why it cannot be told. */
  estimate(unixMs: number, field: Vec3, sun: Vec3): Quaternion | string {
    try {
      const model = (this.#model ??= this.#loadModel());
      if (model.isEclipsed(unixMs)) return 'the craft is in eclipse';
      const inertial = [model.sunDirection(unixMs), model.field(unixMs)] as const;
      const separationDeg = degreesBetween(sun, field);
      if (Math.abs(separationDeg - degreesBetween(...inertial)) > MOST_DISAGREEMENT_DEG)
        return 'the field and Sun disagree with their models: check the calibration, the orbit and the calendar';
      if (Math.min(separationDeg, 180 - separationDeg) < LEAST_SEPARATION_DEG)
        return 'the field and Sun are nearly in line';
      return triad([sun, field], inertial);
    } catch (error) {
      return messageOf(error);
    }
  }

  #loadModel(): Orbits.OrbitModel {
    const { OrbitModel } = createRequire(__filename)('../../orbit/orbit-model') as typeof Orbits;
    return new OrbitModel(this.#known.orbit, this.#known.placement);
  }
}
