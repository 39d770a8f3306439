import { createController } from '../../../src/adcs/control/create-controller';
import { diagonal } from '../../../src/math/matrix';
import { add, distance, norm, RAD_PER_DEG, scale, unit, ZERO } from '../../../src/math/vector';
import { CRAFT_1U, CRAFT_2U, Rig } from './rig';

const minutesToRest = (options, limit = 240) => {
  const rig = new Rig(options);
  rig.flyUntil('detumbling', 5);
  expect(rig.flyUntil('resting', limit)).toBe(true);
  expect(rig.rateDegPerS).toBeLessThan(0.5);
  return rig.minutes;
};

describe('auto', () => {
  test.each([
    ['2U', CRAFT_2U, 30],
    ['1U', CRAFT_1U, 22],
  ])('rests the %s sooner than the best published median', (_, craft, publishedMinutes) => {
    const times = [1, 2, 3].map((seed) => minutesToRest({ craft, seed })).sort((a, b) => a - b);
    expect(times[1]).toBeLessThan(publishedMinutes);
  });

  test.each([
    ['inertia 20 % wrong', { settings: { inertia: diagonal([0.013, 0.0087, 0.0052]) } }],
    ['hard iron like the field', { hardIron: [30, -20, 25] }],
    ['hard iron ten times the field', { hardIron: [300, -200, 25] }],
    ['scale errors', { gyroScales: [1.01, 0.99, 1.01], fieldScales: [1.05, 0.95, 1] }],
    ['a residual dipole', { residualDipole: [0.006, -0.005, 0.006] }],
    ['a lost coil', { maxDipole: [0, 0.122, 0.122] }],
  ])("beats textbook B-dot's 76 minutes by far with %s", (_, options) => {
    expect(minutesToRest(options)).toBeLessThan(45);
  });

  test('slows a 300°/s tumble, where a law at 1 Hz would spin it up', () => {
    const rig = new Rig({ craft: CRAFT_1U, rate: 300 });
    rig.fly(10);
    expect(rig.rateDegPerS).toBeLessThan(285);
  });

  test('never takes the rate far above where it began', () => {
    for (const seed of [1, 2, 3, 4, 5, 6]) {
      const rig = new Rig({ craft: CRAFT_1U, seed });
      rig.fly(8);
      expect(rig.peakDegPerS).toBeLessThan(33);
    }
  });

  test('falls back to B-dot without an inertia, and says so', () => {
    const rig = new Rig({ settings: { inertia: undefined, orbit: undefined } });
    rig.fly(1);
    expect(rig.decision.reason).toMatch(/B-dot.*inertia/);
    expect(rig.flyUntil('resting', 180)).toBe(true);
  });
});

describe('resting', () => {
  test.each(['bang-bang', 'bdot', 'bdot-rate'])(
    '%s rests on the true rate in spite of the gyro bias',
    (law) => {
      expect(minutesToRest({ rate: 5, settings: { law } })).toBeGreaterThan(1);
    },
  );

  test('has hysteresis', () => {
    const rig = new Rig({ craft: { ...CRAFT_1U, inertia: diagonal([0.002, 0.002, 0.002]) }, rate: 10 });
    rig.flyUntil('detumbling', 1);
    rig.flyUntil('resting', 60);
    rig.world.setRate([0.6 * RAD_PER_DEG, 0, 0]);
    expect(rig.flyUntil('detumbling', 5)).toBe(false);
    rig.world.setRate([1 * RAD_PER_DEG, 0, 0]);
    expect(rig.flyUntil('detumbling', 1)).toBe(true);
  });

  test.each([true, false])('a board that lies still is never driven (gyro: %s)', (hasGyro) => {
    const rig = new Rig({ onBench: true, hasGyro });
    rig.fly(30);
    expect(rig.decision.activity).toBe('resting');
    expect(rig.coilOnMs).toBe(0);
  });

  test.each([1, -2, 3])('nor is it driven for %d°/s of gyro bias along the field', (degPerS) => {
    const rig = new Rig({ onBench: true });
    rig.bias = scale(unit(rig.world.field()), degPerS * RAD_PER_DEG);
    rig.fly(30);
    expect(rig.coilOnMs).toBe(0);
  });

  test('if a magnet that is moved nearby wakes the coils, they rest again', () => {
    const rig = new Rig({ onBench: true });
    rig.bias = scale(unit(rig.world.field()), 2 * RAD_PER_DEG);
    rig.fly(3);
    for (const microtesla of [1, 2, 3, 4, 5]) {
      rig.hardIron = scale(unit(rig.world.field()), microtesla);
      rig.fly(0.1);
    }
    rig.fly(10);
    expect(rig.decision.activity).toBe('resting');
    expect(rig.coilOnMs).toBeGreaterThan(0);
    expect(rig.coilOnMs).toBeLessThan(6 * 60_000);
  });
});

