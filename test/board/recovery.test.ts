import { DeviceState, HardwareInitializationError, openBoard } from '../../src';
import { SimulatedHardware, simulateBoard, stockBoard } from '../../src/sim';

const states = (board) => board.devices().map((device) => DeviceState[device.getState()]);
const ALL_WORKING = Array(6).fill('Initialized');

test.each(['imu', 'mag', 'mux', 'coilZ'])(
  '%s plugged in an hour late works within 30 s, on the same object',
  async (name) => {
    const { board, advance } = await simulateBoard({ world: 'bench', faults: [`${name}:absent+1h`] });
    const device = board.device(name);
    const onFault = jest.fn();
    board.on('fault', onFault);
    await advance(3_590_000);
    expect(device.getState()).toBe(DeviceState.Failed);
    await advance(40_000);
    expect(states(board)).toEqual(ALL_WORKING);
    expect(board.device(name)).toBe(device);
    expect(device.counters).toMatchObject({ failures: 1, recoveries: 1 });
    expect(onFault).not.toHaveBeenCalled();
  },
);

test('retries back off from half a second to ten', async () => {
  const { board, advance, hardware } = await simulateBoard({ world: 'bench', faults: ['mag:absent'] });
  const timesMs = [hardware.clock.now()];
  const mag = board.device('mag');
  const init = mag.init.bind(mag);
  mag.init = () => (timesMs.push(hardware.clock.now()), init());
  await advance(40_000);
  expect(timesMs.slice(1).map((ms, i) => ms - timesMs[i])).toEqual([
    500, 1000, 2000, 4000, 8000, 10_000, 10_000,
  ]);
});

test.each(['unplug+1s', 'brownout'])('a device that nobody reads is set up again after %s', async (fault) => {
  const { board, advance, hardware, run } = await simulateBoard({ world: 'bench' });
  hardware.inject(`imu:${fault}`);
  await advance(10_000);
  expect(await run(board.device('imu', 'imu').getGyroData())).not.toBeNull();
  expect(board.device('imu').counters).toMatchObject({ failures: 1, recoveries: 1 });
});

test('a device disabled while Failed is left alone until init()', async () => {
  const { board, advance, run } = await simulateBoard({ world: 'bench', faults: ['imu:absent+5s'] });
  await board.device('imu').disable();
  await advance(60_000);
  expect(board.device('imu').getState()).toBe(DeviceState.Disabled);
  await run(board.device('imu').init());
  expect(states(board)).toEqual(ALL_WORKING);
});

test('openBoard rejects for a failed critical device, and leaves nothing running', async () => {
  const config = stockBoard('2u');
  config.devices.mag.critical = true;
  const { clock, buses } = new SimulatedHardware({ faults: ['mag:absent'] });
  const opening = clock.run(openBoard(config, { buses, clock }));
  await expect(opening).rejects.toThrow(HardwareInitializationError);
  await expect(opening).rejects.toThrow(/critical.*mag \(0x1E\).*nothing answers/);
  const { transferCount } = buses.main;
  await clock.advance(60_000);
  expect(buses.main.transferCount).toBe(transferCount);
});

test('mistakes in a program are named', async () => {
  const { board, hardware } = await simulateBoard();
  expect(() => board.device('gyro')).toThrow(/no device named gyro. It has: imu, mag/);
  expect(() => board.device('mag', 'imu')).toThrow(/no imu named mag/);
  await expect(openBoard(hardware.config, { buses: { mian: hardware.buses.main } })).rejects.toThrow(
    /buses.mian/,
  );
});
