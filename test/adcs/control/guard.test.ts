import { bdot } from '../../../src/adcs/control/classic-laws';
import { Random } from '../../../src/math/random';
import { add, RAD_PER_DEG, scale, ZERO } from '../../../src/math/vector';
import { CRAFT_1U, CRAFT_2U, Rig } from './rig';

const ALL_REVERSED = [-1, -1, -1];

test.each([
  ['every coil reversed', { coilSigns: ALL_REVERSED }, /every coil/],
  ['one coil reversed', { coilSigns: [-1, 1, 1] }, /the x coil/],
  ['one coil reversed, under bdot', { coilSigns: [1, -1, 1], settings: { law: 'bdot' } }, /the y coil/],
  ['a mirrored magnetometer', { fieldScales: [-1, 1, 1] }, /x in the magnetometer/],
  [
    'one coil reversed and no inertia',
    { coilSigns: [-1, 1, 1], settings: { inertia: undefined } },
    /the x coil/,
  ],
  [
    'a mirrored magnetometer and no inertia',
    { fieldScales: [-1, 1, 1], settings: { inertia: undefined } },
    /x in the magnetometer/,
  ],
  ['a mirrored gyro', { gyroScales: [1, -1, 1] }, /y in the IMU/],
  [
    'reversed coils and no inertia',
    { coilSigns: ALL_REVERSED, settings: { inertia: undefined } },
    /rate rose/,
  ],
  ['reversed coils and no gyro', { coilSigns: ALL_REVERSED, hasGyro: false }, /rate rose/],
  ['a law with the wrong sign', { settings: { law: (input) => scale(bdot(input), -1) } }, /law of your own/],
])('with %s it halts for good, and says what to check', (_, options, advice) => {
  const rig = new Rig(options);
  expect(rig.flyUntil('halted', 60)).toBe(true);
  expect(rig.decision.reason).toMatch(advice);
  expect(rig.peakDegPerS).toBeLessThan(60);
  const coilOnMs = rig.coilOnMs;
  rig.controller.interrupt();
  rig.fly(1);
  expect([rig.decision.activity, rig.coilOnMs]).toEqual(['halted', coilOnMs]);
});

test('a reversed coil that stalls a detumble without a gyro draws a warning, which ends with the stall', () => {
  const rig = new Rig({ coilSigns: [-1, 1, 1], hasGyro: false });
  expect(rig.fly(400, ({ warning }) => warning !== undefined)).toBe(true);
  expect(rig.decision).toMatchObject({
    activity: 'detumbling',
    warning: expect.stringMatching(/has not fallen/),
  });
  rig.coilSigns = [1, 1, 1];
  expect(rig.fly(200, ({ warning }) => warning === undefined)).toBe(true);
});

test('a slow detumble draws no warning', () => {
  const rig = new Rig({ craft: { ...CRAFT_2U, maxDipole: [0.01, 0.01, 0.01] } });
  expect(rig.fly(200, ({ warning }) => warning !== undefined)).toBe(false);
  expect(rig.decision.activity).toBe('detumbling');
});

describe.each([
  ['a gyro and an inertia', {}],
  ['a gyro', { settings: { inertia: undefined } }],
  ['a magnetometer alone', { hasGyro: false }],
])('there is no false alarm with %s', (_, sensing) => {
  function expectNoAlarm(options, disturb) {
    const rig = new Rig({ craft: CRAFT_1U, ...sensing, ...options });
    const random = new Random(1, 'disturbance');
    const halted = rig.fly(20, ({ activity }) => (disturb(rig, random), activity === 'halted'));
    expect(halted).toBe(false);
    expect(rig.coilOnMs).toBeGreaterThan(300_000);
  }

  test('on a turntable, which the coils cannot slow', () => {
    expectNoAlarm({ onBench: true }, (rig) => rig.world.setRate([0.3, 0, 0.1]));
  });

  test('when turned by hand', () => {
    let rate = ZERO;
    expectNoAlarm({ onBench: true }, (rig, random) => {
      rate = add(scale(rate, 0.9), random.normalVector(3 * RAD_PER_DEG));
      rig.world.setRate(rate);
    });
  });

  test('when the craft is given a faster tumble, again and again', () => {
    let count = 0;
    expectNoAlarm({ rate: 5 }, (rig, random) => {
      if (rig.minutes < 3 * (count + 1)) return;
      rig.world.setRate(scale(random.direction(), 12 * ++count * RAD_PER_DEG));
    });
  });
});
