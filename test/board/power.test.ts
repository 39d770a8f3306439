import { createDetumbleService, DeviceState, loadBoardFile, openBoard } from '../../src';
import { safeBoard } from '../../src/board/open-board';
import { quantitiesOf } from '../../src/board/quantities';
import { simulateBoard, SimulatedHardware, stockBoard } from '../../src/sim';
import { expectNear, recordingLogger } from '../support/bench';

const { Unknown, Initialized, Failed, Disabled } = DeviceState;
const buses = { main: { i2c: 1 } };
const FACE = {
  face: { chip: 'load-switch', gpio: 5, startsOn: true },
  light: { chip: 'veml7700', bus: 'main', poweredBy: 'face' },
  temp: { chip: 'mcp9808', bus: 'main', poweredBy: 'face' },
  coil: { chip: 'drv2605l', bus: 'main', axis: 'x', maxDipole: 0.1, poweredBy: 'face' },
};
const monitor = (address, rail?) => ({ chip: 'ina219', bus: 'main', address, shuntOhms: 0.1, rail });

async function bench(devices, options = {}) {
  const logger = recordingLogger();
  const sim = await simulateBoard({ board: { buses, devices }, world: 'bench', logger, ...options });
  const device = (name) => sim.board.device(name);
  const states = (...names) => names.map((name) => device(name).getState());
  const cycles = () => logger.lines.filter((line) => line.includes('Power-cycling')).length;
  return { ...sim, device, states, cycles };
}

describe('load switches', () => {
  test('devices follow their switch without failing, and a disabled one is left alone', async () => {
    const { device, states, run, advance, hardware, board } = await bench(FACE);
    await run(Promise.all([device('temp').disable(), device('coil').setDipole(0.1)]));
    expect(await run(device('face').disableLoad())).toBe(true);
    await advance(60_000);
    expect(states('light', 'temp', 'coil')).toEqual([Unknown, Disabled, Unknown]);
    expect([hardware.energised(), await run(board.safe())]).toEqual([[], []]);
    await expect(hardware.buses.main.transfer(0x10, Uint8Array.of(0), 2)).rejects.toThrow(/nothing answers/);
    await run(device('face').enableLoad());
    await advance(1000);
    expect(states('light', 'temp', 'coil')).toEqual([Initialized, Disabled, Initialized]);
    expect(board.devices().map(({ counters }) => counters.failures)).toEqual([0, 0, 0, 0]);
  });

  test('a cycle mends a latch-up, and a passing fault needs none', async () => {
    const { states, advance, hardware, cycles } = await bench(FACE);
    hardware.inject('light:brownout');
    await advance(70_000);
    expect(cycles()).toBe(0);
    hardware.inject('light:latch-up');
    await advance(15_000);
    expect([cycles(), ...states('light', 'temp', 'coil')]).toEqual([
      1,
      Initialized,
      Initialized,
      Initialized,
    ]);
  });

  test('devices that are dead for good soon cost their neighbour few cycles', async () => {
    const { states, advance, cycles } = await bench(FACE, { faults: ['light:absent', 'temp:absent'] });
    await advance(3_600_000);
    // Hold-offs of 30 s, doubling, leave room for seven in the hour.
    expect([cycles(), ...states('light', 'coil')]).toEqual([7, Failed, Initialized]);
  });

  test.each(['safe', 'close', 'supervisor'])(
    '%s cuts the power of a coil that cannot be stopped',
    async (way) => {
      const { device, run, advance, hardware, board } = await bench(FACE);
      await run(device('coil').setDipole(0.1));
      hardware.inject('coil:nack');
      await (way === 'supervisor' ? run(device('coil').off()).then(() => advance(2000)) : run(board[way]()));
      expect([hardware.energised(), device('coil').mayBeEnergised]).toEqual([[], false]);
    },
  );

  test('safe() spares the switch of an absent coil that was never driven, and safeBoard does not', async () => {
    const { run, hardware, board, states } = await bench(FACE, { faults: ['coil:absent'] });
    expect([await run(board.safe()), states('light')]).toEqual([['coil'], [Initialized]]);
    expect(await run(safeBoard(hardware.config, hardware.connections))).toEqual([
      { device: 'coil', problem: null },
    ]);
  });

  test('a coil is not called off while its switch is stuck on', async () => {
    const { device, run, hardware, board } = await bench(FACE);
    await run(device('coil').setDipole(0.1));
    hardware.inject('coil:nack');
    hardware.inject('face:stuck-on');
    expect(await run(board.safe())).toEqual(['coil']);
  });

  test('a coil behind a switched mux is stopped before the mux goes', async () => {
    const { device, run, hardware, states } = await bench({
      face: FACE.face,
      mux: { chip: 'tca9548a', bus: 'main', poweredBy: 'face' },
      coil: { ...FACE.coil, bus: 'mux.0', poweredBy: undefined },
    });
    expect(await run(device('coil').setDipole(0.1))).toBe(true);
    await run(device('face').disableLoad());
    expect([hardware.energised(), states('mux', 'coil')]).toEqual([[], [Unknown, Unknown]]);
  });

  test.each([
    [{ wire: { chip: 'burn-wire', gpio: 5 } }, /wire.gpio: face has gpio 5 already/],
    [{ light: { ...FACE.light, poweredBy: 'temp' } }, /poweredBy: expected a load switch \(face\)/],
    [{ face: { ...FACE.face, poweredBy: 'face' } }, /would power itself/],
  ])('refuses %j', async (devices, message) => {
    await expect(bench({ ...FACE, ...devices })).rejects.toThrow(message);
  });
});

