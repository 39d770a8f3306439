import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { SimulatedHardware, stockBoard } from '../../src/sim';
import { startFlatsat, testOnLinux } from '../support/linux-board';
import { serveBuses } from '../support/preload';
import { afterTest, newFolder, startRun } from './flight/rig';

// Claims are shared by the whole machine, so this is a bus that neither it nor another test run has.
const BUS = 100 + (process.pid % 900);
// The rig's buses are sockets, and only a device is claimed.
const AS_DEVICES = `require('node:fs').Stats.prototype.isCharacterDevice = () => true;`;

testOnLinux('while one command has a bus, only safe may touch it, and a kill frees it', async () => {
  const cwd = newFolder();
  const board = { ...stockBoard('2u'), buses: { main: { i2c: BUS } }, detumble: undefined };
  writeFileSync(join(cwd, 'board.json'), JSON.stringify(board));
  writeFileSync(join(cwd, 'as-devices.js'), AS_DEVICES);
  const { buses, clock } = new SimulatedHardware({ world: 'bench' });
  const transfer: typeof buses.main.transfer = async (...args) => {
    await clock.advance(10);
    return buses.main.transfer(...args);
  };
  const rig = await serveBuses({ [BUS]: { transfer, close: () => Promise.resolve() } });
  afterTest(() => rig.close());
  const options = { cwd, env: { ...rig.env, NODE_OPTIONS: `--require ${join(cwd, 'as-devices.js')}` } };
  const flatsat = (line: string) => startFlatsat(line.split(' '), options).done;

  const run = startRun(['--board', 'board.json'], options);
  await run.flight(1);
  for (const line of [
    'read --board board.json --record log.csv',
    'check --board board.json',
    `scan --bus ${BUS}`,
    'run --board board.json --data other --port 0',
  ]) {
    const stderr = expect.stringContaining(`/dev/i2c-${BUS} is in use by another flatsat command`);
    expect([line, await flatsat(line)]).toEqual([line, { code: 1, stdout: '', stderr }]);
  }
  expect(existsSync(join(cwd, 'log.csv'))).toBe(false);
  expect(await flatsat('read --sim --board board.json')).toMatchObject({ code: 0 });
  expect(await flatsat('safe --board board.json')).toMatchObject({
    stdout: expect.stringMatching(/^coilX/),
    stderr: expect.stringContaining('may turn them on again'),
  });

  await run.stop('SIGKILL');
  expect(await flatsat(`scan --bus ${BUS}`)).toMatchObject({ code: 0 });
  expect(await flatsat('safe --board board.json')).toMatchObject({ code: 0, stderr: '' });
});
