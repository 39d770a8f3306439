import { createDetumbleService, DeviceState } from '../../src';
import { norm, RAD_PER_DEG, subtract } from '../../src/math/vector';
import { simulateBoard, stockBoard } from '../../src/sim';

async function fly(simulation = {}, options = {}) {
  const sim = await simulateBoard(simulation);
  const service = createDetumbleService(sim.board, options);
  /** The share of the time for which any coil is really on. */
  const dutyOver = async (ms: number) => {
    let onCount = 0;
    for (let t = 0; t < ms; t += 7) {
      await sim.advance(7);
      if (sim.hardware.energised().length > 0) onCount++;
    }
    return (onCount * 7) / ms;
  };
  const rateDegPerS = () => norm(sim.hardware.world.rate()) / RAD_PER_DEG;
  service.start();
  return { ...sim, service, dutyOver, rateDegPerS };
}

const withDevices = (devices) => {
  const board = stockBoard('2u');
  return { ...board, devices: { ...board.devices, ...devices } };
};

test.each([{}, { rateHz: 10 }])('it measures with the coils off (magnetometer %j)', async (settings) => {
  const board = withDevices({ mag: { chip: 'lis2mdl', bus: 'main', ...settings } });
  const { service, hardware, advance } = await fly({ board, rateDegPerS: 5 }, { law: 'bang-bang' });
  const errorsUt = [];
  service.on('cycle', ({ field }) => field && errorsUt.push(norm(subtract(field, hardware.world.field()))));
  await advance(30_000);
  // The coils put about 170 µT on the magnetometer.
  expect(hardware.environment.effortAm2S).toBeGreaterThan(3);
  expect(errorsUt.length).toBeGreaterThan(20);
  expect(Math.max(...errorsUt)).toBeLessThan(2.5);
});

test.each([
  ['imu', /No working IMU \(imu is Failed\)/],
  ['mag', /No working magnetometer \(mag is Failed\)/],
])(
  'with %s dead at boot it energises nothing, says why, and starts when it is plugged in',
  async (device, why) => {
    const { service, hardware, advance, dutyOver } = await fly({ faults: [`${device}:absent+100s`] });
    await advance(99_000);
    expect(hardware.environment.effortAm2S).toBe(0);
    expect(service.getStatus()).toMatchObject({ activity: 'standby', reason: expect.stringMatching(why) });
    await advance(30_000);
    expect(await dutyOver(3000)).toBeGreaterThan(0.5);
  },
);

test('with onImuFailure: bdot it carries on with the magnetometer alone', async () => {
  const { service, advance, rateDegPerS } = await fly({ faults: ['imu:absent'] }, { onImuFailure: 'bdot' });
  await advance(600_000);
  expect(rateDegPerS()).toBeLessThan(27);
  expect(service.getStatus().warnings).toEqual(['No working IMU: flying on the magnetometer alone.']);
});

test.each(['imu:unplug', 'imu:hang', 'imu:saturate', 'mag:zeros', 'mag:hang', 'mag:saturate'])(
  'the coils are off within a cycle of %s',
  async (fault) => {
    const { hardware, advance, dutyOver } = await fly();
    await advance(5300);
    expect(hardware.energised()).not.toEqual([]);
    hardware.inject(fault);
    await advance(1000);
    expect(await dutyOver(5000)).toBe(0);
  },
);

test('disabling a needed sensor stops the coils at once, and the supervisor leaves it alone', async () => {
  const { hardware, advance, board } = await fly();
  await advance(5300);
  await board.device('mag').disable();
  await advance(1);
  expect(hardware.energised()).toEqual([]);
  await advance(60_000);
  expect(board.device('mag').getState()).toBe(DeviceState.Disabled);
});

test.each(['unplug', 'hang'])('with a coil lost (%s) it detumbles on with the rest', async (kind) => {
  const { service, advance, rateDegPerS } = await fly({ faults: [`coilY:${kind}@5s`] });
  await advance(900_000);
  expect(rateDegPerS()).toBeLessThan(27);
  expect(service.getStatus().warnings).toEqual(['coilY could not be told to stop, and may still be on.']);
});

test('listeners and a logger that throw leave no coil on', async () => {
  const explode = () => {
    throw new Error('boom');
  };
  const logger = { info: explode, warn: explode, error: explode };
  const { service, board, hardware, advance, run, dutyOver } = await fly({
    logger,
    faults: ['mag:unplug@5s+5s'],
  });
  service.on('status', explode).on('cycle', explode);
  board.on('fault', explode).on('stateChange', explode);
  await advance(6100);
  expect(await dutyOver(3000)).toBe(0);
  await advance(30_000);
  expect(await dutyOver(3000)).toBeGreaterThan(0.5);
  await run(service.stop());
  expect(hardware.energised()).toEqual([]);
});

