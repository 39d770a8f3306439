import { DeviceState, INA219Manager } from '../../src';
import { chipBench, expectNear, IDEAL, serveBytes, startedChip } from '../support/bench';

/** For chips whose pointer does not advance. */
const serveWord = (bus, register, bytes) =>
  (bus.intercept = async ({ write, readLength }, pass) =>
    write[0] === register && readLength > 0 ? Uint8Array.from(bytes) : pass());

const writesTo = (bus, register) =>
  bus.log.filter(({ write }) => write[0] === register && write.length > 1).map(({ write }) => write.slice(1));

/** Reads once a second, and gives the values. */
async function poll({ device, run, clock }, method, count) {
  const values = [];
  for (let i = 0; i < count; i++) {
    await clock.advance(1000);
    values.push((await run(device[method]()))?.value);
  }
  return values;
}

const READS = {
  ina219: 'getBusVoltage',
  mcp9808: 'getTemperature',
  veml7700: 'getLux',
  veml6031x00: 'getLux',
  rv3028: 'getTime',
  mmc5983ma: 'getMagneticField',
  'fine-sun-sensor': 'getSun',
};

test.each(['ina219', 'mcp9808', 'veml7700', 'veml6031x00', 'fine-sun-sensor'])(
  '%s: a perfectly steady value is no fault',
  async (chip) => {
    const bench = await startedChip(chip, {}, IDEAL);
    expect(await poll(bench, READS[chip], 20)).not.toContain(undefined);
    expect(bench.device.counters.errors).toBe(0);
  },
);

test.each([
  ...Object.keys(READS).flatMap((chip) => [
    [chip, 'zeros'],
    [chip, 'ones'],
  ]),
  ...['ina219', 'mcp9808', 'veml7700', 'veml6031x00'].map((chip) => [chip, 'brownout']),
])('%s: %s gives no reading, and then a failure', async (chip, fault) => {
  const bench = await startedChip(chip);
  await poll(bench, READS[chip], 1);
  bench.hardware.inject(`dut:${fault}`);
  expect(await bench.run(bench.device[READS[chip]]())).toBeNull();
  await poll(bench, READS[chip], 3);
  expect(bench.device.getState()).toBe(DeviceState.Failed);
});

test.each(['ina219', 'veml6031x00', 'rv3028', 'mmc5983ma', 'fine-sun-sensor'])(
  '%s: a frozen chip fails, and stays failed',
  async (chip) => {
    const bench = await startedChip(chip);
    bench.hardware.inject('dut:freeze');
    await poll(bench, READS[chip], 8);
    expect(bench.device.getState()).toBe(DeviceState.Failed);
    await expect(bench.run(bench.device.init())).rejects.toThrow();
  },
);

describe('INA219', () => {
  test.each([
    [{}, 0x01],
    [{ currentStepMa: 0.1 }, 0x04],
  ])('FF F6 is -1 mA with %j', async (settings, register) => {
    const { device, bus, run } = await startedChip('ina219', settings);
    serveWord(bus, register, [0xff, 0xf6]);
    expect((await run(device.getCurrent())).value).toBeCloseTo(-1, 9);
  });

  test('refuses a calibration over 16 bits, and a missing shunt', () => {
    const { bus } = chipBench('ina219');
    expect(() => new INA219Manager({ bus, shuntOhms: 0.1, currentStepMa: 0.004 })).toThrow(
      /currentStepMa.*102400/,
    );
    expect(() => new INA219Manager({ bus })).toThrow(/option shuntOhms/);
  });

  test('2 mΩ with a 1 mA step writes 50 00, and 200 shunt counts are 1 A', async () => {
    const stepped = await startedChip('ina219', { shuntOhms: 0.002, currentStepMa: 1 }, IDEAL);
    expect(writesTo(stepped.bus, 0x05)).toEqual([[0x50, 0x00]]);
    expect((await stepped.run(stepped.device.getCurrent())).value).toBeCloseTo(100, 6);
    const { device, bus, run } = await startedChip('ina219', { shuntOhms: 0.002 });
    serveWord(bus, 0x01, [0x00, 0xc8]);
    expect((await run(device.getCurrent())).value).toBeCloseTo(1000, 6);
    serveWord(bus, 0x01, [0x7d, 0x00]);
    expect(await run(device.getShuntVoltage())).toMatchObject({ value: 0.32, saturated: true });
    serveWord(bus, 0x02, [0x9c, 0x42]);
    expect((await run(device.getBusVoltage())).value).toBeCloseTo(20, 9);
  });
});

test.each([
  [[0xc1, 0x94], 25.25],
  [[0x3f, 0x60], -10],
  [[0, 0], 0],
])('MCP9808: %j is %d °C', async (bytes, celsius) => {
  const { device, bus, run } = await startedChip('mcp9808');
  serveWord(bus, 0x05, bytes);
  expect((await run(device.getTemperature())).value).toBe(celsius);
});

test('VEML7700: with 00 13, E8 03 is 2150.4 lx and FF FF is saturated', async () => {
  const { device, bus, run } = await startedChip('veml7700');
  expect(writesTo(bus, 0x00)).toEqual([[0x00, 0x13]]);
  serveWord(bus, 0x04, [0xe8, 0x03]);
  expect((await run(device.getLux())).value).toBeCloseTo(2150.4, 6);
  serveWord(bus, 0x04, [0xff, 0xff]);
  expect((await run(device.getLux())).saturated).toBe(true);
});

