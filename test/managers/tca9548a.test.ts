import { DeviceState, openBoard } from '../../src';
import { SimulatedHardware } from '../../src/sim';
import { TappedBus } from '../support/bench';

const coil = (bus: string) => ({ chip: 'drv2605l', bus, axis: 'x', maxDipole: 0.1 });

async function twoMuxes() {
  const hardware = new SimulatedHardware({
    world: 'bench',
    board: {
      buses: { main: { i2c: 1 } },
      devices: {
        a: { chip: 'tca9548a', bus: 'main', address: 0x70 },
        b: { chip: 'tca9548a', bus: 'main', address: 0x71 },
        inner: { chip: 'tca9548a', bus: 'b.7', address: 0x72 },
        a0: coil('a.0'),
        a3: coil('a.3'),
        b0: coil('b.0'),
        inner1: coil('inner.1'),
      },
    },
  });
  const { clock } = hardware;
  const bus = new TappedBus(hardware.buses.main);
  const board = await clock.run(openBoard(hardware.config, { buses: { main: bus }, clock }));
  const readStatus = (mux: string, channel: number) =>
    clock.run(board.device(mux, 'mux').channel(channel).transfer(0x5a, Uint8Array.of(0), 1));
  bus.log = [];
  return { hardware, clock, bus, board, readStatus };
}

test('select, transfer and deselect are three transfers, since a selection needs a STOP', async () => {
  const { bus, readStatus } = await twoMuxes();
  expect([...(await readStatus('a', 3))]).toEqual([0xe0]);
  expect(bus.log).toEqual([
    { address: 0x70, write: [0x08], readLength: 0 },
    { address: 0x5a, write: [0x00], readLength: 1 },
    { address: 0x70, write: [0x00], readLength: 0 },
  ]);
});

describe.each([...['select', 'device read', 'deselect'].entries()])('transfer %d, the %s', (index) => {
  test.each(['fails', 'hangs'])('%s: the call rejects, and the lock is released', async (how) => {
    const { bus, readStatus } = await twoMuxes();
    bus.intercept = (_, pass) => {
      if (bus.log.length !== index + 1) return pass();
      return how === 'fails' ? Promise.reject(new Error('glitch')) : new Promise(() => undefined);
    };
    await expect(readStatus('a', 0)).rejects.toThrow(/glitch|no reply/);
    expect([...(await readStatus('a', 3))]).toEqual([0xe0]);
  });
});

test('chips at one address behind sibling and nested muxes are driven apart, even at the same time', async () => {
  const { board, clock, hardware } = await twoMuxes();
  const coils = board.devices('magnetorquer');
  const levels = [0.1, 0, 0, -0.1];
  expect(await clock.run(Promise.all(coils.map((each, i) => each.setDipole(levels[i]))))).not.toContain(
    false,
  );
  expect(hardware.energised()).toEqual(['a0', 'inner1']);
});

test('a channel left open by a failed deselect is closed before another mux is used', async () => {
  const { bus, board, clock, hardware, readStatus } = await twoMuxes();
  bus.intercept = (_, pass) => (bus.log.length === 3 ? Promise.reject(new Error('glitch')) : pass());
  await expect(readStatus('a', 0)).rejects.toThrow('glitch');
  await clock.run(board.device('b0', 'magnetorquer').setDipole(0.1));
  expect(hardware.energised()).toEqual(['b0']);
});

test('a hung device fails alone: its neighbours and the mux carry on', async () => {
  const { board, clock, hardware } = await twoMuxes();
  hardware.inject('a0:hang');
  for (let i = 0; i < 10; i++) {
    const results = await clock.run(
      Promise.all(board.devices('magnetorquer').map((each) => each.setDipole(0.1))),
    );
    expect(results).toEqual([false, true, true, true]);
  }
  expect(board.devices().filter((device) => device.getState() !== DeviceState.Initialized)).toEqual([
    board.device('a0'),
  ]);
});

test('a coil can still be stopped through a disabled mux', async () => {
  const { board, clock, hardware } = await twoMuxes();
  await clock.run(board.device('a0', 'magnetorquer').setDipole(0.1));
  await clock.run(board.device('a').disable());
  await clock.run(board.close());
  expect(hardware.energised()).toEqual([]);
});

test('a channel that does not exist is a programmer’s mistake', async () => {
  const { board } = await twoMuxes();
  expect(() => board.device('a', 'mux').channel(8)).toThrow(/from 0 to 7, got 8/);
});
