import { diagonal, transform } from '../../../src/math/matrix';
import { IDENTITY, rotate } from '../../../src/math/quaternion';
import { cross, distance, dot, norm, RAD_PER_DEG, scale, unit, ZERO } from '../../../src/math/vector';
import { OrbitModel } from '../../../src/orbit/orbit-model';
import { BenchWorld } from '../../../src/sim/physics/bench-world';
import { OrbitWorld } from '../../../src/sim/physics/orbit-world';
import { RigidBody } from '../../../src/sim/physics/rigid-body';

const EMPTY_SPACE = { field: ZERO, vertical: ZERO };
const manualClock = () => ({
  ms: 0,
  now() {
    return this.ms;
  },
});

describe('a rigid body', () => {
  test('keeps its momentum and energy through ten minutes at 300°/s', () => {
    const inertia = [
      [0.011, 0.0004, -0.0002],
      [0.0004, 0.009, 0.0003],
      [-0.0002, 0.0003, 0.004],
    ];
    const body = new RigidBody(inertia, IDENTITY, scale(unit([1, 2, 3]), 300 * RAD_PER_DEG));
    const momentum = () => rotate(body.attitude, transform(inertia, body.rate));
    const energy = () => dot(body.rate, transform(inertia, body.rate));
    const [momentumBefore, energyBefore] = [momentum(), energy()];
    body.advance(600, ZERO, EMPTY_SPACE);
    expect(distance(momentum(), momentumBefore) / norm(momentumBefore)).toBeLessThan(1e-3);
    expect(energy() / energyBefore).toBeCloseTo(1, 4);
  });

  test("nutates at Euler's rate for a symmetric top", () => {
    const body = new RigidBody(diagonal([2, 2, 1]), IDENTITY, [0.1, 0, 1]);
    body.advance(Math.PI, ZERO, EMPTY_SPACE);
    expect(distance(body.rate, [0, -0.1, 1])).toBeLessThan(1e-6);
  });

  test('librates under gravity gradient as a pendulum', () => {
    // A rod along z, tipped 0.01 rad. Its period is 2π / (|v| √((Jx − Jz) / Jy)).
    const body = new RigidBody(diagonal([4, 4, 1]), [Math.cos(0.005), 0, Math.sin(0.005), 0], ZERO);
    body.advance(Math.PI / (0.002 * Math.sqrt(0.75)), ZERO, { field: ZERO, vertical: [0, 0, 0.002] });
    expect(body.attitude[2]).toBeCloseTo(-0.005, 6);
  });
});

describe('the world in orbit', () => {
  const orbit = { altitudeKm: 510, inclinationDeg: 97.4 };
  function launch(options = {}) {
    const clock = manualClock();
    const inertia = diagonal([0.002, 0.002, 0.002]);
    return { clock, world: new OrbitWorld({ clock, seed: 1, inertia, orbit, rateDegPerS: 30, ...options }) };
  }

  test('repeats from its seed, and differs between seeds', () => {
    expect(launch().world.field()).toEqual(launch().world.field());
    expect(launch({ seed: 2 }).world.field()).not.toEqual(launch().world.field());
    expect(norm(launch().world.rate()) / RAD_PER_DEG).toBeCloseTo(30);
  });

  test('gives a torque of m × B, from the coils and the residual dipole together', () => {
    const { clock, world } = launch({ rateDegPerS: 0, residualDipole: [0, 0.05, 0] });
    const expected = scale(cross([0.1, 0.05, 0], world.field()), (1e-6 * 0.1) / 0.002);
    world.setDipole([0.1, 0, 0]);
    clock.ms = 100;
    expect(distance(world.rate(), expected) / norm(expected)).toBeLessThan(1e-3);
  });

  test('agrees on field and Sun with an on-board model of the same orbit', () => {
    const { clock, world } = launch();
    const model = new OrbitModel(world.orbit, world.placement);
    for (; clock.ms < 6e6; clock.ms += 123_456) {
      const unixMs = world.startDate.getTime() + clock.ms;
      expect(distance(rotate(world.attitude(), world.field()), model.field(unixMs))).toBeLessThan(0.01);
      const sun = world.sun();
      expect(sun === null).toBe(model.isEclipsed(unixMs));
      if (sun) expect(dot(rotate(world.attitude(), sun), model.sunDirection(unixMs))).toBeCloseTo(1, 9);
    }
  });

  test('does not depend on how often it is asked', () => {
    const [often, once] = [launch(), launch()];
    for (const { world } of [often, once]) world.setDipole([0.01, 0, 0]);
    while ((often.clock.ms += 20) < 60_000) often.world.rate();
    once.clock.ms = 60_000;
    expect(distance(often.world.field(), once.world.field())).toBeLessThan(0.01);
  });
});

test('a board on a bench ignores its coils, and turns only when told to', () => {
  const clock = manualClock();
  const world = new BenchWorld({ clock });
  const [x, y, z] = world.field();
  world.setDipole([1, 0, 0]);
  clock.ms = 5000;
  expect(world.field()).toEqual([x, y, z]);
  world.setRate([0, 0, Math.PI / 2]);
  clock.ms = 6000;
  expect(distance(world.field(), [y, -x, z])).toBeLessThan(1e-9);
  expect(world.acceleration()[2]).toBeCloseTo(9.80665);
});