describe('with the magnetometer alone', () => {
  test.each([30, 180, 360])('it slows a tumble of %d°/s', (rate) => {
    const rig = new Rig({ craft: CRAFT_1U, rate, hasGyro: false });
    rig.fly(10);
    expect(rig.decision.reason).toMatch(/magnetometer alone/);
    expect(rig.rateDegPerS).toBeLessThan(rate - 5);
  });

  test('it follows a new tumble of one turn a cycle', () => {
    const rig = new Rig({ craft: CRAFT_1U, rate: 5, hasGyro: false });
    rig.fly(1);
    rig.world.setRate([0, 360 * RAD_PER_DEG, 0]);
    rig.fly(5);
    expect(rig.rateDegPerS).toBeLessThan(357);
  });

  test('it leaves the coils off when the tumble is too fast to follow', () => {
    const rig = new Rig({ craft: CRAFT_1U, rate: 1800, hasGyro: false });
    rig.fly(0.5);
    expect(rig.decision.reason).toMatch(/too fast/);
    expect(rig.coilOnMs).toBe(0);
  });
});

describe.each([true, false])('what a law is given (gyro: %s)', (hasGyro) => {
  /** Flies a law that does nothing, and keeps the largest Ḃ that it saw. */
  function watch() {
    const seen = { count: 0, largest: 0, last: undefined };
    const law = (input) => {
      seen.count++;
      seen.largest = Math.max(seen.largest, norm(input.fieldRate));
      seen.last = input;
      return ZERO;
    };
    const rig = new Rig({ onBench: true, hasGyro, settings: { law } });
    rig.world.setRate([10 * RAD_PER_DEG, 0, 0]);
    rig.fly(2);
    Object.assign(seen, { count: 0, largest: 0 });
    return { rig, seen };
  }
  // 45.5 µT of the bench's field is square to x.
  const trueFieldRate = 45.5 * 10 * RAD_PER_DEG;

  test.each([
    ['a late sample', (rig) => (rig.nowMs += 700)],
    ['a wild sample', (rig) => (rig.tamper = ({ field }) => (field.value = add(field.value, [80, -60, 0])))],
    ['an interruption', (rig) => ((rig.nowMs += 30_000), rig.controller.interrupt())],
    [
      'a change of magnetometer',
      (rig) => {
        rig.hardIron = [0, 9, 0];
        rig.tamper = (observation) => (observation.fieldIsContinuous = false);
      },
    ],
  ])('has no spike in Ḃ after %s', (_, disturb) => {
    const { rig, seen } = watch();
    disturb(rig);
    rig.fly(0.5);
    expect(seen.count).toBeGreaterThan(20);
    expect(seen.largest / trueFieldRate).toBeGreaterThan(0.9);
    expect(seen.largest / trueFieldRate).toBeLessThan(1.5);
  });

  test('is the rate without its bias, or null', () => {
    const { rig, seen } = watch();
    const error = seen.last.rate && distance(seen.last.rate, rig.world.rate()) / RAD_PER_DEG;
    expect(error).toEqual(hasGyro ? expect.closeTo(0, 0) : null);
  });
});

test('one wild gyro sample does not wake the coils', () => {
  const rig = new Rig({ onBench: true });
  rig.fly(1);
  rig.tamper = ({ rate }) => (rate.value = scale([1, 1, 1], 100 * RAD_PER_DEG));
  rig.fly(1);
  expect(rig.coilOnMs).toBe(0);
});

test('the duty cap holds, and the craft still detumbles', () => {
  const rig = new Rig({ craft: CRAFT_1U, settings: { maxDuty: 0.3 } });
  rig.flyUntil('detumbling', 1);
  expect(rig.flyUntil('resting', 60)).toBe(true);
  expect(rig.coilOnMs / rig.nowMs).toBeCloseTo(0.295, 2);
});

test.each([
  [{ law: 'bdott' }, /law: expected/],
  [{ targetRateDegPerS: NaN }, /targetRateDegPerS/],
  [{ maxDuty: 50 }, /maxDuty/],
])('%j is refused', (settings, message) => {
  expect(() => createController({ law: 'auto', targetRateDegPerS: 0.5, ...settings })).toThrow(message);
});
