import { setImmediate as nextTurn } from 'node:timers/promises';
import { DeviceState, DRV2605LManager, openBoard } from '../../src';
import { startedChip } from '../support/bench';

describe('a bus of the user’s own', () => {
  const circular = { self: {} };
  circular.self = circular;

  test.each([
    ['a string', 'unplugged', 'unplugged'],
    ['a plain object', { errno: 121 }, '{"errno":121}'],
    ['an object with no prototype', Object.create(null), '{}'],
    ['a circular object', circular, 'an error with no message'],
  ])('may reject with %s', async (_, thrown, message) => {
    const { device, bus, run } = await startedChip('lis2mdl');
    bus.intercept = jest.fn().mockRejectedValue(thrown);
    expect(await run(device.getMagneticField())).toBeNull();
    expect(device.lastError).toMatchObject({ kind: 'transfer', message });
  });

  test('may throw in place of rejecting, and a coil is still put in standby', async () => {
    const { device, bus, run, hardware } = await startedChip('drv2605l');
    await run(device.setDipole(0.1));
    bus.intercept = ({ write }, pass) => {
      if (write[0] === 0x02) throw new Error('glitch');
      return pass();
    };
    await run(device.off());
    expect(hardware.energised()).toEqual([]);
  });
});

describe('a clock whose sleep jumps ahead and resolves at once', () => {
  function rig() {
    let [nowMs, sleepCount] = [0, 0];
    const clock = {
      now: () => nowMs,
      sleep: (ms: number) => {
        // A loop that starves the event loop must fail the test, not hang it.
        if (++sleepCount > 1000) throw new Error('a loop is spinning');
        nowMs += ms;
        return Promise.resolve();
      },
    };
    // A DRV2605L's registers: its identity, and a reset bit that clears itself.
    const registers = new Uint8Array(256).fill(0xe0, 0, 1);
    const bus = {
      isPlugged: true,
      transfer: async (_address: number, write: Uint8Array, readLength: number) => {
        if (!bus.isPlugged) throw new Error('no answer');
        await nextTurn();
        registers.set(write.subarray(1), write[0]);
        registers[1] &= 0x7f;
        return registers.slice(write[0], write[0] + readLength);
      },
      close: () => Promise.resolve(),
    };
    return { clock, bus, registers };
  }

  test('does not time a reply out, or spin while a coil cannot be reached', async () => {
    const { clock, bus, registers } = rig();
    const coil = new DRV2605LManager({ bus, clock, maxDipole: 0.1 });
    await coil.init();
    expect([await coil.setDipole(0.1), registers[2]]).toEqual([true, 0x7f]);
    bus.isPlugged = false;
    expect(await coil.off()).toBe(false);
    await nextTurn();
    bus.isPlugged = true;
    await coil.close();
    expect(registers[2]).toBe(0);
  });

  test('does not let a board’s supervisor starve the event loop', async () => {
    const { clock, bus } = rig();
    bus.isPlugged = false;
    const devices = { battery: { chip: 'ina219', bus: 'main', shuntOhms: 0.1 } };
    const board = await openBoard({ buses: { main: { i2c: 1 } }, devices }, { buses: { main: bus }, clock });
    await nextTurn();
    expect(board.device('battery').getState()).toBe(DeviceState.Failed);
    expect(clock.now()).toBeLessThan(30_000);
    await board.close();
  });
});
