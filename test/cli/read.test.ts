import { spawnSync } from 'node:child_process';
import { closeSync, existsSync, mkdtempSync, openSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { ROOT, startFlatsat } from '../support/linux-board';

const cwd = mkdtempSync(join(tmpdir(), 'flatsat-read-'));
const flatsat = (line: string) => startFlatsat(line.split(' '), { cwd }).done;
afterAll(() => rmSync(cwd, { recursive: true }));

test('a recording marks missing and saturated readings, keeps names as text, and is never overwritten', async () => {
  const board = { buses: { main: { i2c: 1 } }, devices: { '=mag': { chip: 'lis2mdl', bus: 'main' } } };
  writeFileSync(join(cwd, 'board.json'), JSON.stringify(board));
  const command = 'read --sim --board board.json --count 3 --period 1 --record log.csv';
  const { stdout } = await flatsat(`${command} --fault =mag:saturate@0.5+1 =mag:unplug@2`);
  expect(stdout).toMatch(/=mag +lis2mdl +Initialized +field .* µT \(saturated\)/);
  const recorded = readFileSync(join(cwd, 'log.csv'), 'utf8');
  const rows = parse(recorded, { columns: true }).map((row) => [
    row.time_s,
    row["'=mag.status"],
    row["'=mag.field_x_uT"],
  ]);
  expect(rows).toEqual([
    ['0', 'Initialized', expect.stringMatching(/^-?\d/)],
    ['1', 'field saturated', ''],
    ['2', expect.any(String), ''],
  ]);
  expect(await flatsat(command)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('exists already'),
  });
  expect(readFileSync(join(cwd, 'log.csv'), 'utf8')).toBe(recorded);
});

test.each([
  ['read', 2, /give --board FILE, or --sim/],
  ['read --sim --fault imu:unplugg', 2, /Did you mean unplug/],
  ['read --board none.yaml', 1, /^flatsat: none.yaml: no such file\n$/],
])('flatsat %s exits %d with the cause and no stack trace', async (line, code, message) => {
  const result = await flatsat(line);
  expect(result).toEqual({ code, stdout: '', stderr: expect.stringMatching(message) });
  expect(result.stderr).not.toMatch(/^\s+at /m);
});

(existsSync('/dev/full') ? test : test.skip)(
  'output that cannot be written is a failure, with its cause',
  () => {
    const full = openSync('/dev/full', 'w');
    const { status, stderr } = spawnSync(
      process.execPath,
      [join(ROOT, 'bin', 'flatsat.js'), 'read', '--sim'],
      {
        stdio: ['ignore', full, 'pipe'],
        encoding: 'utf8',
      },
    );
    closeSync(full);
    expect([status, stderr]).toEqual([1, 'flatsat: cannot write standard output: the disk is full\n']);
  },
);
