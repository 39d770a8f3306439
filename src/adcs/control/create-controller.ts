import type { Orbit } from '../../../protos/orbit';
import type { Mat3, Vec3 } from '../../../protos/reading';
import { orbitElements } from '../../math/kepler';
import { copyMatrix } from '../../math/matrix';
import { RAD_PER_DEG, ZERO } from '../../math/vector';
import type { Controller, Decision, Observation } from '../controller';
import { AutoLaw } from './auto-law';
import { bangBang, bdot, bdotGain, bdotRate, DEFAULT_ORBIT, saturate } from './classic-laws';
import { type Estimate, type Steering } from './estimate';
import { Guard } from './guard';
import { GyroEstimator } from './gyro-estimator';
import { LAW_NAMES, type DetumbleLaw, type DetumbleLawName } from './law';
import { MagnetometerEstimator } from './magnetometer-estimator';
import { RestSwitch } from './rest-switch';
import { StallWatch } from './stall-watch';

/** How to detumble, and what is known of the craft. */
export interface ControllerSettings {
  /** A built-in law, or your own. */
  law: DetumbleLawName | DetumbleLaw;
  /** The coils rest once the true rate is below this. */
  targetRateDegPerS: number;
  /** The largest share of the time for which the coils may be on, from 0 to 1. Default: 1. */
  maxDuty?: number;
  /** In kg·m². Without it the gain suits a 1U, and `auto` is B-dot. */
  inertia?: Mat3;
  /** Only its period and inclination are used. Default: a typical low orbit. */
  orbit?: Orbit;
}

// What `auto` falls back on: B-dot, which needs no gyro or inertia, at the gain that does best on most craft.
const doubledBdot: DetumbleLaw = (input) => bdot({ ...input, gain: 2 * input.gain });
const LAWS = { auto: doubledBdot, 'bang-bang': bangBang, bdot, 'bdot-rate': bdotRate };

const REASONS = {
  measuring: 'Measuring the rate before using the coils.',
  tooFast: 'The craft turns too fast to follow with the magnetometer alone, so the coils stay off.',
  resting: 'The rate is at the target, as far as the sensors can tell.',
  detumbling: 'The rate is above the target.',
  noInertia: 'The rate is above the target. Using B-dot; give `spacecraft.inertia` for a faster law.',
  noGyro: 'The rate is above the target. Using the magnetometer alone.',
  disagreement:
    'The rate is above the target. Using the magnetometer alone, because the gyro disagrees with it: check the `axes` of both.',
};

const STALL_WARNING =
  "The rate has not fallen over an orbit of actuation. Check each coil's wiring and `axis`, and the sensors' `axes`.";

class DetumbleController implements Controller {
  readonly #law: DetumbleLaw;
  readonly #auto: AutoLaw | undefined;
  readonly #usualReason: string;
  readonly #duty: number;
  readonly #gain: number;
  readonly #gyro = new GyroEstimator();
  #magnetometer: MagnetometerEstimator | undefined;
  readonly #restSwitch: RestSwitch;
  readonly #guard: Guard;
  readonly #stall = new StallWatch();
  #halt: string | undefined;
  #wasDetumbling = false;

  constructor({ law, targetRateDegPerS, maxDuty = 1, inertia, orbit = DEFAULT_ORBIT }: ControllerSettings) {
    this.#law = typeof law === 'function' ? law : LAWS[law];
    if (law === 'auto' && inertia)
      this.#auto = new AutoLaw(inertia, maxDuty, orbitElements(orbit).meanMotionRadPerS);
    this.#usualReason = law === 'auto' && !inertia ? REASONS.noInertia : REASONS.detumbling;
    this.#duty = maxDuty;
    this.#gain = bdotGain(inertia, orbit);
    this.#restSwitch = new RestSwitch(targetRateDegPerS * RAD_PER_DEG);
    this.#guard = new Guard(inertia);
  }

  interrupt(): void {
    this.#gyro.skip();
    this.#magnetometer = undefined;
    this.#guard.skip();
    this.#wasDetumbling = false;
  }