describe.each([false, true])('a burn wire with activeLow %s', (activeLow) => {
  const devices = { wire: { chip: 'burn-wire', gpio: 23, activeLow } };

  test('burns for its time and no longer', async () => {
    const { device, advance, hardware } = await bench(devices, { board: { devices } });
    expect(hardware.energised()).toEqual([]);
    expect(() => device('wire').burn(11)).toThrow(/up to 10 seconds/);
    const burning = device('wire').burn(2);
    await advance(1999);
    expect([hardware.energised(), await device('wire').burn(1)]).toEqual([['wire'], false]);
    await advance(1);
    expect([hardware.energised(), await burning]).toEqual([[], true]);
  });

  test.each(['abort', 'off', 'disable', 'safe', 'close', 'safeBoard'])('is released by %s', async (way) => {
    const { device, advance, run, hardware, board } = await bench(devices);
    const [wire, abort] = [device('wire'), new AbortController()];
    const burning = wire.burn(5, abort.signal);
    await advance(100);
    if (way === 'abort') abort.abort();
    else if (way === 'safeBoard') await run(safeBoard(hardware.config, hardware.connections));
    else await run(way === 'off' || way === 'disable' ? wire[way]() : board[way]());
    await advance(1);
    expect(hardware.energised()).toEqual([]);
    expect(await run(burning)).toBe(false);
  });
});

test('a burn wire that is stuck on loses its switch', async () => {
  const { advance, hardware } = await bench({
    face: FACE.face,
    wire: { chip: 'burn-wire', gpio: 23, poweredBy: 'face' },
  });
  hardware.inject('wire:stuck-on');
  expect(hardware.energised()).toEqual(['wire']);
  await advance(5000);
  expect(hardware.energised()).toEqual([]);
});

