import type { Orbit } from '../../../protos/orbit';
import type { Mat3, Vec3 } from '../../../protos/reading';
import { norm, RAD_PER_DEG, scale, subtract, ZERO } from '../../math/vector';
import { bdotGain, bdotRate, saturate } from '../control/classic-laws';
import { GyroEstimator } from '../control/gyro-estimator';
import type { Controller, Decision, Observation } from '../controller';

/** The spin to hold, and what is known of the craft. */
export interface SpinSettings {
  /** Gives the wanted rate in rad/s. It must lie along a principal axis, or no torque-free spin matches it. */
  target: () => Vec3;
  /** The largest share of the time for which the coils may be on. */
  maxDuty: number;
  inertia?: Mat3;
  orbit?: Orbit;
}

const GAIN_FACTOR = 4;

/** Shrinks a dipole until the coils can give it, so that its torque keeps its direction. */
function fitted(dipole: Vec3, maxDipole: Vec3): Vec3 {
  const loads = dipole.map((part, axis) => Math.abs(part) / (maxDipole[axis] || Infinity));
  return saturate(scale(dipole, 1 / Math.max(1, ...loads)), maxDipole);
}

/** Damps the difference from the wanted rate, as the ω × B law damps the rate itself. */
export class SpinController implements Controller {
  readonly #settings: SpinSettings;
  readonly #gain: number;
  readonly #estimator = new GyroEstimator();

  constructor(settings: SpinSettings) {
    this.#settings = settings;
    this.#gain = GAIN_FACTOR * bdotGain(settings.inertia, settings.orbit);
  }

  interrupt(): void {
    this.#estimator.skip();
  }

  decide({ nowMs, field, fieldIsContinuous, rate, maxDipole }: Observation): Decision {
    const { target, maxDuty } = this.#settings;
    if (!fieldIsContinuous) this.#estimator.changeMagnetometer();
    const { steering, cycleMs } = this.#estimator.update(field, rate?.value ?? ZERO, nowMs, maxDuty);
    if (!steering?.inertial || !this.#estimator.sensorsAgree) {
      const reason = this.#estimator.sensorsAgree
        ? 'Measuring the rate before using the coils.'
        : 'The gyro disagrees with the magnetometer, so the coils stay off: check the `axes` of both.';
      return { activity: 'measuring', reason, dipole: ZERO, driveMs: 0, idleMs: cycleMs, rateDegPerS: null };
    }
    const error = subtract(steering.inertial.rate, target());
    const wanted = bdotRate({
      field: steering.field,
      fieldRate: ZERO,
      rate: error,
      maxDipole,
      gain: this.#gain,
    });
    return {
      activity: 'detumbling',
      reason: 'Holding the set spin.',
      dipole: fitted(wanted, maxDipole),
      driveMs: cycleMs * maxDuty,
      idleMs: cycleMs * (1 - maxDuty),
      rateDegPerS: norm(steering.inertial.rate) / RAD_PER_DEG,
    };
  }
}
