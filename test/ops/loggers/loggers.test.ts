import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { downlinkLog, type OpsClient } from '../../../src/ops';
import { expectNear } from '../../support/bench';
import { boot, refusal, tempDir } from '../craft';

const DEBUG = 'cdh.logging.ADCSDebugLogger';
const FLASH = 'cdh.logging.ADCSHKLogger_Flash';

const csvOf = async (ops: OpsClient, channel: number) =>
  parse([...(await downlinkLog(ops, channel)).csv()].join(''), { columns: true }) as Record<string, string>[];

test('the debug logger stores one row in ten cycles, and every one with its sampler', async () => {
  const { ops, advance } = await boot();
  await ops.set(`${DEBUG}.enabled`, 1);
  expect(await ops.get(`${DEBUG}.enabled`)).toBe(1);
  await advance(20_500);
  expect(await ops.get(`${DEBUG}.AbsRowsLogged`, [0, 0])).toEqual([2]);
  await ops.set('cdh.telemetry.ADCSHighResSampler.enabled', 1);
  await advance(3000);
  await ops.set(`${DEBUG}.enabled`, 0);
  await advance(20_000);
  expect((await downlinkLog(ops, 73)).column('platform.ADCS.executionCount')).toEqual([10, 20, 22, 23, 24]);
});

test('the two housekeeping loggers store identical rows', async () => {
  const { ops, advance } = await boot();
  await ops.set('cdh.logging.ADCSHKLogger_MRAM.enabled', 1);
  await advance(30_000);
  expect(await ops.get('core.Storage.numRows', [71, 72])).toEqual([3, 3]);
  expect(await ops.downlink(72)).toEqual(await ops.downlink(71));
});

test.each(['ADCS', 'HK'])('EIR-OPS-013 assigns the %sLogger under that name', async (name) => {
  const { ops, advance } = await boot();
  await ops.set(`cdh.logging.${name}Logger.channelId`, 9);
  await ops.set(`cdh.logging.${name}Logger.enabled`, 1);
  await advance(20_500);
  expect(await ops.get(`cdh.logging.${name}Logger.channelId`)).toBe(9);
  expect(await ops.query('core.Storage.channelContent', 9)).toBe(2);
});

test("the battery's history goes on from a primary image into failsafe", async () => {
  const dataDir = tempDir();
  const first = await boot({ dataDir });
  await first.advance(10_500);
  await first.close();
  const { ops, advance, hardware } = await boot({ dataDir, image: 'failsafe' });
  hardware.batteryVolts = 7.2;
  await advance(10_500);
  expectNear((await downlinkLog(ops, 74)).column('platform.EPS.batteryVoltage'), [8, 7.2], 0.02);
});

test('a logger moves between cycles with no row lost, and a refused move changes nothing', async () => {
  const { ops, advance } = await boot({ dataDir: tempDir() });
  await ops.uplink(5, Uint8Array.of(1));
  await expect(ops.set(`${FLASH}.channelId`, 5)).rejects.toMatchObject(refusal('not-allowed', /holds 1 row/));
  await expect(ops.set(`${FLASH}.channelId`, 78)).rejects.toMatchObject(refusal('not-allowed', /WBCLogger/));
  await advance(19_005);
  await ops.set(`${FLASH}.channelId`, 6);
  await advance(21_000);
  const counts = async (channel) => (await downlinkLog(ops, channel)).column('platform.ADCS.executionCount');
  expect([...(await counts(71)), ...(await counts(6))]).toEqual([10, 20, 30, 40]);
  expect([
    await ops.get('core.Storage.isClaimed', [6, 6]),
    await ops.get('core.Storage.isClaimed', [71, 71]),
  ]).toEqual([[1], [0]]);
});

test.each([
  ['linear', 0, [2, 3], 1],
  ['circular', 1, [4, 5], 0],
])(
  'a logger fills a %s channel of the size that the operator gave it',
  async (_, isCircular, kept, errors) => {
    const { ops, advance, texts } = await boot();
    const counts = async () => (await downlinkLog(ops, 20)).column('platform.ADCS.executionCount');
    await ops.set('core.Storage.maxRows', 2, [20, 20]);
    await ops.set('core.Storage.isCircular', isCircular, [20, 20]);
    await ops.set(`${DEBUG}.channelId`, 20);
    await ops.set('cdh.telemetry.ADCSHighResSampler.enabled', 1);
    await ops.set(`${DEBUG}.enabled`, 1);
    await advance(4500);
    expect([await counts(), await ops.get('core.Storage.isFull', [20, 20])]).toEqual([kept, [1]]);
    expect(texts('LogError')).toHaveLength(errors);
    await ops.invoke('core.Storage.wipe', 20);
    await advance(1000);
    expect(await counts()).toEqual([6]);
  },
);