describe('watchdogs', () => {
  const devices = { pin: { chip: 'watchdog', gpio: 24 }, kernel: { chip: 'linux-watchdog' } };

  test('are armed only by a pet, and fed by nothing else', async () => {
    const { advance, run, hardware, board } = await bench(devices);
    await run(safeBoard(hardware.config, hardware.connections));
    for (const waitMs of [60_000, 10_000, 10_000]) {
      await advance(waitMs);
      await run(board.petWatchdogs());
    }
    expect(hardware.expiredWatchdogs()).toEqual([]);
    await advance(16_000);
    expect(hardware.expiredWatchdogs()).toEqual(['pin', 'kernel']);
  });

  test('a clean close disarms the kernel’s', async () => {
    const { advance, run, hardware, board, close } = await bench(devices);
    await run(board.petWatchdogs());
    await close();
    await advance(60_000);
    expect(hardware.expiredWatchdogs()).toEqual(['pin']);
  });

  test('on a virtual clock, this machine’s pins are no default', async () => {
    const { clock, config } = new SimulatedHardware({ board: { buses: {}, devices }, world: 'bench' });
    const board = await clock.run(openBoard(config, { clock }));
    expect(board.device('pin').lastError.message).toMatch(/give the option pins/);
  });
});

describe('power health', () => {
  test('has hysteresis, and losing the monitor does not free the coils', async () => {
    const { board, hardware, advance, run, device } = await bench({ battery: monitor(0x40) });
    const [events, healths] = [[], []];
    board.on('powerHealth', (health) => events.push(health));
    for (const volts of [7.6, 7.4, 7.6, 6.5, 6.7, 6.9, 7.8, 6.2]) {
      hardware.batteryVolts = volts;
      await advance(500);
      healths.push(board.powerHealth);
    }
    expect(healths.join(' ')).toBe('nominal degraded degraded critical critical degraded nominal critical');
    hardware.inject('battery:unplug');
    await advance(2000);
    expect(events.join(' ')).toBe('degraded critical degraded nominal critical unknown');
    expect(board.coilObstacle()).toMatch(/critical/);
    await run(device('battery').disable());
    await advance(500);
    expect(board.coilObstacle()).toBeUndefined();
  });

  test('stops a detumble while it is critical', async () => {
    const { board, hardware, advance } = await bench(
      { ...stockBoard('2u').devices, battery: monitor(0x40) },
      { world: 'orbit' },
    );
    const service = createDetumbleService(board);
    service.start();
    await advance(10_000);
    const recover = hardware.inject('battery:low-voltage');
    await advance(300);
    const effort = hardware.environment.effortAm2S;
    await advance(10_000);
    expect(effort).toBeGreaterThan(0);
    expect(hardware.environment.effortAm2S).toBe(effort);
    expect(service.getStatus()).toMatchObject({
      activity: 'standby',
      reason: expect.stringMatching(/critical/),
    });
    recover();
    await advance(10_000);
    expect(service.getStatus().activity).toBe('detumbling');
  });
});

test('opposed coils both draw from the 5 V rail, and an open one does not', async () => {
  const { device, run, advance, hardware } = await bench({
    ...stockBoard('2u').devices,
    rail: monitor(0x41, '5v'),
    opposite: { chip: 'drv2605l', bus: 'mux.1', axis: '-x', maxDipole: 0.122 },
  });
  const currents = [];
  for (const act of [
    () => undefined,
    () => device('coilX').setDipole(0.061),
    () => device('opposite').setDipole(0.061),
    () => hardware.inject('coilX:open'),
  ]) {
    await run(Promise.resolve(act()));
    await advance(50);
    currents.push((await run(device('rail').getCurrent())).value);
  }
  expectNear(currents, [100, 125, 150, 125], 1);
  expect(() => hardware.inject('rail:reversed')).toThrow(/does not apply to the ina219; expected one of/);
});

test.each(['pi-breakouts', 'proves-stack'])('the example %s runs, and every reading works', async (name) => {
  const { board, run, advance, hardware, close } = await simulateBoard({
    board: await loadBoardFile(`examples/boards/${name}.yaml`),
  });
  const inUse = board.devices().filter((device) => device.name !== 'antenna');
  expect(inUse.filter((device) => device.getState() !== Initialized)).toEqual([]);
  createDetumbleService(board).start();
  await advance(20_000);
  for (const device of inUse) {
    for (const { read } of quantitiesOf(board, device)) expect(await run(read(device))).not.toBeNull();
    expect(device.counters.errors).toBe(0);
  }
  await close();
  expect(hardware.energised()).toEqual([]);
});
