import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { downlinkLog, packEntry } from '../../src/ops';
import { Layout } from '../../src/ops/parameters';
import { stockBoard } from '../../src/sim';
import { boot, DETUMBLE, MODE, MODE_STATE, MTQ, refusal, SAFE, STANDBY, tempDir, TEST } from './craft';

const TIME_ACTION = 'cdh.scheduling.TimeAction';
const BARE = { buses: { main: { i2c: 1 } }, devices: { mag: { chip: 'lis2mdl', bus: 'main' } } };

test('the default craft boots into Safe and Standby at 5°/s, with every device sound', async () => {
  const { ops, advance, texts, trueRateDegPerS, beacon } = await boot();
  expect(Math.hypot(...trueRateDegPerS())).toBeCloseTo(5, 1);
  await advance(30_000);
  expect([await ops.get(MODE), await ops.get(MODE_STATE)]).toEqual([SAFE, STANDBY]);
  expect([...texts('Fault'), ...texts('Error')]).toEqual([]);
  expect(new Layout(await ops.dictionary(), beacon).byteLength).toBeLessThan(200);
});

test('the same seed gives the same rows', async () => {
  const fly = async () => {
    const { ops, advance } = await boot({ seed: 7, dataDir: tempDir() });
    await ops.set(MODE_STATE, DETUMBLE);
    await advance(20_000);
    return ops.downlink(71);
  };
  expect(await fly()).toEqual(await fly());
});

test('a bare board gives invalid data and named refusals', async () => {
  const { ops, advance, go } = await boot({ board: BARE });
  await advance(11_000);
  expect(await ops.get('platform.ADCS.mtm1Field')).toHaveLength(3);
  for (const [name, cause] of [
    ['platform.ADCS.gyroRate', /no IMU/],
    ['platform.ADCS.mtm2Temperature', /no magnetometer 2/],
    ['platform.ADCS.busVoltages', /rail: 5v/],
    ['platform.ADCS.rawCss', /face -Z/],
    ['platform.ADCS.fssCommErrorCount', /no fine sun sensor/],
    ['platform.EPS.actualSwitchStates', /row: 0/],
    ['platform.EPS.batteryVoltage', /rail: battery/],
  ] as const)
    await expect(ops.get(name)).rejects.toMatchObject(refusal('invalid-data', cause));
  await expect(ops.set(MODE_STATE, DETUMBLE)).rejects.toMatchObject(refusal('not-allowed', /no coil/));
  await expect(go('WBC')).rejects.toMatchObject(refusal('not-allowed', /no coil/));
  await expect(ops.set('platform.EPS.expectedSwitchStates', 1, [7, 7])).rejects.toMatchObject(
    refusal('not-allowed', /row: 7/),
  );
  await go('Nominal');
  await ops.invoke('platform.Actuators.safe');
  expect((await downlinkLog(ops, 71)).column('platform.ADCS.totalRate')).toEqual([null]);
});

test('a board with a detumble section detumbles from boot, in Safe mode', async () => {
  const { ops, advance, detumbleStatus } = await boot({ board: stockBoard('2u'), rateDegPerS: 60 });
  await advance(20_000);
  expect([await ops.get(MODE), await ops.get(MODE_STATE)]).toEqual([SAFE, DETUMBLE]);
  expect(detumbleStatus().activity).toBe('detumbling');
});

test.each([
  ['primary', 1],
  ['failsafe', 0],
] as const)('the ADCS timeout of %s is row %i', async (image, row) => {
  const { ops, advance, hardware, registry } = await boot({ image });
  expect(registry.lookUp(MODE) !== undefined).toBe(image === 'primary');
  await ops.set(`${TIME_ACTION}.entryTime`, 5, [row, row]);
  await ops.set(`${TIME_ACTION}.entryEnabled`, 1, [row, row]);
  await ops.set(MODE_STATE, TEST);
  await ops.set(MTQ, 50, [0, 0]);
  await advance(4900);
  expect(hardware.energised()).toEqual(['mtq1']);
  await advance(200);
  expect([hardware.energised(), await ops.get(MODE_STATE)]).toEqual([[], STANDBY]);
});

