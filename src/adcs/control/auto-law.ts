import type { Mat3, Vec3 } from '../../../protos/reading';
import { transform } from '../../math/matrix';
import { rotateBack } from '../../math/quaternion';
import { cross, dot, RAD_PER_DEG } from '../../math/vector';
import type { Steering } from './estimate';
import { Planner } from './planner';

// Below this rate, a passing rise harms nothing.
const HARMLESS_RATE_RAD_PER_S = 5 * RAD_PER_DEG;
// The ceiling holds the energy to far less than this, so that more must be a new tumble.
const NEW_TUMBLE_FACTOR = 1.5;

/** The minimum-time law, kept from ever taking the craft's energy above what the tumble began with. */
export class AutoLaw {
  readonly #planner = new Planner();
  #ceiling = 0;

  constructor(
    private readonly inertia: Mat3,
    private readonly duty: number,
    private readonly meanMotionRadPerS: number,
  ) {}

  /** Says that the tumble is over. */
  rest(): void {
    this.#ceiling = 0;
  }

  /** The dipole to apply, in A·m². */
  dipole(
    field: Vec3,
    { rate, fieldDrift, meanField, turn }: NonNullable<Steering['inertial']>,
    maxDipole: Vec3,
  ): Vec3 {
    const { inertia, duty, meanMotionRadPerS } = this;
    const sampled = transform(inertia, rate);
    const momentum = rotateBack(turn, sampled);
    const dipole = this.#planner.dipole({
      momentum,
      field,
      fieldDrift,
      meanField,
      maxDipole,
      duty,
      meanMotionRadPerS,
    });

    const energy = dot(rate, sampled);
    if (energy > NEW_TUMBLE_FACTOR * this.#ceiling) this.#ceiling = energy;
    if (energy < this.#ceiling || dot(rate, rate) < HARMLESS_RATE_RAD_PER_S ** 2) return dipole;
    const powerPerDipole = cross(field, rate);
    if (dot(dipole, powerPerDipole) <= 0) return dipole;
    const ifDamping = (axis: 0 | 1 | 2): number =>
      dipole[axis] * powerPerDipole[axis] < 0 ? dipole[axis] : 0;
    return [ifDamping(0), ifDamping(1), ifDamping(2)];
  }
}
