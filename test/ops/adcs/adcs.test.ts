import { stockBoard } from '../../../src/sim';
import { PowerSystem } from '../../../src/sim/hardware/power-system';
import { expectNear, IDEAL } from '../../support/bench';
import { boot, DETUMBLE, MODE_STATE, MTQ, refusal, STANDBY, TEST } from '../craft';

const ADCS = 'platform.ADCS';
const SWITCHES = 'platform.EPS.expectedSwitchStates';

describe('Test mode', () => {
  test('each row drives its coil, and only once the mode is entered', async () => {
    const { ops, hardware, advance } = await boot();
    for (const [row, full] of [
      [0, [0.061, 0, 0]],
      [1, [0, 0.061, 0]],
      [3, [-0.061, 0, 0]],
      [4, [0, -0.061, 0]],
      [5, [0, 0, -0.122]],
    ] as const) {
      await ops.set(MTQ, -50, [row, row]);
      expect(hardware.energised()).toEqual([]);
      await ops.set(MODE_STATE, TEST);
      await advance(2000);
      expectNear(
        hardware.dipole,
        full.map((part) => -part / 2),
        0.001,
      );
      expect(await ops.get(MTQ, [row, row])).toEqual([-50]);
      await ops.set(MODE_STATE, STANDBY);
      expect([hardware.energised(), await ops.get(MTQ)]).toEqual([[], [0, 0, 0, 0, 0, 0]]);
    }
  });

  test('a refused Set changes no row', async () => {
    const { ops, hardware } = await boot({ faults: ['mtq4:absent'] });
    await ops.set(MODE_STATE, TEST);
    await expect(ops.set(MTQ, [10, 10, 10], [0, 2])).rejects.toMatchObject(
      refusal('not-allowed', /row 2 \(\+Z\) has no coil/),
    );
    await expect(ops.set(MTQ, [10, 10], [3, 4])).rejects.toMatchObject(
      refusal('not-allowed', /mtq4 has failed/),
    );
    await expect(ops.set(MTQ, [10, 101], [0, 1])).rejects.toMatchObject(refusal('bad-value', /-100 to 100/));
    hardware.inject('mtq2:short');
    await expect(ops.set(MTQ, [10, 10], [0, 1])).rejects.toMatchObject(
      refusal('failed', /mtq2.*over-current/),
    );
    expect([hardware.energised(), await ops.get(MTQ)]).toEqual([[], [0, 0, 0, 0, 0, 0]]);
  });

  test('a coil that fails stays off when it recovers, and its row says so', async () => {
    const { ops, hardware, advance } = await boot();
    await ops.set(MODE_STATE, TEST);
    await ops.set(MTQ, [50, 50], [0, 1]);
    hardware.inject('mtq1:unplug+8s');
    await advance(30_000);
    expect([hardware.energised(), await ops.get(MTQ, [0, 1])]).toEqual([['mtq2'], [0, 50]]);
  });
});

test.each([
  [TEST, STANDBY],
  [DETUMBLE, DETUMBLE],
])('critical power stops the coils of mode %i', async (mode, after) => {
  const { ops, hardware, advance } = await boot();
  await ops.set(MODE_STATE, mode);
  await ops.set(MTQ, 50, [0, 0]);
  await advance(5500);
  expect(hardware.energised()).not.toEqual([]);
  hardware.batteryVolts = 6.3;
  await advance(5000);
  expect([hardware.energised(), await ops.get(MODE_STATE)]).toEqual([[], after]);
  await expect(ops.set(MODE_STATE, TEST)).rejects.toMatchObject(refusal('not-allowed', /critical/));
});

test.each([NaN, 1.5, Infinity])('a mode word of %d is refused as it was given', async (word) => {
  const { ops } = await boot();
  await expect(ops.set(MODE_STATE, word)).rejects.toThrow(new RegExp(`got ${word}$`));
});

