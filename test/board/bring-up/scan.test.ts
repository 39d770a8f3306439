import { HardwareError } from '../../../src';
import { parseBoardText } from '../../../src/board/board-file';
import { scanBus } from '../../../src/board/bring-up/scan';
import { startingBoardFile, takeInventory } from '../../../src/board/bring-up/starting-board';
import { MANAGER_CLASSES } from '../../../src/board/chip-table';
import { SimulatedHardware } from '../../../src/sim';
import { chipBench, TappedBus } from '../../support/bench';

// Each empty address makes an error, and jest's stack traces for them would take most of the time.
const { stackTraceLimit } = Error;
beforeAll(() => void (Error.stackTraceLimit = 0));
afterAll(() => void (Error.stackTraceLimit = stackTraceLimit));

const isMuxAddress = (address) => address >= 0x70;

async function scan(hardware, intercept?, signal?) {
  const bus = Object.assign(new TappedBus(hardware.buses.main), { intercept });
  const inventory = takeInventory(
    new Map([[1, await hardware.clock.run(scanBus(bus, hardware.clock, signal))]]),
  );
  const found = inventory.devices.map(({ chip, bus, address }) => `${chip} ${bus} ${address.toString(16)}`);
  return { ...inventory, found, log: bus.log, text: startingBoardFile(inventory) };
}

const CASES = MANAGER_CLASSES.flatMap(({ chip }) => chip.addresses.map((address) => [chip.name, address]));

test.each(CASES)('%s at %d is found, new or configured, and left as it was', async (chip, address) => {
  const { hardware, device, run } = chipBench(chip, { address });
  const { model } = hardware.socket('dut');
  const state = () => {
    // Lets the model finish what time alone would have done.
    model.catchUp?.();
    return [...(model.registers ?? model.words ?? [model.connectedChannels])];
  };
  for (const isConfigured of [false, true]) {
    if (isConfigured) await run(device.init());
    await hardware.clock.advance(300);
    const before = state();
    const { found, text, log, problems, unidentified } = await scan(hardware);
    expect([found, problems, unidentified]).toEqual([[`${chip} main ${address.toString(16)}`], [], []]);
    expect(state()).toEqual(before);
    // Only a mux is ever sent a byte that is not the pointer of a read.
    expect(
      log.filter(({ write, readLength }) => write.length > (readLength > 0 || isMuxAddress(address) ? 1 : 0)),
    ).toEqual([]);
    expect(Object.values(parseBoardText(text, 'scan').devices)).toMatchObject([{ chip, address }]);
  }
});

test('it never reads a register that clears flags, and marks guesses and stand-ins', async () => {
  const board = {
    buses: { main: { i2c: 1 } },
    devices: {
      coil: { chip: 'drv2605l', bus: 'main', axis: 'y', maxDipole: 1 },
      power: { chip: 'ina219', bus: 'main', shuntOhms: 0.002 },
      light: { chip: 'veml6031x00', bus: 'main' },
    },
  };
  const { log, text, devices } = await scan(new SimulatedHardware({ board }));
  const clearing = { 0x5a: 0x00, 0x40: 0x03, 0x29: 0x17 };
  const covers = ({ address, write: [first], readLength }) =>
    clearing[address] >= first && clearing[address] < first + readLength;
  expect(log.filter(covers)).toEqual([]);
  expect(devices.filter(({ guess }) => guess).map(({ chip }) => chip)).toEqual(['ina219', 'drv2605l']);
  for (const key of ['shuntOhms', 'axis', 'maxDipole'])
    expect(text).toMatch(new RegExp(`${key}: \\S+ # FILL IN`));
});

describe('behind muxes', () => {
  const board = {
    buses: { main: { i2c: 1 } },
    devices: {
      imu: { chip: 'lsm6dsox', bus: 'main' },
      a: { chip: 'tca9548a', bus: 'main', address: 0x74 },
      b: { chip: 'tca9548a', bus: 'main', address: 0x77 },
      inner: { chip: 'tca9548a', bus: 'b.3', address: 0x70 },
      one: { chip: 'lis2mdl', bus: 'a.1' },
      two: { chip: 'lis3mdl', bus: 'b.7', address: 0x1e },
      three: { chip: 'mcp9808', bus: 'inner.2', address: 0x1e },
    },
  };
  async function leftOpen() {
    const hardware = new SimulatedHardware({ board });
    for (const [address, channels] of [
      [0x74, 0x02],
      [0x77, 0x88],
      [0x70, 0x04],
    ])
      await hardware.buses.main.transfer(address, Uint8Array.of(channels), 0);
    const selections = () => ['a', 'b', 'inner'].map((name) => hardware.socket(name).model.connectedChannels);
    return { hardware, selections };
  }

  test('each chip is listed once, in its place, and open channels are opened again', async () => {
    const { hardware, selections } = await leftOpen();
    const { found, text, problems } = await scan(hardware);
    expect(found).toEqual([
      'lsm6dsox main 6a',
      'tca9548a main 74',
      'tca9548a main 77',
      'lis2mdl mux1.1 1e',
      'tca9548a mux2.3 70',
      'mcp9808 mux3.2 1e',
      'lis3mdl mux2.7 1e',
    ]);
    expect([selections(), problems]).toEqual([[0x02, 0x88, 0x04], []]);
    expect(Object.keys(parseBoardText(text, 'scan').devices)).toHaveLength(7);
  });

  test.each([5, 200, 1500, 2000])('an abort at transfer %d puts them back too', async (at) => {
    const { hardware, selections } = await leftOpen();
    const stop = new AbortController();
    let count = 0;
    const { problems } = await scan(
      hardware,
      (_, pass) => (++count === at && stop.abort(), pass()),
      stop.signal,
    );
    expect([selections(), problems]).toEqual([[0x02, 0x88, 0x04], ['bus 1: the scan was interrupted.']]);
  });
});

test('strangers and kernel-owned addresses are listed, and sent nothing that could be a command', async () => {
  const { unidentified, log, text } = await scan(
    new SimulatedHardware(),
    async ({ address, readLength }, pass) => {
      if (address === 0x52) throw new HardwareError('busy', 'A kernel driver\nowns it.');
      return [0x20, 0x40, 0x76].includes(address) ? new Uint8Array(readLength).fill(0x11) : pass();
    },
  );
  expect(unidentified.map(({ bus, address }) => [bus, address])).toEqual(
    [0x20, 0x40, 0x52, 0x76].map((address) => ['main', address]),
  );
  const sentTo = (wanted) => log.filter(({ address }) => address === wanted).flatMap(({ write }) => write);
  expect([0x20, 0x52, 0x76].map(sentTo)).toEqual([[], [], [0x00]]);
  expect(text).toContain('# NOT IDENTIFIED: 0x52 on main: A kernel driver owns it.');
});

test.each([
  ['imu:stuck-bus', { found: [], unidentified: [], problems: [expect.stringMatching(/stopped.*SDA/)] }],
  [
    'mag:hang',
    { unidentified: [{ address: 0x1e, reason: expect.stringMatching(/no reply/) }], problems: [] },
  ],
  ['mux:zeros', { unidentified: [{ address: 0x77 }], found: ['lis2mdl main 1e', 'lsm6dsox main 6b'] }],
])('%s is reported', async (fault, wanted) => {
  const hardware = new SimulatedHardware({ faults: [fault] });
  expect(await scan(hardware)).toMatchObject(wanted);
  expect(hardware.socket('mux').model.connectedChannels).toBe(0);
});
