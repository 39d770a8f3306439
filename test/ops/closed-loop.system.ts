import { expectNear } from '../support/bench';
import { boot, COMMISSIONING, DETUMBLE, MODE, MODE_STATE, SPIN, WBC } from './craft';

const HOUR_MS = 3_600_000;
jest.setTimeout(300_000);

test('Detumble brings the default craft to rest', async () => {
  const { ops, advance, trueRateDegPerS } = await boot();
  await ops.set(MODE_STATE, DETUMBLE);
  await advance(HOUR_MS / 2);
  expect(Math.hypot(...trueRateDegPerS())).toBeLessThan(1);
});

test.each([
  [1, 2, 5],
  [2, 0, -8],
  [3, 1, 3],
])('seed %i: Spin Stabilised reaches and holds axis %i at %i°/s', async (seed, axis, rate) => {
  const { ops, advance, trueRateDegPerS } = await boot({ seed });
  await ops.set('platform.ADCS.spinAxis', axis);
  await ops.set('platform.ADCS.spinRate', rate);
  await ops.set(MODE_STATE, SPIN);
  await advance(1.5 * HOUR_MS);
  for (let i = 0; i < 6; i++) {
    await advance(HOUR_MS / 12);
    expectNear(
      trueRateDegPerS(),
      [0, 1, 2].map((each) => (each === axis ? rate : 0)),
      0.5,
    );
  }
});

test.each([1, 2, 3])(
  "WBC law %i detumbles the craft with the manual's matrices and polarities",
  async (law) => {
    const { ops, go, advance, trueRateDegPerS } = await boot({ rateDegPerS: 15 });
    await ops.set('payload.WBC.controlSelect', law);
    await go('WBC');
    await advance(HOUR_MS);
    expect(await ops.get(MODE)).toBe(WBC);
    expect(Math.hypot(...trueRateDegPerS())).toBeLessThan(3);
  },
);

test('with every polarity wrong, the monitor ends the spin-up', async () => {
  const { ops, go, advance, texts, trueRateDegPerS } = await boot({ rateDegPerS: 25 });
  await ops.set('payload.WBC.controlSelect', 1);
  await ops.set('payload.WBC.mtqPolaritySwitch', 0b000110);
  await go('WBC');
  await advance(HOUR_MS / 3);
  expect(texts('WBCMonitor.Tripped')).toEqual([expect.stringMatching(/rate is above/)]);
  expect(Math.hypot(...trueRateDegPerS())).toBeLessThan(45);
});

test('the separation sequence detumbles, and goes on to Commissioning at rest', async () => {
  const { ops, go, advance } = await boot({ rateDegPerS: 0, gyroBiasDegPerS: 0 });
  await go('SeparationSequence');
  expect(await ops.get(MODE_STATE)).toBe(DETUMBLE);
  await advance(200_000);
  expect(await ops.get(MODE)).toBe(COMMISSIONING);
});