describe('telemetry', () => {
  afterEach(() => jest.restoreAllMocks());

  test("counts follow the manual's conversions", async () => {
    const { ops } = await boot(IDEAL);
    const raw = async (name) => [await ops.get(`${ADCS}.${name}`)].flat() as number[];
    expectNear(await raw('busVoltages'), [(5 / 10) * 65536, (3.3 / 6.2) * 65536], 50);
    expectNear(await raw('busCurrents'), [(0.1 / 0.394) * 65536, (0.085 / 2.5) * 65536], 50);
    expectNear(await raw('mtm2Temperature'), [((22 + 273.15) * 0.01 * 65536) / 5], 20);
    expectNear(await raw('rawGyroTemperature'), [512 + 60.5, 512 + 60.5, 531 + 60.5], 1);
  });

  test("a current beyond the manual's 0.394 A is named, and busMilliamps still has it", async () => {
    const { ops, values, advance } = await boot(IDEAL);
    jest.spyOn(PowerSystem.prototype, 'amps').mockReturnValue(0.6);
    await advance(2000);
    await expect(ops.get(`${ADCS}.busCurrents`)).rejects.toThrow(/cannot hold 0\.6 A/);
    expectNear(await values(`${ADCS}.busMilliamps`), [600, 600], 1);
  });

  test('rates and fields match the truth, before and after calibration', async () => {
    const board = stockBoard('2u-full');
    board.devices.mag1.calibration = {
      offset: [10, 0, 0],
      matrix: [
        [2, 0, 0],
        [0, 1, 0],
        [0, 0, 1],
      ],
    };
    const { ops, values, hardware, trueRateDegPerS } = await boot({ ...IDEAL, board });
    const [[x, y, z], [p, q, r]] = [hardware.world.field(), trueRateDegPerS()];
    await ops.set(`${ADCS}.gyroBias`, [1, 0, -2]);
    expectNear(await values(`${ADCS}.rawMtm1Field`), [x / 2 + 10, y, z], 0.5);
    expectNear(await values(`${ADCS}.mtm1Field`), [x, y, z], 1);
    expectNear(await values(`${ADCS}.rawGyroRate`), [p, q, r], 0.05);
    expectNear(await values(`${ADCS}.gyroRate`), [p - 1, q, r + 2], 0.05);
  });

  test("while detumbling, the fields are free of the coils' own", async () => {
    const { ops, values, hardware, advance } = await boot({ rateDegPerS: 20 });
    await ops.set(MODE_STATE, DETUMBLE);
    for (let i = 0; i < 15; i++) {
      await advance(1300);
      for (const name of ['mtm1Field', 'mtm2Field'])
        expectNear(
          [Math.hypot(...(await values(`${ADCS}.${name}`)))],
          [Math.hypot(...hardware.world.field())],
          3,
        );
    }
  });

  test('a failed device gives invalid rows that name it, until it is back', async () => {
    const { ops, hardware, advance, texts } = await boot();
    hardware.inject('bus5v:unplug+10s');
    await advance(5000);
    expect(await ops.read(`${ADCS}.busVoltages`)).toMatchObject([
      { cause: expect.stringMatching(/bus5v has failed/) },
      { valid: true },
    ]);
    await advance(20_000);
    expect(await ops.get(`${ADCS}.busVoltages`)).toHaveLength(2);
    expect([texts('DeviceFault').length, texts('DeviceRecovered').length]).toEqual([1, 1]);
    expect(await ops.get(`${ADCS}.executionCount`)).toBe(26);
  });
});

describe('the load switches', () => {
  test('row 7 powers the fine sun sensor', async () => {
    const { ops, advance } = await boot();
    await expect(ops.get(`${ADCS}.fssErrorCode`)).rejects.toThrow(/fss is switched off/);
    await ops.set(SWITCHES, 1, [7, 7]);
    expect(await ops.get('platform.EPS.actualSwitchStates', [6, 8])).toEqual([0, 1, 0]);
    await advance(2000);
    expect([0, 10, 11]).toContain(await ops.get(`${ADCS}.fssErrorCode`));
  });

  test('a dead sensor is one fault, however often it is power-cycled', async () => {
    const { ops, advance, hardware, texts } = await boot();
    await ops.set(SWITCHES, 1, [7, 7]);
    await advance(2000);
    hardware.inject('fss:unplug');
    await advance(60_000);
    expect([texts('DeviceFault').length, await ops.get('core.Counters.deviceFaultCount')]).toEqual([1, 1]);
  });

  test('one that does not confirm puts the others back', async () => {
    const { ops } = await boot({ faults: ['pdm4:stuck-off'] });
    await expect(ops.set(SWITCHES, [1, 1], [2, 3])).rejects.toMatchObject(refusal('failed', /pdm4/));
    expect(await ops.get(SWITCHES, [2, 3])).toEqual([0, 0]);
  });
});
