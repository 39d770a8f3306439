import { History, MAX_HAPPENINGS, MAX_SAMPLES } from '../../src/console/history';
import { ProcedureRunner } from '../../src/console/procedure-runner';
import { textOf } from '../../src/console/status';
import type { OnBoardEvent, Procedure } from '../../src/ops';
import { until } from '../support/until';
import { openCraft } from './rig';

const MODE = 'platform.ADCS.adcsModeState';
const FAULT = 'sim.Hardware.fault';
const [NONE, UNPLUG, REVERSED] = [0, 2, 19];

describe('history', () => {
  const values = { rate: [1, 2, 3], field: [], drive: [] };
  const event = (timestamp: number): OnBoardEvent => ({
    ...{ id: 1, source: 'platform.ADCS', name: 'ModeChanged', severity: 'info', info: 0 },
    text: 'Standby to Detumble: commanded',
    timestamp,
  });

  test('runs on through a reboot, with a break in the lines', () => {
    const history = new History();
    history.addSample(100, 1, values);
    history.addLoss();
    history.addSample(2, 2, values);
    const { samples, happenings } = history.since(0);
    expect(samples.map(({ rate }) => rate.length)).toEqual([3, 0, 3]);
    expect(samples.map(({ atS }) => atS)).toEqual([100, 100.5, 103.5]);
    expect(happenings.at(-1)?.mark).toBe('Reboot');
  });

  test('marks an event within a second of when it was, whenever its clock began', () => {
    const history = new History();
    history.addEvent(event(5_010_000));
    history.addSample(10, 1, values);
    history.addEvent(event(5_050_000));
    history.addSample(110, 1, values);
    const { mark, atS = NaN } = history.since(0).happenings[1] ?? {};
    expect(mark).toBe('Detumble');
    expect(Math.abs(atS - 50)).toBeLessThanOrEqual(1);
  });

  test('is bounded', () => {
    const history = new History();
    for (let second = 0; second < 2 * MAX_SAMPLES; second++) {
      history.addEvent(event(1000 * second));
      history.addSample(second, 1, values);
    }
    expect(history.since(0).samples).toHaveLength(MAX_SAMPLES);
    expect(history.since(0).happenings).toHaveLength(MAX_HAPPENINGS);
  });
});

test('a procedure that is safed in the middle of a step cannot drive a coil afterwards', async () => {
  const craft = await openCraft();
  const runner = new ProcedureRunner();
  const modes: string[] = [];
  craft.ops.onEvent(({ name, text }) => name === 'ModeChanged' && modes.push(text));
  let resume = () => {};
  const procedure: Procedure = async (ops, { step }) => {
    step('1', 'Drive');
    await new Promise<void>((resolve) => (resume = resolve));
    await ops.set(MODE, 0x5550aaa8);
  };
  runner.start('mine', procedure, craft.ops, {});
  await runner.safe({ client: craft.ops });
  resume();
  await until(() => runner.run?.outcome !== 'running');
  expect(runner.run?.steps.map(({ id, status }) => `${id} ${status}`)).toEqual(['1 failed', 'Safe passed']);
  expect(modes).toEqual([]);
  await craft.close();
});

describe('last readings', () => {
  test('tell what the simulated world holds, and grow old when a device fails', async () => {
    const craft = await openCraft({ rateDegPerS: [0, 0, 20], gyroBiasDegPerS: 0, batteryVolts: 7.9 });
    const readings = async () => (await craft.ops.read('platform.Devices.lastReading')).map(textOf);
    await craft.advance(2000);
    expect((await readings())[0]).toBe('');
    await craft.advance(2000);
    const [imu = '', , , battery = ''] = await readings();
    expect(imu).toMatch(/ (19\.\d|20\.\d) °\/s$/);
    expect(parseFloat(battery)).toBeCloseTo(7.9, 1);
    craft.hardware.inject('battery:unplug');
    await craft.advance(10_000);
    expect((await readings())[3]).toBe(battery);
    expect((await craft.ops.get('platform.Devices.lastReadingAge', [3, 3]))[0]).toBeGreaterThanOrEqual(10);
    await craft.close();
  });

  test('change nothing in a detumble', async () => {
    const fly = async (isWatched: boolean) => {
      const craft = await openCraft({ rateDegPerS: 30 });
      await craft.ops.set(MODE, 0x00010000);
      for (let second = 0; second < 30; second++) {
        if (isWatched) await craft.ops.read('platform.Devices.lastReading');
        await craft.advance(1000);
      }
      const rate = craft.hardware.world.rate();
      await craft.close();
      return rate;
    };
    const [watched, alone] = [await fly(true), await fly(false)];
    // A look at the light splits the integrator's steps. A tenth of a second's torque would be 3e-5 rad/s.
    watched.forEach((rate, axis) => expect(rate).toBeCloseTo(alone[axis] ?? NaN, 5));
  });
});

test("the simulator's controls steer the truth", async () => {
  const { ops, hardware, pacer, close } = await openCraft({ faults: ['mag1:hang', 'mag2:nack'] });
  await ops.invoke('sim.World.tumble', 90);
  expect(Math.hypot(...hardware.world.rate())).toBeCloseTo(Math.PI / 2, 6);
  await ops.set('sim.World.speed', 100);
  expect(pacer.speed).toBe(100);

  await expect(ops.set(FAULT, [UNPLUG, REVERSED], [0, 1])).rejects.toThrow('mag1 cannot have reversed');
  expect(hardware.faultsOf('imu')).toEqual([]);
  await ops.set(FAULT, [UNPLUG, NONE, UNPLUG], [0, 2]);
  expect(['imu', 'mag1', 'mag2'].map((name) => hardware.faultsOf(name))).toEqual([
    ['unplug'],
    [],
    ['unplug'],
  ]);

  await ops.set(MODE, 0x5550aaa8);
  await ops.set('platform.ADCS.testModeMtq', 100, [0, 0]);
  // One of the two equal coils on x.
  expect(await ops.get('platform.Devices.coilDrive')).toEqual([50, 0, 0]);
  await close();
});