  decide(observation: Observation): Decision {
    const estimate = this.#estimate(observation);
    if (this.#halt === undefined) {
      const decision = this.#choose(observation, estimate);
      this.#wasDetumbling = decision.activity === 'detumbling';
      const isPlanned = this.#auto !== undefined && !this.#magnetometer;
      this.#halt = this.#guard.check(observation, decision, isPlanned);
      this.#stall.update(decision);
      if (this.#stall.isStalled) decision.warning = STALL_WARNING;
      if (this.#halt === undefined) return decision;
    }
    return coilsOff('halted', this.#halt, estimate);
  }

  #estimate({ nowMs, field, fieldIsContinuous, rate }: Observation): Estimate {
    if (!fieldIsContinuous) {
      this.#gyro.changeMagnetometer();
      this.#magnetometer?.skip();
    }
    if (rate) {
      const estimate = this.#gyro.update(field, rate.value, nowMs, this.#duty);
      if (this.#gyro.sensorsAgree) {
        this.#magnetometer = undefined;
        return estimate;
      }
    } else {
      this.#gyro.skip();
    }
    return (this.#magnetometer ??= new MagnetometerEstimator()).update(field);
  }

  #choose({ nowMs, rate, maxDipole }: Observation, estimate: Estimate): Decision {
    const { speed, steering, cycleMs } = estimate;
    if (estimate.isTooFast) return coilsOff('measuring', REASONS.tooFast, estimate);
    if (!this.#restSwitch.update(nowMs, estimate, !this.#magnetometer)) {
      this.#auto?.rest();
      return speed === null
        ? coilsOff('measuring', REASONS.measuring, estimate)
        : coilsOff('resting', REASONS.resting, estimate);
    }
    if (!steering && !this.#wasDetumbling) return coilsOff('measuring', REASONS.measuring, estimate);
    let reason = this.#usualReason;
    if (this.#magnetometer) reason = rate ? REASONS.disagreement : REASONS.noGyro;
    // One doubtful sample costs one cycle, and is not worth a change of status.
    if (!steering || this.#duty === 0) return coilsOff('detumbling', reason, estimate);

    const driveMs = cycleMs * this.#duty;
    return {
      activity: 'detumbling',
      reason,
      dipole: saturate(this.#steer(steering, maxDipole), maxDipole),
      driveMs,
      idleMs: cycleMs - driveMs,
      rateDegPerS: speed === null ? null : speed / RAD_PER_DEG,
    };
  }

  #steer({ field, fieldRate, inertial }: Steering, maxDipole: Vec3): Vec3 {
    if (this.#auto && inertial) return this.#auto.dipole(field, inertial, maxDipole);
    return this.#law({ field, fieldRate, rate: inertial?.rate ?? null, maxDipole, gain: this.#gain });
  }
}

function coilsOff(activity: Decision['activity'], reason: string, { speed, cycleMs }: Estimate): Decision {
  const rateDegPerS = speed === null ? null : speed / RAD_PER_DEG;
  return { activity, reason, dipole: ZERO, driveMs: 0, idleMs: cycleMs, rateDegPerS };
}

/** Makes a controller for one flight. A bad setting throws at once. */
export function createController(settings: ControllerSettings): Controller {
  const { law, targetRateDegPerS, maxDuty = 1, inertia } = settings;
  if (typeof law !== 'function' && !LAW_NAMES.includes(law))
    throw new TypeError(`law: expected a function or one of ${LAW_NAMES.join(', ')}, got ${law}`);
  if (!(targetRateDegPerS >= 0))
    throw new RangeError(`targetRateDegPerS: expected 0 or more, got ${targetRateDegPerS}`);
  if (!(maxDuty >= 0 && maxDuty <= 1)) throw new RangeError(`maxDuty: expected 0 to 1, got ${maxDuty}`);
  return new DetumbleController({ ...settings, inertia: inertia && copyMatrix(inertia) });
}
