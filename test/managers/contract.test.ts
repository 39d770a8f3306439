// Every manager in the chip table and every null object is held to the same promises, in every state.
import * as nullObjects from '../../managers/null-objects';
import { DeviceState, HardwareInitializationError, initOrFallback, isFailedDevice } from '../../src';
import { MANAGER_CLASSES } from '../../src/board/chip-table';
import { VirtualClock } from '../../src/sim';
import { CHIP_NAMES, chipBench, recordingLogger } from '../support/bench';

/** For each kind: its null object, and the calls that reach the hardware. A call gives null or false on trouble. */
const KINDS = {
  imu: {
    Null: nullObjects.FailedIMUManager,
    calls: { getAngularVelocity: [], getAcceleration: [], getTemperature: [], getGyroData: [] },
  },
  magnetometer: {
    Null: nullObjects.FailedMagnetometerManager,
    calls: { getMagneticField: [], getTemperature: [] },
  },
  magnetorquer: { Null: nullObjects.FailedMagnetorquerManager, calls: { setDipole: [0.05] } },
  mux: { Null: nullObjects.FailedMuxManager, calls: {} },
  temperatureSensor: { Null: nullObjects.FailedTemperatureSensorManager, calls: { getTemperature: [] } },
  powerMonitor: {
    Null: nullObjects.FailedPowerMonitorManager,
    calls: { getBusVoltage: [], getShuntVoltage: [], getCurrent: [] },
  },
  lightSensor: { Null: nullObjects.FailedLightSensorManager, calls: { getLight: [], getLux: [] } },
  fineSunSensor: { Null: nullObjects.FailedFineSunSensorManager, calls: { getSun: [] } },
  rtc: {
    Null: nullObjects.FailedRTCManager,
    calls: { setTime: [new Date('2026-01-01')], getTime: [], getPowerLost: [] },
  },
  loadSwitch: {
    Null: nullObjects.FailedLoadSwitchManager,
    calls: { enableLoad: [], getLoadState: [], resetLoad: [], disableLoad: [] },
  },
  burnWire: { Null: nullObjects.FailedBurnwireManager, calls: { burn: [0.05] } },
  watchdog: { Null: nullObjects.FailedWatchdogManager, calls: { pet: [] } },
};

const callAll = (device, kind): Promise<unknown[]> =>
  Promise.all(Object.entries(KINDS[kind].calls).map(([method, args]) => device[method](...args)));

const isRefusal = (result) => result === null || result === false;

test('every kind in the chip table has a null object, and every null object is tested', () => {
  expect(new Set(MANAGER_CLASSES.map(({ chip }) => chip.kind))).toEqual(new Set(Object.keys(KINDS)));
  expect(new Set(Object.values(KINDS).map(({ Null }) => Null))).toEqual(new Set(Object.values(nullObjects)));
});

/** Calls the device, as its user and the supervisor would, until trouble must have shown. */
async function exercise({ device, run, clock, Manager }) {
  for (let i = 0; i < 4; i++) {
    await run(callAll(device, Manager.chip.kind));
    device.checkIfIdle(1000);
    await clock.advance(1500);
  }
}

const failToStart = async (bench, fault) => {
  bench.hardware.inject(`dut:${fault}`);
  await expect(bench.run(bench.device.init())).rejects.toThrow(HardwareInitializationError);
};

const WAYS_OUT_OF_USE = {
  'never started': [DeviceState.Unknown, async () => undefined],
  'absent at boot': [DeviceState.Failed, (bench) => failToStart(bench, 'absent')],
  'hung at boot': [DeviceState.Failed, (bench) => failToStart(bench, 'hang')],
  'on a line that is stuck high': [
    DeviceState.Failed,
    (bench) => failToStart(bench, bench.isOnPin ? 'stuck-on' : 'ones'),
  ],
  ...Object.fromEntries(
    ['unplug', 'hang'].map((fault) => [
      `lost in use (${fault})`,
      [
        DeviceState.Failed,
        async (bench) => {
          await bench.run(bench.device.init());
          bench.hardware.inject(`dut:${fault}`);
          await exercise(bench);
        },
      ],
    ]),
  ),
  ...Object.fromEntries(
    ['disable', 'close'].map((method) => [
      `after ${method}()`,
      [
        DeviceState.Disabled,
        async ({ device, run, Manager }) => {
          await run(device.init());
          await run(callAll(device, Manager.chip.kind));
          await run(device[method]());
        },
      ],
    ]),
  ),
};

const unusable = [
  ...CHIP_NAMES.flatMap((chip) =>
    Object.entries(WAYS_OUT_OF_USE).map(([way, [state, arrange]]) => ({
      title: `${chip} ${way}`,
      state,
      make: async () => {
        const bench = chipBench(chip);
        await arrange(bench);
        return { ...bench, kind: bench.Manager.chip.kind };
      },
    })),
  ),
  ...Object.entries(KINDS).map(([kind, { Null }]) => ({
    title: Null.name,
    state: DeviceState.Failed,
    make: async () => {
      const clock = new VirtualClock();
      return { device: new Null({ clock }), kind, run: (work) => clock.run(work), hardware: undefined };
    },
  })),
];

test.each(unusable)(
  '$title: says so, gives nothing, energises nothing and never throws',
  async ({ state, make }) => {
    const { device, kind, run, hardware } = await make();
    expect(device.getState()).toBe(state);
    expect(device.lastError !== null).toBe(state === DeviceState.Failed);
    expect((await run(callAll(device, kind))).every(isRefusal)).toBe(true);
    if (!hardware?.faultsOf('dut').includes('stuck-on')) expect(hardware?.energised() ?? []).toEqual([]);
    if ('mayBeEnergised' in device) expect(typeof (await run(device.off()))).toBe('boolean');

    const listener = jest.fn();
    expect(device.on('fault', listener).off('fault', listener).listenerCount('fault')).toBe(0);
    await run(Promise.all([device.disable(), device.close(), device.close()]));
    expect((await run(callAll(device, kind))).every(isRefusal)).toBe(true);
  },
);

