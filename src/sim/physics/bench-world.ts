import type { Clock } from '../../../protos/clock';
import type { Vec3 } from '../../../protos/reading';
import { fromRotationVector, IDENTITY, multiply, rotateBack, type Quaternion } from '../../math/quaternion';
import { scale, ZERO } from '../../math/vector';
import type { World } from '../world';

// A northern mid-latitude field, with z up and the board not lined up with north.
const FIELD_MICROTESLA: Vec3 = [18, 7, -45];
const GRAVITY_REACTION_M_PER_S2: Vec3 = [0, 0, 9.80665];

/** A board on a table indoors, +z up. Its coils cannot turn it; `setRate` does, as a turntable would. */
export class BenchWorld implements World {
  readonly #clock: Pick<Clock, 'now'>;
  #rate = ZERO;
  #rateSetAtMs = 0;
  #attitudeThen = IDENTITY;

  constructor({ clock }: { clock: Pick<Clock, 'now'> }) {
    this.#clock = clock;
  }

  /** What `setRate` last gave, in rad/s. */
  rate(): Vec3 {
    return [...this.#rate];
  }

  /** The Earth's field in µT. */
  field(): Vec3 {
    return rotateBack(this.attitude(), FIELD_MICROTESLA);
  }

  /** 1 g upwards. */
  acceleration(): Vec3 {
    return rotateBack(this.attitude(), GRAVITY_REACTION_M_PER_S2);
  }

  /** Always null. */
  sun(): null {
    return null;
  }

  /** The rotation from the body frame to the table's. */
  attitude(): Quaternion {
    const seconds = (this.#clock.now() - this.#rateSetAtMs) / 1000;
    return multiply(this.#attitudeThen, fromRotationVector(scale(this.#rate, seconds)));
  }

  /** Turns the board steadily at `rate` rad/s from now on. */
  setRate(rate: Vec3): void {
    this.#attitudeThen = this.attitude();
    this.#rateSetAtMs = this.#clock.now();
    this.#rate = rate;
  }

  /** Has no effect. */
  readonly setDipole: (dipole: Vec3) => void = () => undefined;
}
