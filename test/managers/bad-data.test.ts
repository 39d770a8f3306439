import { DeviceState } from '../../src';
import { expectNear, startedChip } from '../support/bench';

const SENSORS = [
  {
    chip: 'lsm6dsox',
    method: 'getAngularVelocity',
    truth: 'rate',
    tolerance: 0.1,
    settings: { gyroRangeDps: 500 },
  },
  { chip: 'lis2mdl', method: 'getMagneticField', truth: 'field', tolerance: 3, settings: { rateHz: 100 } },
  { chip: 'lis3mdl', method: 'getMagneticField', truth: 'field', tolerance: 3, settings: { rangeGauss: 16 } },
];

describe.each(SENSORS)('$chip', ({ chip, method, truth, tolerance, settings }) => {
  async function poll({ device, run, clock }, count, everyMs = 1000) {
    const readings = [];
    for (let i = 0; i < count; i++) {
      readings.push(await run(device[method]()));
      await clock.advance(everyMs);
    }
    return readings;
  }

  test.each(['brownout', 'zeros', 'ones'])('after %s it gives nothing, and becomes Failed', async (fault) => {
    const bench = await startedChip(chip, settings);
    await poll(bench, 1, 10);
    bench.hardware.inject(`dut:${fault}`);
    expect(await poll(bench, 3, 10)).toEqual([null, null, null]);
    expect(bench.device.getState()).toBe(DeviceState.Failed);
  });

  test.each([0x00, 0xff])(
    'outputs of all %d are refused even when the other registers are sound',
    async (byte) => {
      const bench = await startedChip(chip, settings);
      bench.bus.intercept = async ({ readLength }, pass) => {
        const reply = await pass();
        return readLength === 6 || readLength === 16 ? reply.fill(byte, readLength === 16 ? 2 : 0) : reply;
      };
      expect(await poll(bench, 3)).toEqual([null, null, null]);
      expect(bench.device.lastError.kind).toBe('bad-data');
    },
  );

  test('frozen output fails it within 10 s at 1 Hz, and it does not come back while still frozen', async () => {
    const bench = await startedChip(chip, settings);
    const thaw = bench.hardware.inject('dut:freeze');
    await poll(bench, 10);
    expect(bench.device.getState()).toBe(DeviceState.Failed);
    await expect(bench.run(bench.device.init())).rejects.toThrow(/frozen/);
    thaw();
    await bench.run(bench.device.init());
    expect(await poll(bench, 10)).not.toContain(null);
  });

  test('an impossible temperature is refused', async () => {
    const { device, run, hardware, clock } = await startedChip(chip, settings);
    hardware.inject('dut:impossible');
    await clock.advance(20);
    expect(await run(device.getTemperature())).toBeNull();
    expect(device.lastError.message).toMatch(/impossible 150 °C/);
  });

  test('wild samples never get through, and do not fail it', async () => {
    const bench = await startedChip(chip, settings);
    await poll(bench, 1);
    bench.hardware.inject('dut:outlier~0.1');
    const readings = (await poll(bench, 300)).filter(Boolean);
    for (const { value } of readings) expectNear(value, bench.world.truth[truth], tolerance);
    expect(readings.length).toBeGreaterThan(295);
  });

  test('a real step of any size is read at once', async () => {
    const bench = await startedChip(chip, settings);
    await poll(bench, 1);
    bench.world.truth = { ...bench.world.truth, rate: [0, 8, 0], field: [900, -700, 40] };
    await bench.clock.advance(20);
    const [reading] = await poll(bench, 1);
    // The body turns a little between the conversion and the reading.
    expectNear(reading.value, bench.world.truth[truth], truth === 'rate' ? tolerance : 120);
  });

  test('saturation is marked, and is no failure', async () => {
    const bench = await startedChip(chip, settings);
    bench.hardware.inject('dut:saturate');
    await bench.clock.advance(20);
    expect((await poll(bench, 15)).every(({ saturated }) => saturated)).toBe(true);
  });
});

test.each([
  ['lsm6dsox', 'getAngularVelocity', {}],
  ['lsm6dsox', 'getAngularVelocity', { gyroRangeDps: 2000, accelRangeG: 16, rateHz: 12.5 }],
  ['lis2mdl', 'getMagneticField', {}],
])('%s.%s %j at rest on a quiet bench is no fault', async (chip, method, settings) => {
  const { device, run, clock } = await startedChip(chip, settings, { gyroBiasDegPerS: 0, hardIronUt: 2000 });
  for (let i = 0; i < 1500; i++) await run(device[method]().then(() => clock.sleep(1000)));
  expect(device.counters.errors).toBe(0);
});
