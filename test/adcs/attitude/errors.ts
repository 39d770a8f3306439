import { boot, DEG } from '../../ops/craft';

export const degreesApart = (a: readonly number[], b: readonly number[]) =>
  (2 * Math.acos(Math.min(1, Math.abs(a.reduce((sum, part, i) => sum + part * b[i], 0))))) / DEG;

/** The sorted errors of the valid estimates, one a second. An estimate in eclipse fails the test. */
export async function attitudeErrorsDeg(seed: number, seconds: number, { withFineSensor = true } = {}) {
  const { ops, go, advance, hardware, values } = await boot({ seed });
  await ops.set('platform.EPS.expectedSwitchStates', Number(withFineSensor), [7, 7]);
  await ops.set('payload.WBC.sensorSelect', 0b1111_1100);
  await ops.set('payload.WBC.syncEnable', 0);
  await go('WBC');
  await advance(40);
  const errors: number[] = [];
  for (let i = 0; i < seconds; i++) {
    const wasLit = hardware.world.sun() !== null;
    await advance(1000);
    const estimate = await values('payload.WBC.q_ib_est');
    if (estimate[0] === null) continue;
    expect(wasLit || hardware.world.sun() !== null).toBe(true);
    errors.push(degreesApart(estimate, hardware.world.attitude()));
  }
  return errors.sort((a, b) => a - b);
}
