import { DeviceState } from '../../src';
import { chipBench, expectNear, IDEAL, serveBytes, startedChip } from '../support/bench';

const DEG = Math.PI / 180;

/** Sets the true rate, and waits for the chip to sample it. */
async function turn({ world, clock }, rate: number[]) {
  world.truth.rate = rate;
  await clock.advance(100);
}

describe('faults that other drivers have shipped', () => {
  test('rates are in rad/s: at ±250 °/s, E8 03 is 0.152716', async () => {
    const { device, bus, run } = await startedChip('lsm6dsox', { gyroRangeDps: 250 });
    serveBytes(bus, 0x22, [0xe8, 0x03]);
    expect((await run(device.getGyroData()))[0]).toBeCloseTo(0.152716, 6);
  });

  test('the scale is the stated sensitivity: at ±2000 °/s, 1000 counts is 70 °/s', async () => {
    const { device, bus, run } = await startedChip('lsm6dsox', { gyroRangeDps: 2000 });
    serveBytes(bus, 0x22, [0xe8, 0x03]);
    expect((await run(device.getGyroData()))[0] / DEG).toBeCloseTo(70, 9);
  });

  test.each([
    [[0x00, 0x00], 25],
    [[0x00, 0x02], 27],
    [[0x00, 0xfb], 20],
  ])('temperature bytes %j are %d °C', async (bytes, celsius) => {
    const { device, bus, run } = await startedChip('lsm6dsox');
    serveBytes(bus, 0x20, bytes);
    expect((await run(device.getTemperature())).value).toBe(celsius);
  });
});

test('sets every register that it relies on, whatever the last program left', async () => {
  const { device, run, peek, poke } = chipBench('lsm6dsox');
  await poke(0x14, 0x05);
  await poke(0x12, 0x00);
  await run(device.init());
  expect(await peek(0x10, 10)).toEqual([0x48, 0x40, 0x44, 0, 0, 0, 0, 0, 0xe2, 0]);
});

test.each([
  [{ rateHz: 12.5, accelRangeG: 2, gyroRangeDps: 125 }, [0x10, 0x12]],
  [{ rateHz: 208, accelRangeG: 16, gyroRangeDps: 500 }, [0x54, 0x54]],
  [{ rateHz: 833, accelRangeG: 8, gyroRangeDps: 1000 }, [0x7c, 0x78]],
  [{ rateHz: 6664, accelRangeG: 4, gyroRangeDps: 2000 }, [0xa8, 0xac]],
])('%j is written as %j, and reads true', async (settings, registers) => {
  const { device, run, peek, world, clock } = await startedChip('lsm6dsox', settings, IDEAL);
  await turn({ world, clock }, [1, -2, 0.5]);
  expect(await peek(0x10, 2)).toEqual(registers);
  expectNear((await run(device.getAngularVelocity())).value, [1, -2, 0.5], 0.001);
  expectNear((await run(device.getAcceleration())).value, [0, 0, 9.80665], 0.4);
});

test('axes turn the chip’s frame into the body’s', async () => {
  const { device, bus, run } = await startedChip('lsm6dsox', { axes: ['y', '-x', 'z'], gyroRangeDps: 250 });
  serveBytes(bus, 0x22, [100, 0, 200, 0, 44, 1]);
  expectNear(await run(device.getGyroData()), [1.75 * DEG, -0.875 * DEG, 2.625 * DEG], 1e-9);
});

test('a ready sample takes one burst, and no sample is given twice', async () => {
  const { device, bus, run, clock } = await startedChip('lsm6dsox');
  await run(device.getAngularVelocity());
  await clock.advance(50);
  bus.log = [];
  const first = await run(device.getAngularVelocity());
  expect(bus.log).toEqual([{ address: 0x6a, write: [0x1e], readLength: 16 }]);
  await run(device.getAngularVelocity());
  const third = await run(device.getAngularVelocity());
  expect(third.timestamp - first.timestamp).toBeGreaterThanOrEqual(1000 / 104);
});

test('a different chip is named, and not written to', async () => {
  const { device, bus, run } = chipBench('lsm6dsox');
  serveBytes(bus, 0x0f, [0x69]);
  await expect(run(device.init())).rejects.toThrow(/dut \(0x6A\).*a different chip.*reads 0x69, not 0x6C/);
  expect(bus.log.filter(({ readLength }) => readLength === 0)).toEqual([]);
});

test('a clipped rate is marked, and the bare vector is withheld', async () => {
  const { device, run, world, clock } = await startedChip('lsm6dsox', { gyroRangeDps: 250 });
  await turn({ world, clock }, [300 * DEG, 0, 0]);
  const reading = await run(device.getAngularVelocity());
  expect(reading.saturated).toBe(true);
  expect(reading.value[0] / DEG).toBeCloseTo(286.7, 1);
  expect(await run(device.getGyroData())).toBeNull();
  expect(device.getState()).toBe(DeviceState.Initialized);
});

test('the automatic range follows steps and ramps without ever clipping, and narrows again', async () => {
  const { device, run, world, clock, peek } = await startedChip('lsm6dsox', {}, { gyroBiasDegPerS: 0 });
  const ramp = Array.from({ length: 80 }, (_, i) => 25 * i);
  for (const dps of [900, 10, ...ramp, ...ramp.toReversed(), 0]) {
    await turn({ world, clock }, [0, -dps * DEG, 0]);
    const { value, saturated } = await run(device.getAngularVelocity());
    expectNear([value[1] / DEG], [-dps], 0.3);
    expect(saturated).toBeUndefined();
  }
  expect(await peek(0x11)).toEqual([0x40]);
});

test('a change of range that may or may not have reached the chip gives no wrong scale', async () => {
  const { device, run, world, clock, bus } = await startedChip('lsm6dsox', {}, { gyroBiasDegPerS: 0 });
  let failuresLeft = 3;
  bus.intercept = async ({ write }, pass) => {
    const reply = await pass();
    if (write[0] === 0x11 && write.length === 2 && failuresLeft-- > 0) throw new Error('lost ACK');
    return reply;
  };
  await turn({ world, clock }, [250 * DEG, 0, 0]);
  const rates = [];
  for (let i = 0; i < 5; i++) rates.push(await run(device.getGyroData()));
  expect(rates.map((rate) => rate && Math.round(rate[0] / DEG))).toEqual([250, null, 250, 250, 250]);
});

test('it comes back from a stray switch of register bank', async () => {
  const { device, run, poke } = await startedChip('lsm6dsox');
  await poke(0x01, 0x40);
  await run(device.init());
  expect(await run(device.getGyroData())).not.toBeNull();
});

test.each([0x80, 0x40])('it starts from register bank %d, where an earlier program left it', async (bank) => {
  const { device, run, poke, peek } = chipBench('lsm6dsox');
  await poke(0x01, bank);
  await run(device.init());
  expect(await peek(0x0f)).toEqual([0x6c]);
});

test('a chip that reads 0x80 everywhere is not taken for another register bank', async () => {
  const { device, bus, run } = chipBench('lsm6dsox');
  bus.intercept = ({ readLength }) => Promise.resolve(new Uint8Array(readLength).fill(0x80));
  await expect(run(device.init())).rejects.toMatchObject({ kind: 'wrong-chip' });
  expect(bus.log.filter(({ readLength }) => readLength === 0)).toEqual([]);
});