test('a law of the user’s is flown, and if it throws the service halts with the coils off', async () => {
  let calls = 0;
  const law = () => {
    if (++calls > 3) throw new Error('division by cheese');
    return [0, 0, 0.061];
  };
  const { service, hardware, advance } = await fly({}, { law });
  const dipoles = [];
  service.on('cycle', ({ activity }) => activity === 'detumbling' && dipoles.push(hardware.dipole[2]));
  await advance(20_000);
  expect(dipoles.map((dipole) => dipole.toFixed(2))).toEqual(['0.06', '0.06', '0.06']);
  expect(service.getStatus()).toMatchObject({ activity: 'halted', reason: expect.stringMatching(/cheese/) });
  expect(hardware.energised()).toEqual([]);
});

test('stop() and close() end with the coils off at whichever moment they come', async () => {
  for (let ms = 3000; ms < 4100; ms += 13) {
    const { service, hardware, advance, run, close } = await fly();
    await advance(ms);
    await (ms % 2 ? run(service.stop()) : close());
    expect(hardware.energised()).toEqual([]);
    const effort = hardware.environment.effortAm2S;
    await advance(2000);
    expect([hardware.environment.effortAm2S, service.getStatus().activity]).toEqual([effort, 'stopped']);
  }
});

test('start() twice, or straight after stop(), runs one loop', async () => {
  const count = async (meddle) => {
    const { service, advance } = await fly();
    meddle(service);
    await advance(1);
    const onCycle = jest.fn();
    service.on('cycle', onCycle);
    await advance(20_000);
    return onCycle.mock.calls.length;
  };
  const meddled = await count((service) => [service.start(), service.stop(), service.start()]);
  expect(meddled).toBe(await count(() => undefined));
});

test('a bad option is named at once', async () => {
  const { board } = await simulateBoard();
  expect(() => createDetumbleService(board, { law: 'pid' })).toThrow(/option law: expected one of auto/);
});

describe('redundant magnetometers', () => {
  const mag2 = { chip: 'lis3mdl', bus: 'main' };
  const mag3 = { chip: 'lis3mdl', bus: 'mux.1', address: 0x1d };

  test('failing over between different offsets puts no spike in Ḃ', async () => {
    let largest = 0;
    const law = ({ fieldRate }) => {
      largest = Math.max(largest, norm(fieldRate));
      return [0, 0, 0];
    };
    const faults = ['mag:unplug@20s+20s', 'mag2:unplug@70s'];
    const board = withDevices({ mag2 });
    const { advance, service } = await fly({ board, faults, rateDegPerS: 3, hardIronUt: 60 }, { law });
    await advance(90_000);
    // 3°/s in at most 50 µT is 2.6 µT/s, plus noise. The offsets differ by tens of µT.
    expect(largest).toBeGreaterThan(0.3);
    expect(largest).toBeLessThan(5);
    expect(service.getStatus().activity).toBe('detumbling');
  });

  test.each([
    ['two of three outvote one', { mag2, mag3 }],
    ['of two that disagree, the more Earth-like is used', { mag2 }],
  ])('%s', async (_, devices) => {
    const { advance, service, hardware } = await fly({
      board: withDevices(devices),
      faults: ['mag:offset@10s+20s'],
    });
    let worstUt = 0;
    service.on('cycle', ({ field }) => {
      if (field) worstUt = Math.max(worstUt, norm(subtract(field, hardware.world.field())));
    });
    await advance(20_000);
    expect(service.getStatus().warnings).toEqual([expect.stringMatching(/^mag disagrees/)]);
    await advance(20_000);
    expect(service.getStatus().warnings).toEqual([]);
    expect(worstUt).toBeLessThan(3);
  });
});

test('a stall is among its warnings until it stops', async () => {
  // Its law asks for nothing, so the rate stays as it is.
  const { service, advance, run } = await fly({ rateDegPerS: 10 }, { law: () => [0, 0, 0] });
  await advance(190 * 60_000);
  expect(service.getStatus().warnings).toEqual([expect.stringMatching(/has not fallen/)]);
  await run(service.stop());
  expect(service.getStatus().warnings).toEqual([]);
});