test('a boot component has its image marked stable by row 0', async () => {
  const run = jest.fn();
  const { ops, advance } = await boot({
    boot: ({ registry }) =>
      registry.component('platform.obc.OBC').action('markCurrentImageStable', { description: 'Marks.', run }),
  });
  expect(await ops.get(`${TIME_ACTION}.entryTime`, [0, 1])).toEqual([7200, 900]);
  await ops.set(`${TIME_ACTION}.entryTime`, 2, [0, 0]);
  await advance(2000);
  expect(run).toHaveBeenCalledTimes(1);
});

test("a user's component can be scheduled, and a task that throws is reported once and goes on", async () => {
  let [turns, closed] = [0, false];
  const { ops, advance, texts, close } = await boot({
    components: [
      ({ registry, every, onClose }) => {
        registry.component('payload.Lamp').parameter('level', { type: 'uint8', description: 'Level.' });
        every(1000, () => {
          turns++;
          throw new Error('the lamp is out');
        });
        onClose(() => void (closed = true));
      },
    ],
  });
  const entry = {
    operation: 'set',
    target: 'payload.Lamp.level',
    value: 9,
    seconds: 2,
    enabled: true,
  } as const;
  await ops.set(`${TIME_ACTION}.entryListPacked`, packEntry(entry, await ops.dictionary()), [5, 5]);
  await advance(5000);
  expect([turns, texts('TaskError'), await ops.get('payload.Lamp.level')]).toEqual([
    5,
    ['the lamp is out'],
    9,
  ]);
  await close();
  expect(closed).toBe(true);
});

test('a data folder has one craft, and a failed boot frees it', async () => {
  const dataDir = tempDir();
  const broken = () => Promise.reject(new Error('no camera'));
  await expect(boot({ dataDir, components: [broken] })).rejects.toThrow('no camera');
  await boot({ dataDir });
  await expect(boot({ dataDir })).rejects.toThrow(/in use/);
});

test('closing turns the coils off, and nothing turns them on again', async () => {
  const { ops, go, advance, close, hardware } = await boot();
  await ops.set('payload.WBC.controlSelect', 1);
  await go('WBC');
  await advance(3500);
  expect(hardware.energised()).not.toEqual([]);
  await close();
  await expect(ops.set(MODE_STATE, TEST)).rejects.toMatchObject(refusal('not-allowed', /shutting down/));
  await advance(3000);
  expect(hardware.energised()).toEqual([]);
});

describe('the counters', () => {
  const counts = ({ ops }) =>
    Promise.all(
      ['bootCount', 'errorCount', 'deviceFaultCount'].map((name) => ops.get(`core.Counters.${name}`)),
    );

  test('outlast a reboot, and count faults from before the first command', async () => {
    const dataDir = tempDir();
    await (await boot({ dataDir, faults: ['mag2:absent'] })).close();
    const second = await boot({ dataDir });
    expect(await counts(second)).toEqual([2, 1, 1]);
    await second.ops.invoke('core.Counters.resetErrorCounts');
    await second.close();
    expect(await counts(await boot({ dataDir }))).toEqual([3, 0, 0]);
  });

  test('of version 1 are read, and damaged ones are reported', async () => {
    const dataDir = tempDir();
    const file = join(dataDir, 'storage', 'counters.json');
    cpSync(join(__dirname, 'fixtures', 'counters-v1.txt'), file);
    const first = await boot({ dataDir });
    expect(await counts(first)).toEqual([2, 1, 1]);
    await first.close();
    writeFileSync(file, readFileSync(file, 'utf8').replace('"bootCount":2', '"bootCount":9'));
    const second = await boot({ dataDir });
    expect([await counts(second), second.texts('CountersNotKept')]).toEqual([
      [1, 0, 0],
      [expect.stringMatching(/checksum/)],
    ]);
  });
});
