import { LIS2MDLManager } from '../../src';
import { chipBench, expectNear, IDEAL, serveBytes, startedChip } from '../support/bench';

describe('faults that other drivers have shipped', () => {
  test('the LIS2MDL is left-handed: counts (100, 200, 300) are (-15, 30, 45) µT', async () => {
    const { device, bus, run } = await startedChip('lis2mdl');
    serveBytes(bus, 0x68, [100, 0, 200, 0, 0x2c, 0x01]);
    expectNear((await run(device.getMagneticField())).value, [-15, 30, 45], 1e-9);
  });

  test('no rotation lines the LIS2MDL up, so axes of determinant +1 are refused', () => {
    const { bus } = chipBench('lis2mdl');
    expect(() => new LIS2MDLManager({ bus, axes: ['y', '-x', 'z'] })).toThrow(
      /option axes.*mirrored.*left-handed/,
    );
  });

  test('LIS2MDL offsets (300, -300, -2816) keep their upper bytes', async () => {
    const { peek } = await startedChip('lis2mdl', { offsetCounts: [300, -300, -2816] });
    expect(await peek(0x45, 6)).toEqual([0x2c, 0x01, 0xd4, 0xfe, 0x00, 0xf5]);
  });

  test('the LIS3MDL’s burst wraps from Z to X, yet its temperature is right', async () => {
    const { device, run, peek, world, hardware } = await startedChip('lis3mdl', {}, IDEAL);
    world.truth.field = [(1000 / 6842) * 100, 5, 5];
    hardware.environment.temperatureC = 27;
    expect((await run(device.getTemperature())).value).toBe(27);
    expect((await peek(0xa8, 8)).slice(6)).toEqual([0xe8, 0x03]);
    expect(await peek(0xae, 2)).toEqual([16, 0]);
  });
});

test.each([
  ['lis2mdl', {}, 0x60, [0x8f, 0x00, 0x10]],
  ['lis2mdl', { rateHz: 10 }, 0x60, [0x80, 0x00, 0x10]],
  ['lis2mdl', { rateHz: 50, axes: ['z', 'y', 'x'] }, 0x60, [0x88, 0x00, 0x10]],
  ['lis3mdl', { axes: ['-y', 'x', 'z'] }, 0xa0, [0xfc, 0x00, 0x03, 0x0c, 0x40]],
  ['lis3mdl', { rateHz: 10, rangeGauss: 8 }, 0xa0, [0xf0, 0x20, 0x00, 0x0c, 0x40]],
  ['lis3mdl', { rateHz: 0.625, rangeGauss: 12 }, 0xa0, [0xe0, 0x40, 0x00, 0x0c, 0x40]],
  ['lis3mdl', { rateHz: 155, rangeGauss: 16 }, 0xa0, [0xe2, 0x60, 0x00, 0x0c, 0x40]],
])(
  '%s %j is configured as the datasheet says, and reads true',
  async (chip, settings, pointer, registers) => {
    const { device, run, peek } = await startedChip(chip, settings, IDEAL);
    expect(await peek(pointer, registers.length)).toEqual(registers);
    expectNear((await run(device.getMagneticField())).value, [20, -5, 40], 0.08);
  },
);

test('at 10 Hz, fast polling waits for new samples and gives no repeats', async () => {
  const { device, run, clock } = await startedChip('lis2mdl', { rateHz: 10 });
  const startMs = clock.now();
  const readings = await run(Promise.all(Array.from({ length: 11 }, () => device.getMagneticField())));
  expect(new Set(readings.map(({ value }) => String(value))).size).toBe(11);
  expect(clock.now() - startMs).toBeGreaterThanOrEqual(1000);
});

test('a sample that a failed call left behind is not given later as fresh', async () => {
  const { device, run, bus, world, clock } = await startedChip('lis2mdl', {}, IDEAL);
  bus.intercept = ({ write }, pass) => (write[0] === 0x68 ? Promise.reject(new Error('glitch')) : pass());
  expect(await run(device.getMagneticField())).toBeNull();
  world.truth.field = [30, 0, 15];
  // A slow chip: the conversion starts 3 ms late, so it is not done at the first poll.
  bus.intercept = async ({ write }, pass) => {
    if (write[0] !== 0x60 || write.length === 1) return pass();
    void clock.sleep(3).then(() => pass());
    return new Uint8Array(0);
  };
  expectNear((await run(device.getMagneticField())).value, [30, 0, 15], 0.08);
});

test('calibration is matrix · (raw − offset), in the body frame', async () => {
  const matrix = [
    [2, 0, 0],
    [0, 1, 1],
    [0, 0, 1],
  ];
  const { device, bus, run } = await startedChip('lis2mdl', { calibration: { offset: [-5, 10, 5], matrix } });
  serveBytes(bus, 0x68, [100, 0, 200, 0, 0x2c, 0x01]);
  expectNear((await run(device.getMagneticField())).value, [-20, 60, 40], 1e-9);
});

test('a LIS3MDL at the LIS2MDL’s address is told apart', async () => {
  const { bus, clock, run } = chipBench('lis3mdl', { address: 0x1e });
  await expect(run(new LIS2MDLManager({ bus, clock }).init())).rejects.toMatchObject({ kind: 'wrong-chip' });
});

test.each([
  ['lis2mdl', 0x67],
  ['lis3mdl', 0x27],
])('a sample that an earlier program left in the %s is not given as fresh', async (chip, status) => {
  const { device, run, bus } = chipBench(chip, {}, IDEAL);
  // Data-ready clears when the outputs are read, and is not promised to in a reset.
  let holdsOldSample = true;
  bus.intercept = async ({ write }, pass) => {
    if (holdsOldSample && write[0] === status) return Uint8Array.of(0x0f);
    if (!holdsOldSample || (write[0] & 0x7f) !== status + 1) return pass();
    holdsOldSample = false;
    return Uint8Array.of(1, 0, 2, 0, 3, 0);
  };
  await run(device.init());
  expectNear((await run(device.getMagneticField())).value, [20, -5, 40], 0.08);
});

test('LIS2MDL offsets that an earlier program left are cleared, even if a reset keeps them', async () => {
  const { device, run, bus, poke } = chipBench('lis2mdl', {}, IDEAL);
  bus.intercept = async ({ write }, pass) => {
    const reply = await pass();
    if (write[0] === 0x60 && write[1] & 0x20) await poke(0x47, 100, 0);
    return reply;
  };
  await run(device.init());
  expectNear((await run(device.getMagneticField())).value, [20, -5, 40], 0.08);
});
