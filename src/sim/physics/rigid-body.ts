import type { Mat3, Vec3 } from '../../../protos/reading';
import { inverse } from '../../math/matrix';
import type { Quaternion } from '../../math/quaternion';

/** What acts on the body at one instant, in the inertial frame. */
export interface Surroundings {
  /** In µT. */
  field: Vec3;
  /** Along the local vertical, with length √(3µ/r³) in 1/s, so that the gravity-gradient torque is v × Jv. */
  vertical: Vec3;
}

// Keeps the energy of a 300°/s tumble to about 1 part in 10,000 an hour.
const MAX_STEP_RAD = 0.15;
const MAX_STEP_S = 1;
const TESLA_PER_MICROTESLA = 1e-6;

/** Attitude and rate, or their slopes. Mutable and flat, because allocation would dominate the inner loop. */
class State {
  qw = 0.5;
  qx = 0.5;
  qy = 0.5;
  qz = 0.5;
  wx = 0.5;
  wy = 0.5;
  wz = 0.5;

  setToSum(base: State, slope: State, seconds: number): void {
    this.qw = base.qw + slope.qw * seconds;
    this.qx = base.qx + slope.qx * seconds;
    this.qy = base.qy + slope.qy * seconds;
    this.qz = base.qz + slope.qz * seconds;
    this.wx = base.wx + slope.wx * seconds;
    this.wy = base.wy + slope.wy * seconds;
    this.wz = base.wz + slope.wz * seconds;
  }
}

/** Euler's equations with magnetic and gravity-gradient torques, by fourth-order Runge-Kutta. */
export class RigidBody {
  readonly #inertia: Mat3;
  readonly #inverseInertia: Mat3;
  readonly #state = new State();
  readonly #next = new State();
  readonly #trial = new State();
  readonly #slope = new State();

  /** `inertia` is in kg·m², and `rate` in rad/s. */
  constructor(inertia: Mat3, attitude: Quaternion, rate: Vec3) {
    this.#inertia = inertia;
    this.#inverseInertia = inverse(inertia);
    const state = this.#state;
    [state.qw, state.qx, state.qy, state.qz] = attitude;
    this.rate = rate;
  }

  /** The rotation from the body frame to the inertial frame. */
  get attitude(): Quaternion {
    const { qw, qx, qy, qz } = this.#state;
    return [qw, qx, qy, qz];
  }

  /** In rad/s, in the body frame. */
  get rate(): Vec3 {
    const { wx, wy, wz } = this.#state;
    return [wx, wy, wz];
  }

  set rate(rate: Vec3) {
    [this.#state.wx, this.#state.wy, this.#state.wz] = rate;
  }

  /** Moves on by `seconds` with a body-fixed `dipole` in A·m². The surroundings are taken as constant meanwhile. */
  advance(seconds: number, dipole: Vec3, surroundings: Surroundings): void {
    const { wx, wy, wz } = this.#state;
    const turnRad = Math.sqrt(wx * wx + wy * wy + wz * wz) * seconds;
    const stepCount = Math.ceil(Math.max(turnRad / MAX_STEP_RAD, seconds / MAX_STEP_S));
    for (let step = 0; step < stepCount; step++) this.#step(seconds / stepCount, dipole, surroundings);
  }

  #step(seconds: number, dipole: Vec3, surroundings: Surroundings): void {
    const state = this.#state;
    const next = this.#next;
    const trial = this.#trial;
    const slope = this.#slope;
    this.#findSlope(state, dipole, surroundings);
    next.setToSum(state, slope, seconds / 6);
    for (let stage = 0; stage < 3; stage++) {
      trial.setToSum(state, slope, stage < 2 ? seconds / 2 : seconds);
      this.#findSlope(trial, dipole, surroundings);
      next.setToSum(next, slope, stage < 2 ? seconds / 3 : seconds / 6);
    }
    const length = Math.sqrt(next.qw * next.qw + next.qx * next.qx + next.qy * next.qy + next.qz * next.qz);
    state.qw = next.qw / length;
    state.qx = next.qx / length;
    state.qy = next.qy / length;
    state.qz = next.qz / length;
    state.wx = next.wx;
    state.wy = next.wy;
    state.wz = next.wz;
  }

  #findSlope({ qw, qx, qy, qz, wx, wy, wz }: State, m: Vec3, { field, vertical }: Surroundings): void {
    // The rotation matrix from the inertial frame to the body frame.
    const xx = 1 - 2 * (qy * qy + qz * qz);
    const xy = 2 * (qx * qy + qw * qz);
    const xz = 2 * (qx * qz - qw * qy);
    const yx = 2 * (qx * qy - qw * qz);
    const yy = 1 - 2 * (qx * qx + qz * qz);
    const yz = 2 * (qy * qz + qw * qx);
    const zx = 2 * (qx * qz + qw * qy);
    const zy = 2 * (qy * qz - qw * qx);
    const zz = 1 - 2 * (qx * qx + qy * qy);

    const bx = (xx * field[0] + xy * field[1] + xz * field[2]) * TESLA_PER_MICROTESLA;
    const by = (yx * field[0] + yy * field[1] + yz * field[2]) * TESLA_PER_MICROTESLA;
    const bz = (zx * field[0] + zy * field[1] + zz * field[2]) * TESLA_PER_MICROTESLA;
    const vx = xx * vertical[0] + xy * vertical[1] + xz * vertical[2];
    const vy = yx * vertical[0] + yy * vertical[1] + yz * vertical[2];
    const vz = zx * vertical[0] + zy * vertical[1] + zz * vertical[2];

    const j = this.#inertia;
    const hx = j[0][0] * wx + j[0][1] * wy + j[0][2] * wz;
    const hy = j[1][0] * wx + j[1][1] * wy + j[1][2] * wz;
    const hz = j[2][0] * wx + j[2][1] * wy + j[2][2] * wz;
    const jvx = j[0][0] * vx + j[0][1] * vy + j[0][2] * vz;
    const jvy = j[1][0] * vx + j[1][1] * vy + j[1][2] * vz;
    const jvz = j[2][0] * vx + j[2][1] * vy + j[2][2] * vz;

    // m × B + v × Jv − ω × Jω
    const tx = m[1] * bz - m[2] * by + (vy * jvz - vz * jvy) - (wy * hz - wz * hy);
    const ty = m[2] * bx - m[0] * bz + (vz * jvx - vx * jvz) - (wz * hx - wx * hz);
    const tz = m[0] * by - m[1] * bx + (vx * jvy - vy * jvx) - (wx * hy - wy * hx);

    const k = this.#inverseInertia;
    const slope = this.#slope;
    slope.wx = k[0][0] * tx + k[0][1] * ty + k[0][2] * tz;
    slope.wy = k[1][0] * tx + k[1][1] * ty + k[1][2] * tz;
    slope.wz = k[2][0] * tx + k[2][1] * ty + k[2][2] * tz;
    slope.qw = -0.5 * (qx * wx + qy * wy + qz * wz);
    slope.qx = 0.5 * (qw * wx + qy * wz - qz * wy);
    slope.qy = 0.5 * (qw * wy + qz * wx - qx * wz);
    slope.qz = 0.5 * (qw * wz + qx * wy - qy * wx);
  }
}