test('of two Sets of enabled that are sent together, the later one holds', async () => {
  const { ops } = await boot();
  await Promise.all([1, 0].map((flag) => ops.set(`${DEBUG}.enabled`, flag)));
  expect(await ops.get(`${DEBUG}.enabled`)).toBe(0);
});

test('the craft boots with foreign rows in a logger’s channel, and logs again once they are wiped', async () => {
  const dataDir = tempDir();
  const first = await boot({ dataDir });
  await first.ops.set(`${FLASH}.channelId`, 6);
  await first.ops.uplink(71, Uint8Array.of(1, 2, 3));
  await first.close();

  const { ops, advance, texts } = await boot({ dataDir });
  await advance(30_000);
  expect(texts('LogError')).toEqual([expect.stringMatching(/channel 71 holds 1 row/)]);
  expect(await ops.downlink(71)).toEqual(Uint8Array.of(1, 2, 3));
  await expect(downlinkLog(ops, 71)).rejects.toThrow(/no logged rows/);
  await ops.invoke('core.Storage.wipe', 71);
  await advance(20_000);
  expect(await ops.query('core.Storage.channelContent', 71)).toBe(2);
});

test('faults and mode changes reach the event channel, and its text stays text', async () => {
  let raise;
  const component = ({ registry }) =>
    void (raise = registry.component('payload.X').event('Said', { severity: 'info', description: 'Says.' }));
  const { ops, go } = await boot({ faults: ['css3:absent'], components: [component] });
  await go('Commissioning');
  raise('=1+1, "twice"\nover');
  raise('é'.repeat(200));
  expect(
    (await csvOf(ops, 70)).map((row) => [
      row['core.Events.severity'],
      row['core.Events.name'],
      row['core.Events.text'],
    ]),
  ).toEqual([
    ['error', 'platform.Devices.DeviceFault', expect.stringMatching(/^css3 has failed/)],
    ['info', 'mission.ModeManager.ModeChanged', 'Safe to Commissioning: commanded'],
    ['info', 'payload.X.Said', `'=1+1, "twice"\nover`],
    ['info', 'payload.X.Said', 'é'.repeat(80)],
  ]);
});

test('rows are never decoded by a layout that has changed since', async () => {
  const dataDir = tempDir();
  const lamp =
    (scale) =>
    async ({ registry, addLogger }) => {
      registry
        .component('payload.Lamp')
        .parameter('level', { type: 'uint8', conversion: { scale }, default: 4, description: 'Level.' });
      await addLogger({
        name: 'Lamp',
        channelId: 9,
        layout: 'lamp/1',
        parameters: ['payload.Lamp.level'],
        periodMs: 1000,
        enabled: true,
      });
    };
  const first = await boot({ dataDir, components: [lamp(0.5)] });
  await first.advance(2000);
  expect((await downlinkLog(first.ops, 9)).column('payload.Lamp.level')).toEqual([2, 2]);
  await first.close();
  await expect(downlinkLog((await boot({ dataDir, components: [lamp(2)] })).ops, 9)).rejects.toThrow(
    /layout lamp\/1#/,
  );
});

// The fixtures are of a craft at rest in WBC mode, with a battery of 8 V, at 22 °C, and with no second magnetometer.
test('channels in the layouts of version 1 decode to CSV with units', async () => {
  const dataDir = tempDir();
  cpSync(join(__dirname, 'fixtures'), join(dataDir, 'storage'), { recursive: true });
  const { ops, texts } = await boot({ dataDir });
  expect(texts('LogError')).toEqual([]);
  const [[event], [housekeeping], [debug], [general], [wbc]] = await Promise.all(
    [70, 71, 73, 74, 78].map((id) => csvOf(ops, id)),
  );
  expect(event['core.Events.text']).toMatch(/^mag2 has failed/);
  for (const row of [housekeeping, debug]) {
    expect(row).toMatchObject({
      'platform.ADCS.adcsModeState': 'Test',
      'platform.ADCS.mtm2Temperature (°C)': '',
    });
    expect(Number(row['platform.ADCS.busVoltages[5V] (V)'])).toBeCloseTo(5, 1);
    expect(Number(row['platform.ADCS.busMilliamps[3V3] (mA)'])).toBeCloseTo(85, 0);
    expect(Number(row['platform.ADCS.rawGyroTemperature[z] (°C)'])).toBeCloseTo(22, 0);
  }
  expect(Number(general['platform.EPS.batteryVoltage (V)'])).toBeCloseTo(8, 1);
  expect(general['core.Counters.deviceFaultCount']).toBe('1');
  expect(debug['platform.ADCS.testModeMtq[-X] (%)']).toBe('25');
  expect(wbc).toMatchObject({
    'payload.WBC.wbcClockCycles': '10',
    'payload.WBC.testModeMtq[-X] (%)': '25',
    'payload.WBC.mtm2[x] (µT)': '',
  });
});
