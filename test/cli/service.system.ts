import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, startFlatsat } from '../support/linux-board';

const UNIT = join(ROOT, 'systemd', 'flatsat.service');
const withSystemd = spawnSync('systemd-analyze', ['--version']).status === 0 ? test : test.skip;

withSystemd('systemd finds nothing wrong with the unit', () => {
  const { status, stderr } = spawnSync('systemd-analyze', ['verify', UNIT], { encoding: 'utf8' });
  // It only warns of an unknown key, and it also reports on the machine's own units.
  expect([status, stderr]).toEqual([0, expect.not.stringContaining('flatsat.service')]);
});

test("the unit's commands get as far as reading the board file", async () => {
  const lines = [...readFileSync(UNIT, 'utf8').matchAll(/^Exec\w+=\S+ flatsat (.*)/gm)].map(
    ([, line]) => line,
  );
  expect(lines.map((line) => line.split(' ')[0])).toEqual(['run', 'safe']);
  for (const line of lines) {
    const words = line.replace('/etc/flatsat/board.yaml', 'missing.yaml').split(' ');
    expect(await startFlatsat(words).done).toMatchObject({
      code: 1,
      stderr: 'flatsat: missing.yaml: no such file\n',
    });
  }
});
