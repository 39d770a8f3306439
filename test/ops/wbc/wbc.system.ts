import { expectNear, IDEAL, SetWorld } from '../../support/bench';
import { boot, COMMISSIONING, DEG, DETUMBLE, MODE, MODE_STATE, MTQ, refusal } from '../craft';
import { at, running } from './rig';

const params = (...bytes: number[]) => Uint8Array.from({ length: 64 }, (_, i) => bytes[i] ?? 0);

/** A field of (20, -5, 40) µT, with the Sun along +x. */
function still() {
  const world = new SetWorld();
  world.sunDirection = [1, 0, 0];
  return { ...IDEAL, world: () => world };
}

test("the table has the manual's defaults and limits", async () => {
  const { ops } = await boot();
  const matrix = [-8192, 0, 0, 0, -8192, 0, 0, 0, 8192];
  const table = {
    sensorSelect: [248, 255],
    sensorReadOffset: [0, 19],
    determinationUpdateOffset: [0, 19],
    mtmSelect: [0, 2],
    mtm1CalibrationMatrix: [matrix, 32767],
    mtm2CalibrationMatrix: [matrix, 32767],
    gyroCalibrationMatrix: [matrix, 32767],
    mtm1CalibrationOffset: [[0, 0, 0], 32767],
    mtm2CalibrationOffset: [[0, 0, 0], 32767],
    gyroCalibrationOffset: [[0, 0, 0], 32767],
    cssGains: [Array(5).fill(16384), 65535],
    cssOffsets: [Array(5).fill(0), 32767],
    controlSelect: [0, 4],
    controlUpdateOffset: [0, 19],
    mtqWriteOffset: [0, 19],
    mtqPolaritySwitch: [57, 63],
    logEnabled: [1, 1],
    logConfig: [0xffffffff, 0xffffffff],
    logPeriod: [1, 255],
    syncEnable: [1, 1],
    syncUpdateOffset: [10, 255],
    syncPeriod: [16, 32767],
    clockCycleCount: [0, 255],
  };
  for (const [name, [initial, most]] of Object.entries(table)) {
    expect([name, await ops.get(at(name))]).toEqual([name, initial]);
    await ops.set(at(name), most, [0, 0]);
    await expect(ops.set(at(name), Number(most) + 1, [0, 0])).rejects.toMatchObject({ code: 'bad-value' });
  }
});

test('calibrations are matrix · raw − offset, column-wise and in fixed point', async () => {
  const { item, advance } = await running(
    {
      mtm1CalibrationMatrix: [8192, 4096, 0, 0, 8192, 0, 0, 0, -16384],
      mtm1CalibrationOffset: [512, 0, -1024],
      gyroCalibrationOffset: [128, -256, 0],
      cssGains: [16384, 8192, 16384, 16384, 16384],
      cssOffsets: [0, 160, -32, 0, 0],
    },
    still(),
  );
  await advance(500);
  expectNear(await item('mtm1_calib'), [20 - 1, 10 - 5, -80 + 2], 0.3);
  expectNear(await item('mtm2_calib'), [-20, 5, 40], 0.3);
  expectNear(await item('gyro_calib'), [-1, 2, 0], 0.01);
  expectNear(await item('css_calib'), [0, (await item('css'))[1] / 2 - 10, 2, 0, 0], 0.01);
});

test('sensorSelect chooses what is read, and a law without its input leaves the coils off', async () => {
  const { item, advance, hardware, texts } = await running({ sensorSelect: 0b0101_0000, controlSelect: 3 });
  await advance(4500);
  const isValid = async (name) => (await item(name))[0] !== null;
  expect(await Promise.all(['mtm1', 'mtm2', 'gyro', 'css'].map(isValid))).toEqual([false, true, false, true]);
  expect([hardware.energised(), texts('ControlLacksInput')]).toEqual([[], ['sensorSelect leaves it out']]);
});

test.each([
  [0, 0],
  [1, 1],
  [2, -1],
])('mtmSelect %i steers by the chosen field', async (mtmSelect, sign) => {
  const world = still();
  world.world().truth.rate = [0, 0, 5 * DEG];
  // The second is calibrated to point the opposite way in x and y, so that their mean is along z.
  const settings = {
    mtmSelect,
    controlSelect: 3,
    mtm2CalibrationMatrix: [8192, 0, 0, 0, 8192, 0, 0, 0, 8192],
  };
  const { advance, hardware } = await running(settings, world);
  await advance(500);
  // ω × B has +y for ω along z and B with +x.
  expect(Math.sign(Math.round(hardware.dipole[1] * 200)) + 0).toBe(sign);
});

