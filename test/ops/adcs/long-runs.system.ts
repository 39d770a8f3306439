import fc from 'fast-check';
import { IDEAL } from '../../support/bench';
import { boot, DEG, DETUMBLE, MODE_STATE, MTQ, SPIN, STANDBY, TEST } from '../craft';

test.each([DETUMBLE, SPIN])('mode %i stands by without its gyro, says why, and resumes', async (mode) => {
  const { ops, hardware, advance, texts, detumbleStatus } = await boot();
  await ops.set(MODE_STATE, mode);
  await advance(5000);
  const mend = hardware.inject('imu:unplug');
  await advance(5000);
  expect(hardware.energised()).toEqual([]);
  expect(texts('ControlStopped').at(-1)).toMatch(/No working IMU/);
  mend();
  await advance(20_000);
  expect(detumbleStatus().activity).toBe('detumbling');
});

test('whatever commands race, Standby ends with every coil off', async () => {
  const { ops, hardware, advance, go } = await boot();
  await ops.set('payload.WBC.controlSelect', 1);
  const commands = [
    ...[STANDBY, DETUMBLE, SPIN, TEST].map((mode) => () => ops.set(MODE_STATE, mode)),
    ...['WBC', 'Safe', 'Commissioning'].map((mode) => () => go(mode)),
    () => ops.set(MTQ, 80, [5, 5]),
  ];
  const step = fc.tuple(fc.nat(commands.length - 1), fc.constantFrom(0, 0, 5, 15, 1100));
  const property = fc.asyncProperty(fc.array(step, { maxLength: 8 }), async (steps) => {
    const sent = [];
    for (const [index, pauseMs] of steps) {
      sent.push(commands[index]().catch((error) => expect(error.code).toBe('not-allowed')));
      if (pauseMs > 0) await advance(pauseMs);
    }
    await Promise.all(sent);
    await ops.set(MODE_STATE, STANDBY);
    for (const ms of [0, 700, 700]) {
      await advance(ms);
      expect(hardware.energised()).toEqual([]);
    }
    expect(await ops.get('payload.WBC.enabled')).toBe(0);
  });
  await fc.assert(property, { seed: 1, numRuns: 40 });
});

test('the ADCS manager starts Detumble once for each fast tumble, and ends it at rest', async () => {
  const { ops, advance, hardware } = await boot({ ...IDEAL, rateDegPerS: 40 });
  const modeAfter = async (seconds) => advance(1000 * seconds).then(() => ops.get(MODE_STATE));
  expect(await modeAfter(5)).toBe(STANDBY);
  await ops.set('mission.ADCSManager.enabled', 1);
  expect(await modeAfter(5)).toBe(DETUMBLE);
  await ops.set(MODE_STATE, STANDBY);
  expect(await modeAfter(5)).toBe(STANDBY);
  for (const rate of [0, 40 * DEG]) {
    hardware.world.setRate([0, 0, rate]);
    expect(await modeAfter(5)).toBe(rate ? DETUMBLE : STANDBY);
  }
  hardware.world.setRate([0, 0, 0]);
  expect(await modeAfter(200)).toBe(STANDBY);
});

test('the ADCS manager answers a tumble that began in WBC mode, once the monitor has ended that', async () => {
  const { ops, advance, hardware, go } = await boot();
  await ops.set('mission.ADCSManager.enabled', 1);
  await go('WBC');
  // The manager acts above 30°/s, and the monitor above 35°/s.
  for (const [rate, mode] of [
    [32, TEST],
    [38, DETUMBLE],
  ]) {
    hardware.world.setRate([0, 0, rate * DEG]);
    await advance(6000);
    expect(await ops.get(MODE_STATE)).toBe(mode);
  }
  await ops.set(MODE_STATE, STANDBY);
  await advance(5000);
  expect(await ops.get(MODE_STATE)).toBe(STANDBY);
});