describe.each(CHIP_NAMES)('%s', (chip) => {
  test('works once started, and stamps its readings from the clock', async () => {
    const { device, run, clock, Manager, logger } = chipBench(chip);
    await run(Promise.all([device.init(), device.init()]));
    const startMs = clock.now();
    const results = await run(callAll(device, Manager.chip.kind));
    expect(device.getState()).toBe(DeviceState.Initialized);
    expect(isFailedDevice(device)).toBe(false);
    expect(results.filter(isRefusal)).toEqual([]);
    for (const { timestamp } of results.filter((result) => result.timestamp !== undefined)) {
      expect(timestamp).toBeGreaterThanOrEqual(startMs);
      expect(timestamp).toBeLessThanOrEqual(clock.now());
    }
    expect(logger.lines).toEqual([]);
  });

  test('rides out one bad transfer', async () => {
    const bench = chipBench(chip);
    await bench.run(bench.device.init());
    bench.bus.intercept = () => {
      bench.bus.intercept = undefined;
      throw new Error('glitch');
    };
    await exercise(bench);
    expect(bench.device.getState()).toBe(DeviceState.Initialized);
    expect(bench.device.counters).toEqual({ errors: 1, failures: 0, recoveries: 0 });
  });

  test('fails and recovers on the same object, with one event for each change', async () => {
    const bench = chipBench(chip);
    const { device, run, hardware } = bench;
    const events = [];
    device.on('stateChange', (state) => events.push(DeviceState[state]));
    device.on('fault', (error) => events.push(error.kind));
    await run(device.init());
    const replug = hardware.inject('dut:unplug');
    await exercise(bench);
    await expect(run(device.init())).rejects.toMatchObject({ kind: 'no-answer', cause: expect.anything() });
    replug();
    await run(device.init());
    expect(events).toEqual(['Initialized', 'Failed', 'no-answer', 'Initialized']);
    expect(device.counters).toMatchObject({ failures: 1, recoveries: 1 });
    expect((await run(callAll(device, bench.Manager.chip.kind))).filter(isRefusal)).toEqual([]);
  });

  test('lets no calls pile up behind a hung transfer', async () => {
    const { device, run, hardware, bus, clock, Manager } = chipBench(chip);
    await run(device.init());
    hardware.inject('dut:hang');
    bus.log = [];
    const startMs = clock.now();
    await run(Promise.all(Array.from({ length: 200 }, () => callAll(device, Manager.chip.kind))));
    expect(bus.log.length).toBeLessThanOrEqual(4);
    expect(clock.now() - startMs).toBeLessThan(1100);
  });

  test('is not upset by a logger or listener that throws or rejects', async () => {
    const bench = chipBench(chip);
    const explode = () => {
      throw new Error('boom');
    };
    Object.assign(bench.logger, { info: explode, warn: explode, error: explode });
    const later = jest.fn();
    bench.device.on('stateChange', explode).on('stateChange', async () => explode());
    bench.device.on('fault', explode).on('fault', later);
    await bench.run(bench.device.init());
    bench.hardware.inject('dut:unplug');
    await exercise(bench);
    expect(later).toHaveBeenCalledTimes(1);
  });

  test('stays disabled when disable() comes in the middle of init()', async () => {
    const { device, run } = chipBench(chip);
    const outcomes = await run(Promise.allSettled([device.init(), device.disable()]));
    expect(outcomes.map(({ status }) => status)).toEqual(['rejected', 'fulfilled']);
    expect(device.getState()).toBe(DeviceState.Disabled);
  });

  test('names a bad option at once', () => {
    const { Manager, connection, options, isOnPin } = chipBench(chip);
    const make = (extra) => () => new Manager({ ...options, ...connection, ...extra });
    if (isOnPin) expect(make({ gpio: -1 })).toThrow(/option gpio: expected a GPIO number/);
    else expect(make({ address: 0xd4 })).toThrow(/option address: expected a 7-bit/);
    expect(make({ adress: 1 })).toThrow(/option adress: unknown key/);
    expect(() => new Manager({ ...options })).toThrow(
      /option (bus: expected an I2CBus|pins: expected a Gpio)/,
    );
  });

  test('gives way to its null object, which keeps the cause and warns once a minute', async () => {
    const { device, run, clock, hardware, logger, Manager } = chipBench(chip);
    const { Null, calls } = KINDS[Manager.chip.kind];
    expect(await run(initOrFallback(device, () => new Null()))).toBe(device);
    hardware.inject('dut:absent');
    const standIn = await run(initOrFallback(device, () => new Null()));
    expect(standIn).toBeInstanceOf(Null);
    expect(isFailedDevice(standIn)).toBe(true);
    expect(standIn.lastError.kind).toBe('no-answer');
    for (let second = 0; second < 100; second++) {
      await callAll(standIn, Manager.chip.kind);
      await clock.advance(1000);
    }
    const warningCount = Object.keys(calls).length > 0 ? 2 : 0;
    expect(logger.lines.filter((line) => line.startsWith('warn: dut was called'))).toHaveLength(warningCount);
  });
});

test('a null object takes a bare logger, as in PySquared', async () => {
  const logger = recordingLogger();
  const imu = new nullObjects.FailedIMUManager(logger);
  expect(await imu.getGyroData()).toBeNull();
  expect(logger.lines).toEqual(['warn: IMU was called, but it has failed']);
  await expect(imu.init()).rejects.toThrow(HardwareInitializationError);
});
