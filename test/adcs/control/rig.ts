import { createController } from '../../../src/adcs/control/create-controller';
import { diagonal } from '../../../src/math/matrix';
import { Random } from '../../../src/math/random';
import { add, norm, RAD_PER_DEG, scale, ZERO } from '../../../src/math/vector';
import { BenchWorld } from '../../../src/sim/physics/bench-world';
import { OrbitWorld } from '../../../src/sim/physics/orbit-world';

export const CRAFT_2U = {
  inertia: diagonal([0.01083, 0.01083, 0.00433]),
  maxDipole: [0.122, 0.122, 0.122],
  orbit: { altitudeKm: 510, inclinationDeg: 97.4 },
};
export const CRAFT_1U = {
  inertia: diagonal([0.0021, 0.0022, 0.0019]),
  maxDipole: [0.116, 0.116, 0.0087],
  orbit: { altitudeKm: 420, inclinationDeg: 51.6 },
};

const times = (a, b) => [a[0] * b[0], a[1] * b[1], a[2] * b[2]];

/** A controller in a loop with a world, through noisy sensors but no chips. Tests may change the public fields. */
export class Rig {
  nowMs = 0;
  hasGyro = true;
  coilSigns = [1, 1, 1];
  fieldScales = [1, 1, 1];
  gyroScales = [1, 1, 1];
  hardIron = ZERO;
  /** Changes the next observation only. */
  tamper = undefined;
  decision;
  peakDegPerS = 0;
  coilOnMs = 0;

  constructor({
    craft = CRAFT_2U,
    seed = 1,
    rate = 30,
    onBench = false,
    residualDipole,
    settings,
    ...rest
  } = {}) {
    const clock = { now: () => this.nowMs };
    const { inertia, orbit } = craft;
    this.world = onBench
      ? new BenchWorld({ clock })
      : new OrbitWorld({ clock, seed, inertia, orbit, rateDegPerS: rate, residualDipole });
    this.controller = createController({ law: 'auto', targetRateDegPerS: 0.5, inertia, orbit, ...settings });
    this.random = new Random(seed, 'sensors');
    this.bias = times(this.random.direction().map(Math.sign), scale([1, 1, 1], RAD_PER_DEG));
    this.maxDipole = craft.maxDipole;
    Object.assign(this, rest);
  }

  get rateDegPerS() {
    return norm(this.world.rate()) / RAD_PER_DEG;
  }

  get minutes() {
    return this.nowMs / 60_000;
  }

  cycle() {
    const { world, random } = this;
    const reading = (value, sigma) => ({
      value: add(value, random.normalVector(sigma)),
      timestamp: this.nowMs,
    });
    this.nowMs += 20;
    const observation = {
      nowMs: this.nowMs,
      field: reading(add(times(world.field(), this.fieldScales), this.hardIron), 0.4),
      fieldIsContinuous: true,
      rate: this.hasGyro
        ? reading(add(times(world.rate(), this.gyroScales), this.bias), 0.04 * RAD_PER_DEG)
        : null,
      maxDipole: this.maxDipole,
    };
    this.tamper?.(observation);
    this.tamper = undefined;
    const decision = (this.decision = this.controller.decide(observation));
    world.setDipole(times(decision.dipole, this.coilSigns));
    this.nowMs += decision.driveMs;
    world.setDipole(ZERO);
    this.nowMs += decision.idleMs;
    this.coilOnMs += decision.driveMs;
    this.peakDegPerS = Math.max(this.peakDegPerS, this.rateDegPerS);
    return decision;
  }

  /** Flies until `isDone` or for `minutes`, and says whether `isDone` came first. */
  fly(minutes, isDone = () => false) {
    const endMs = this.nowMs + minutes * 60_000;
    while (this.nowMs < endMs) if (isDone(this.cycle())) return true;
    return false;
  }

  flyUntil(activity, minutes) {
    return this.fly(minutes, (decision) => decision.activity === activity);
  }
}
