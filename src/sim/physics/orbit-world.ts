import type { Clock } from '../../../protos/clock';
import type { Orbit } from '../../../protos/orbit';
import type { Mat3, Vec3 } from '../../../protos/reading';
import { EARTH_MU_KM3_PER_S2 } from '../../math/kepler';
import { copyMatrix } from '../../math/matrix';
import { normalize, rotateBack, type Quaternion } from '../../math/quaternion';
import { Random } from '../../math/random';
import { add, interpolate, norm, RAD_PER_DEG, scale, ZERO } from '../../math/vector';
import { DAY_MS } from '../../orbit/earth';
import { OrbitModel } from '../../orbit/orbit-model';
import { tleEpochMs, type Placement } from '../../orbit/trajectory';
import type { World } from '../world';
import { RigidBody, type Surroundings } from './rigid-body';

/** The craft, its orbit and how it starts. */
export interface OrbitWorldOptions {
  /** The world begins at this clock's present time. */
  clock: Pick<Clock, 'now'>;
  /** Chooses the node, the phase, the attitude and the spin axis. */
  seed: number;
  /** In kg·m². */
  inertia: Mat3;
  /** A circle or a TLE. */
  orbit: Orbit;
  /** The first rate: a size about a random axis, or a vector in the body frame. */
  rateDegPerS: number | Vec3;
  /** The craft's own permanent dipole in A·m². Default: none. */
  residualDipole?: Vec3;
  /** Default: the start of 2026, or for a TLE a time in the day after its epoch, chosen by the seed. */
  startDate?: Date;
}

const DEFAULT_START_MS = Date.UTC(2026, 0, 1);
// The field model is the costly part. A straight line between points this far apart is within 0.01 µT of it.
const KNOT_MS = 10_000;
// The surroundings are held at their mid-point value for at most this long.
const SLICE_MS = 1000;

/** A rigid body in orbit. It is integrated up to the clock's time whenever it is asked anything. */
export class OrbitWorld implements World {
  /** The calendar time at which the world began. */
  readonly startDate: Date;
  /** The craft's true inertia, in kg·m². */
  readonly inertia: Mat3;
  /** The orbit as given. */
  readonly orbit: Orbit;
  /** With `orbit`, what an on-board `OrbitModel` needs in order to agree with this world. */
  readonly placement: Placement;

  readonly #clock: Pick<Clock, 'now'>;
  readonly #startClockMs: number;
  readonly #model: OrbitModel;
  readonly #body: RigidBody;
  readonly #residualDipole: Vec3;
  #dipole: Vec3;
  #elapsedMs = 0;
  #knotMs = 0;
  #knot: Surroundings;
  #nextKnot: Surroundings;

  constructor({ clock, seed, inertia, orbit, rateDegPerS, residualDipole, startDate }: OrbitWorldOptions) {
    const random = new Random(seed, 'world');
    const [nodeTurns, phaseTurns] = [random.uniform(), random.uniform()];
    const attitude = normalize([random.normal(), random.normal(), random.normal(), random.normal()]);
    const spin = typeof rateDegPerS === 'number' ? scale(random.direction(), rateDegPerS) : rateDegPerS;

    this.startDate =
      startDate ?? new Date('tle' in orbit ? tleEpochMs(orbit.tle) + phaseTurns * DAY_MS : DEFAULT_START_MS);
    this.inertia = copyMatrix(inertia);
    this.orbit = orbit;
    this.placement = {
      epochMs: this.startDate.getTime(),
      nodeRad: 2 * Math.PI * nodeTurns,
      phaseRad: 2 * Math.PI * phaseTurns,
    };
    this.#clock = clock;
    this.#startClockMs = clock.now();
    this.#model = new OrbitModel(orbit, this.placement);
    this.#body = new RigidBody(this.inertia, attitude, scale(spin, RAD_PER_DEG));
    this.#dipole = this.#residualDipole = residualDipole ?? ZERO;
    this.#knot = this.#surroundingsAt(0);
    this.#nextKnot = this.#surroundingsAt(KNOT_MS);
  }

  /** The craft's rate in rad/s. */
  rate(): Vec3 {
    this.#catchUp();
    return this.#body.rate;
  }

  /** The Earth's field in µT. */
  field(): Vec3 {
    this.#catchUp();
    const fraction = (this.#elapsedMs - this.#knotMs) / KNOT_MS;
    return rotateBack(this.#body.attitude, interpolate(this.#knot.field, this.#nextKnot.field, fraction));
  }

  /** Zero: the craft is in free fall, and the sensor is taken to sit at its centre of mass. */
  acceleration(): Vec3 {
    return [0, 0, 0];
  }

  /** The unit vector towards the Sun, or null in eclipse. */
  sun(): Vec3 | null {
    const attitude = this.attitude();
    const unixMs = this.placement.epochMs + this.#elapsedMs;
    return this.#model.isEclipsed(unixMs) ? null : rotateBack(attitude, this.#model.sunDirection(unixMs));
  }

  /** The rotation from the body frame to the inertial frame. */
  attitude(): Quaternion {
    this.#catchUp();
    return this.#body.attitude;
  }

  /** Sets the craft turning at `rate` rad/s. */
  setRate(rate: Vec3): void {
    this.#catchUp();
    this.#body.rate = rate;
  }

  /** Applies the coils' total dipole, in A·m², from now on. */
  setDipole(dipole: Vec3): void {
    this.#catchUp();
    this.#dipole = add(dipole, this.#residualDipole);
  }

  #surroundingsAt(elapsedMs: number): Surroundings {
    const unixMs = this.placement.epochMs + elapsedMs;
    const positionKm = this.#model.positionKm(unixMs);
    return {
      field: this.#model.field(unixMs),
      vertical: scale(positionKm, Math.sqrt((3 * EARTH_MU_KM3_PER_S2) / norm(positionKm) ** 5)),
    };
  }

  #catchUp(): void {
    const targetMs = this.#clock.now() - this.#startClockMs;
    while (this.#elapsedMs < targetMs) {
      if (this.#elapsedMs >= this.#knotMs + KNOT_MS) {
        const nextKnot = this.#surroundingsAt(this.#knotMs + 2 * KNOT_MS);
        this.#knotMs += KNOT_MS;
        this.#knot = this.#nextKnot;
        this.#nextKnot = nextKnot;
      }
      const endMs = Math.min(targetMs, this.#elapsedMs + SLICE_MS, this.#knotMs + KNOT_MS);
      const fraction = ((this.#elapsedMs + endMs) / 2 - this.#knotMs) / KNOT_MS;
      this.#body.advance((endMs - this.#elapsedMs) / 1000, this.#dipole, {
        field: interpolate(this.#knot.field, this.#nextKnot.field, fraction),
        vertical: interpolate(this.#knot.vertical, this.#nextKnot.vertical, fraction),
      });
      this.#elapsedMs = endMs;
    }
  }
}
