import { DeviceState } from '../../src';
import { expectNear, startedChip } from '../support/bench';

const measure = (device) => device.getMagneticField?.() ?? device.getAngularVelocity();

// The writes and limits are ST's. `settings` is the run of control registers.
describe.each([
  {
    chip: 'lsm6dsox',
    options: { gyroRangeDps: 500, rateHz: 26 },
    settings: [0x10, 10],
    writes: [
      [0x10, 0x38],
      [0x14, 0x01],
      [0x11, 0x5c],
      [0x14, 0x04],
    ],
    limits: [
      [
        [50, 50, 50],
        [1700, 1700, 1700],
      ],
      [
        [150, 150, 150],
        [700, 700, 700],
      ],
    ],
  },
  {
    chip: 'lis2mdl',
    options: { rateHz: 20, offsetCounts: [5, -6, 7] },
    settings: [0x60, 3],
    writes: [
      [0x60, 0x8c],
      [0x62, 0x12],
    ],
    limits: [
      [
        [1.5, 1.5, 1.5],
        [50, 50, 50],
      ],
    ],
  },
  {
    chip: 'lis3mdl',
    options: { rangeGauss: 8 },
    settings: [0xa0, 5],
    writes: [
      [0x21, 0x40],
      [0x20, 0x1c],
      [0x22, 0x00],
      [0x20, 0x1d],
    ],
    limits: [
      [
        [100, 100, 10],
        [300, 300, 100],
      ],
    ],
  },
])('$chip', ({ chip, options, settings: [first, length], writes, limits }) => {
  test('follows the maker’s procedure, and ends as it was configured', async () => {
    const { device, run, bus, peek } = await startedChip(chip, options);
    const [before, reading] = [await peek(first, length), await run(measure(device))];
    bus.log = [];
    const results = await run(device.selfTest());
    expect(bus.log.map(({ write }) => write)).toEqual(expect.arrayContaining(writes));
    expect(results.map(({ low, high }) => [low, high])).toEqual(limits);
    expect(await peek(first, length)).toEqual(before);
    expectNear((await run(measure(device))).value, reading.value, chip === 'lsm6dsox' ? 0.01 : 3);
  });

  test('an error at any point leaves no stimulus in a reading', async () => {
    const { device, run, bus, peek } = await startedChip(chip, options);
    const [before, reading] = [await peek(first, length), await run(measure(device))];
    bus.log = [];
    await run(device.selfTest());
    const total = bus.log.length;
    for (const failures of [1, Infinity]) {
      for (let at = 1; at < total; at += Math.ceil(total / 15)) {
        bus.log = [];
        bus.intercept = (_, pass) =>
          bus.log.length >= at && bus.log.length < at + failures
            ? Promise.reject(new Error('noise'))
            : pass();
        await run(device.selfTest());
        bus.intercept = undefined;
        const after = await run(measure(device));
        if (after) expectNear(after.value, reading.value, chip === 'lsm6dsox' ? 0.01 : 3);
        if (failures === 1)
          expect([device.getState(), await peek(first, length)]).toEqual([DeviceState.Initialized, before]);
        await run(device.init());
      }
    }
  });
});