test('the fixed duty comes from controlParams, through the polarity mask, and is written at its offset', async () => {
  const { ops, advance, hardware } = await running({
    controlSelect: 4,
    controlParams: params(10, 20, 30, 40, -50, 127),
    mtqWriteOffset: 7,
  });
  await advance(340);
  expect(hardware.energised()).toEqual([]);
  await advance(20);
  expect(await ops.get(MTQ)).toEqual([-10, -20, 0, 40, -50, -100]);
  await ops.set(at('mtqPolaritySwitch'), 0b000110);
  await advance(1000);
  expect(await ops.get(MTQ)).toEqual([10, 20, 0, -40, 50, 100]);
  await expect(ops.set(MTQ, 0, [0, 0])).rejects.toMatchObject(
    refusal('not-allowed', /WBC experiment has the coils/),
  );
  await ops.set(at('controlSelect'), 0);
  await advance(1000);
  expect(hardware.energised()).toEqual([]);
});

test('controlParams scales the gain, and the field is read with the coils off', async () => {
  const options = still();
  options.world().truth.rate = [0, 0, 5 * DEG];
  const { ops, advance, hardware, item } = await running(
    { controlSelect: 3 },
    { ...options, noiseFactor: 1 },
  );
  await advance(1500);
  const standard = hardware.dipole[1];
  await ops.set(at('controlParams'), params(0, 0, 0, 0, 0, 0, 2, 0));
  await advance(1000);
  expect(hardware.dipole[1] / standard).toBeCloseTo(2, 0);
  expectNear(await item('mtm1'), [20, -5, 40], 1.5);
});

test('each stage runs at its offset, and one ahead of its input uses that of the cycle before', async () => {
  const offsets = {
    sensorReadOffset: 10,
    determinationUpdateOffset: 4,
    controlUpdateOffset: 12,
    mtqWriteOffset: 19,
  };
  const { advance, logged } = await running(offsets);
  await advance(2000);
  const ends = await Promise.all(
    [0, 1, 2, 3].map(async (stage) => (await logged('timingInfoLastCycle', stage))[1]),
  );
  expectNear(ends, [525, 200, 600, 950], 15);
  expect(await logged('mtm1_calib', 2)).toEqual([null, (await logged('mtm1', 2))[0]]);
});

test('timingInfoLastCycle can be read in the middle of the next cycle', async () => {
  const { ops, advance } = await running({ mtqWriteOffset: 19 });
  await advance(1500);
  expectNear((await ops.get(at('timingInfoLastCycle'), [3, 3])) as number[], [19 * 50], 15);
});

test('logging follows logEnabled, logPeriod and logConfig', async () => {
  const { ops, advance, logged } = await running({ logPeriod: 3, logConfig: 0x4200_0000 });
  await advance(9500);
  await ops.set(at('logEnabled'), 0);
  await advance(6000);
  expect(await logged('wbcClockCycles')).toEqual([3, 6, 9]);
  expect(await logged('gyro')).not.toContain(null);
  for (const name of ['cycleStartTime', 'mtm2', 'css', 'timingInfoLastCycle'])
    expect(await logged(name)).toEqual([null, null, null]);
});

test.each([
  [{ syncPeriod: 3 }, 3],
  [{ syncPeriod: 3, syncUpdateOffset: 45 }, 5],
  [{ syncPeriod: 3, syncEnable: 0 }, undefined],
  [{ syncPeriod: 0 }, undefined],
])('with %j the cycle falls into step with the ADCS after cycle %s', async (settings, syncedAfter) => {
  const { advance, logged } = await running(settings);
  await advance(10_000);
  const starts = await logged('cycleStartTime');
  const stretched = starts.flatMap((start, i) =>
    i > 0 && Math.abs(start - starts[i - 1] - 1) > 0.001 ? [i] : [],
  );
  expect(stretched).toEqual(syncedAfter ? [syncedAfter] : []);
  expect((await logged('executionCountDelta')).at(-1)).toBe(syncedAfter ? 0 : null);
});

test('the ADCS keeps its fields while the experiment leaves them out, so it can be entered again at once', async () => {
  const { ops, advance, go } = await running({ sensorSelect: 0 });
  await advance(6000);
  await go('Commissioning');
  await ops.set(at('sensorSelect'), 248);
  await go('WBC');
  expect(await ops.get('platform.ADCS.mtm2Field')).toHaveLength(3);
});

test('an operator who changes the ADCS mode ends the experiment, and keeps that mode', async () => {
  const { ops, advance } = await running();
  await ops.set(MODE_STATE, DETUMBLE);
  await advance(100);
  expect([await ops.get(MODE), await ops.get(MODE_STATE), await ops.get(at('enabled'))]).toEqual([
    COMMISSIONING,
    DETUMBLE,
    0,
  ]);
});
