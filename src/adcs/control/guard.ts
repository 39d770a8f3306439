import type { Mat3, Vec3 } from '../../../protos/reading';
import { transform } from '../../math/matrix';
import { cross, distance, dot, norm, RAD_PER_DEG } from '../../math/vector';
import type { Decision, Observation } from '../controller';
import { RiseWatch } from './rise-watch';
import { WiringWatch } from './wiring-watch';

// The strongest field in orbit, with room for coils and inertia that are not quite as stated.
const MAX_FIELD_TESLA = 80e-6;
const SMALLEST_INERTIA_KG_M2 = 0.001;
const GYRO_NOISE_RAD_PER_S = 0.6 * RAD_PER_DEG;
// Below this, the gyro's noise steers the coils enough to look like a response to them.
const MIN_RATE_FOR_WIRING_RAD_PER_S = 2 * RAD_PER_DEG;

/** Finds out whether actuation is making things worse. */
export class Guard {
  readonly #inertia: Mat3 | undefined;
  readonly #leastInertia: number;
  readonly #riseByGyro = new RiseWatch({ share: 0.3, blockCount: 7 });
  // What a magnetometer makes of the rate also depends on the angle between spin and field.
  readonly #riseByField = new RiseWatch({ share: 0.6, blockCount: 14 });
  readonly #wiring: WiringWatch;
  #last: { observation: Observation; decision: Decision } | undefined;

  constructor(inertia: Mat3 | undefined) {
    this.#inertia = inertia;
    this.#leastInertia = inertia
      ? Math.min(inertia[0][0], inertia[1][1], inertia[2][2])
      : SMALLEST_INERTIA_KG_M2;
    this.#wiring = new WiringWatch(inertia);
  }

  /** Says that the last decision was not carried out in full. */
  skip(): void {
    this.#last = undefined;
  }

  /**
   * Takes a cycle's samples and what is about to be done. `isPlanned` means that the law may raise the rate on
   * purpose. Returns why to halt, if that is called for.
   */
  check(observation: Observation, decision: Decision, isPlanned: boolean): string | undefined {
    const last = this.#last;
    this.#last = { observation, decision };
    const { field, rate, maxDipole, nowMs } = observation;
    if (decision.activity !== 'detumbling' || decision.rateDegPerS === null) {
      this.#reset();
      return undefined;
    }
    const maxAcceleration = (norm(maxDipole) * MAX_FIELD_TESLA) / this.#leastInertia;
    const speed = decision.rateDegPerS * RAD_PER_DEG;

    if (rate && last?.observation.rate && observation.fieldIsContinuous) {
      const before = last.observation.rate.value;
      const seconds = (field.timestamp - last.observation.field.timestamp) / 1000;
      // No rigid body nutates faster than it spins.
      const possibleChange = (maxAcceleration + dot(before, before)) * seconds + GYRO_NOISE_RAD_PER_S;
      if (!(seconds > 0) || distance(rate.value, before) > possibleChange) {
        this.#reset();
      } else if (speed > MIN_RATE_FOR_WIRING_RAD_PER_S) {
        const advice = this.#wiring.update({
          seconds,
          rates: [before, rate.value],
          fields: [last.observation.field.value, field.value],
          dipole: last.decision.dipole,
          driveSeconds: last.decision.driveMs / 1000,
        });
        if (advice) return `The coils turn the craft the wrong way, which raises its rate. Check ${advice}.`;
      }
    }
    const isExcused = isPlanned && rate !== null && dot(rate.value, cross(decision.dipole, field.value)) > 0;
    const hasRisen = rate
      ? this.#riseByGyro.update(nowMs, this.#steadySpeed(rate.value), maxAcceleration, isExcused)
      : this.#riseByField.update(nowMs, speed, maxAcceleration, false);
    if (!hasRisen) return undefined;
    return "The rate rose under actuation. Check each coil's wiring and `axis`, the magnetometer's `axes`, and the sign of any law of your own.";
  }

  /** The rate that a sphere would have with the same energy. Unlike the rate itself, nutation leaves it alone. */
  #steadySpeed(rate: Vec3): number {
    const inertia = this.#inertia;
    if (!inertia) return norm(rate);
    return Math.sqrt(
      (3 * dot(rate, transform(inertia, rate))) / (inertia[0][0] + inertia[1][1] + inertia[2][2]),
    );
  }

  #reset(): void {
    this.#riseByGyro.reset();
    this.#riseByField.reset();
    this.#wiring.reset();
  }
}