test('VEML6031X00: the full diode at ×0.66 for 6.25 ms gives 0.6594 lx a count', async () => {
  const { device, bus, run } = await startedChip('veml6031x00', { gain: 0.66, quarterDiode: false });
  expect(writesTo(bus, 0x01)).toEqual([[0x11]]);
  serveWord(bus, 0x10, [0xe8, 0x03]);
  expect((await run(device.getLux())).value).toBeCloseTo(659.4, 1);
});

test.each(['veml7700', 'veml6031x00'])('%s follows the cosine law from full Sun to eclipse', async (chip) => {
  const { device, world, run, clock } = await startedChip(chip, { face: '-y' }, IDEAL);
  for (const [sun, lux] of [
    [[0, -1, 0], 133_000],
    [[0.8, -0.6, 0], 79_800],
    [[0, 1, 0], 0],
    [null, 0],
  ]) {
    world.sunDirection = sun;
    await clock.advance(100);
    const reading = await run(device.getLux());
    expect(reading.saturated).toBeUndefined();
    expectNear([reading.value], [lux], 4);
  }
});

test('MMC5983MA: 80 01 with low bits 3 is 131079, and the bridge’s offset cancels', async () => {
  const { device, bus, run } = await startedChip('mmc5983ma');
  expectNear((await run(device.getMagneticField())).value, [20, -5, 40], 0.7);
  const replies = [
    [0x80, 0x01, 0x80, 0, 0x80, 0, 0xc0],
    [0x7f, 0xfe, 0x80, 0, 0x80, 0, 0x40],
  ];
  let count = 0;
  bus.intercept = async ({ readLength }, pass) =>
    readLength === 7 ? Uint8Array.from(replies[count++ % 2]) : pass();
  expectNear((await run(device.getMagneticField())).value, [(7 * 100) / 16384, 0, 0], 1e-9);
});

describe('fine sun sensor', () => {
  test.each([
    ['+x', [6, 2, -3]],
    ['-x', [-6, 2, 3]],
    ['y', [2, 6, 3]],
    ['-y', [-3, -6, 2]],
    ['z', [2, 3, 6]],
    ['-z', [3, -2, -6]],
  ])('on %s it finds the Sun', async (face, towards) => {
    const { device, world, run } = await startedChip('fine-sun-sensor', { face }, IDEAL);
    world.sunDirection = towards.map((part) => part / 7);
    expectNear((await run(device.getSun())).value.direction, world.sunDirection, 2e-4);
  });

  test('gives its error codes as readings, and counts damaged replies', async () => {
    const { device, world, run, hardware, bus } = await startedChip('fine-sun-sensor');
    const code = async () => (await run(device.getSun()))?.value.errorCode;
    expect(await code()).toBe(10);
    world.sunDirection = [0.96, 0, 0.28];
    expect(await code()).toBe(11);
    hardware.inject('dut:saturate');
    expect(await code()).toBe(12);
    expect(device.communicationErrorCount).toBe(0);
    serveBytes(bus, 0x04, [0x40]);
    expect(await code()).toBeUndefined();
    expect(device.communicationErrorCount).toBe(2);
  });
});

describe('RV3028', () => {
  const saves = (bus) => writesTo(bus, 0x27).filter(([command]) => command === 0x11).length;

  test('level switchover survives midnight and a power cut, and is saved once', async () => {
    const { device, bus, run, clock, peek, hardware } = await startedChip('rv3028');
    expect(await run(device.setTime(2028, 2, 28, 23, 59, 58, 1))).toBe(true);
    expect(writesTo(bus, 0x00)).toEqual([[0x58, 0x59, 0x23, 0x01, 0x28, 0x02, 0x28]]);
    hardware.inject('dut:unplug+4s');
    await clock.advance(5000);
    expect(await peek(0x37)).toEqual([0x9c]);
    await run(device.init());
    expect((await run(device.getTime())).value).toEqual(new Date('2028-02-29T00:00:03Z'));
    expect(saves(bus)).toBe(1);
  });

  test('saves a setting that another program left only in RAM', async () => {
    const { device, bus, run, poke } = chipBench('rv3028');
    await poke(0x37, 0x9c);
    await run(device.init());
    expect(saves(bus)).toBe(1);
  });

  test('gives no time from a loss of power until it is set', async () => {
    const { device, run, hardware } = await startedChip('rv3028');
    hardware.inject('dut:brownout');
    expect(await run(device.getTime())).toBeNull();
    expect((await run(device.getPowerLost())).value).toBe(true);
    expect(() => device.setTime(2027, 2, 30, 0, 0, 0)).toThrow(/setTime: expected/);
    await run(device.setTime(new Date('2027-03-01T12:00:00Z')));
    expect((await run(device.getPowerLost())).value).toBe(false);
  });

  test('takes no fraction from uptime, so time never runs backwards', async () => {
    const { device, bus, run, clock } = await startedChip('rv3028');
    serveBytes(bus, 0x00, [0x30, 0x15, 0x10, 0x04, 0x01, 0x01, 0x26]);
    for (const uptimeMs of [999, 1001]) {
      await clock.advance(uptimeMs - clock.now());
      expect((await run(device.getTime())).value).toEqual(new Date('2026-01-01T10:15:30Z'));
    }
  });
});
