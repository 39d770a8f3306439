import { boot } from '../../ops/craft';
import { attitudeErrorsDeg } from './errors';

test('with a wrong calibration or no orbit there is no quaternion, and it says why', async () => {
  for (const [options, offset, cause] of [
    [{ seed: 2 }, [0, 0, 0], /leaves it out/],
    [{ seed: 2 }, [30_000, 30_000, 30_000], /disagree|in line/],
    [{ world: 'bench' }, [0, 0, 0], /TLE|no direction/],
  ] as const) {
    const { ops, go, advance } = await boot(options);
    if (!cause.test('leaves it out')) await ops.set('payload.WBC.sensorSelect', 0xfc);
    await ops.set('payload.WBC.mtmSelect', 1);
    await ops.set('payload.WBC.mtm1CalibrationOffset', offset);
    await ops.set('platform.EPS.expectedSwitchStates', 1, [7, 7]);
    await go('WBC');
    await advance(30_500);
    await expect(ops.get('payload.WBC.q_ib_est')).rejects.toThrow(cause);
  }
});

test.each([true, false])(
  'the attitude holds over an orbit (fine sun sensor: %s)',
  async (withFineSensor) => {
    const errors = await attitudeErrorsDeg(1, 5700, { withFineSensor });
    expect(errors.length).toBeGreaterThan(2500);
    expect(errors[errors.length >> 1]).toBeLessThan(3);
    expect(errors[Math.floor(0.95 * errors.length)]).toBeLessThan(8);
  },
  300_000,
);
