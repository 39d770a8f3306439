// startSpacecraft as a real flight calls it: on a board that is open already, with nothing told by a simulator.
import { type SpacecraftOptions, startSpacecraft } from '../../src/ops';
import { memoryFolder } from '../../src/ops/storage';
import { simulateBoard, stockBoard } from '../../src/sim';
import type { OrbitWorld } from '../../src/sim/physics/orbit-world';
import { degreesApart } from '../adcs/attitude/errors';
import { DETUMBLE, MODE_STATE } from './craft';

// The International Space Station, in June 2019.
const TLE = [
  '1 25544U 98067A   19156.50900463  .00003075  00000-0  59442-4 0  9992',
  '2 25544  51.6433  59.2583 0008217  16.4489 347.6017 15.51174618173442',
] as const;

test('the RTC keeps a time that was set for the next boot', async () => {
  const config = { buses: { main: { i2c: 1 } }, devices: { rtc: { chip: 'rv3028', bus: 'main' } } };
  const { board, run, advance, close } = await simulateBoard({ board: config, world: 'bench' });
  const first = await run(startSpacecraft({ board }));
  await run(first.ops.set('core.OBT.time', 1_900_000_000));
  await run(first.close());
  await advance(10_500);
  const second = await run(startSpacecraft({ board }));
  expect(await second.ops.get('core.OBT.time')).toBe(1_900_000_010);
  await run(second.close());
  await close();
});

test("the attitude comes from the board file's TLE and the calendar", async () => {
  const config = stockBoard('2u-full');
  config.spacecraft.orbit = { tle: TLE };
  const { board, hardware, run, advance, close } = await simulateBoard({ board: config, rateDegPerS: 0 });
  const { world, clock } = hardware;
  while (!world.sun()) await advance(60_000);
  const craft = await run(startSpacecraft({ board }));
  await run(craft.ops.set('platform.EPS.expectedSwitchStates', 1, [7, 7]));
  await craft.ops.set('payload.WBC.sensorSelect', 0xfc);
  await run(craft.ops.invoke('mission.ModeManager.TransitionToWBCMode'));
  await advance(1500);
  await expect(craft.ops.get('payload.WBC.q_ib_est')).rejects.toThrow(/needs the calendar/);
  await craft.ops.set(
    'core.OBT.time',
    Math.round(((world as OrbitWorld).startDate.getTime() + clock.now()) / 1000),
  );
  await advance(1000);
  expect(
    degreesApart((await craft.ops.get('payload.WBC.q_ib_est')) as number[], world.attitude()),
  ).toBeLessThan(5);
  await run(craft.close());
  await close();
});

test('on a full disk the craft boots and flies, says so once, and logs again when there is room', async () => {
  const memory = memoryFolder();
  let isFull = true;
  const folder: SpacecraftOptions['folder'] = {
    ...memory,
    create: (name) =>
      isFull ? Promise.reject(Object.assign(new Error('full'), { code: 'ENOSPC' })) : memory.create(name),
  };
  const { board, run, advance, close } = await simulateBoard();
  const craft = await run(startSpacecraft({ board, folder }));
  await advance(25_000);
  expect([await craft.ops.get(MODE_STATE), craft.detumbleStatus().activity]).toEqual([
    DETUMBLE,
    'detumbling',
  ]);
  const complaints = craft.registry.recentEvents().filter(({ text }) => /disk is full/.test(text));
  expect(complaints.map(({ source }) => source)).toEqual([
    'core.Counters',
    'cdh.logging.EventLogger',
    'cdh.logging.ADCSHKLogger_Flash',
    'cdh.logging.HKLogger',
  ]);
  isFull = false;
  await advance(10_000);
  expect(await craft.ops.get('core.Storage.numRows', [71, 71])).toEqual([1]);
  expect(await memory.list()).toContain('counters.json');
  await run(craft.close());
  await close();
});
