import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

const folder = mkdtempSync(join(tmpdir(), 'flatsat-guard-'));
afterAll(() => rmSync(folder, { recursive: true }));

/** A process that guards a plain file in place of a pin, and then runs `then`. */
function burn(name: string, ms: number, then: string) {
  const file = join(folder, name);
  writeFileSync(file, '1');
  const code = `require(process.argv[1]).guardValueFile(process.argv[2], 0, ${ms}).then((dismiss) => { ${then} })`;
  const child = spawn(process.execPath, ['-e', code, resolve('dist/src/linux/pin-guard.js'), file]);
  return { child, level: () => readFileSync(file, 'utf8').trim() };
}

test.each([
  ['blocked', 300, 'Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 50_000)'],
  ['killed', 50_000, 'process.kill(process.pid, "SIGKILL")'],
])('releases the pin of a process that is %s', async (name, ms, then) => {
  const { child, level } = burn(name, ms, then);
  for (let tries = 0; tries < 400 && level() !== '0'; tries++) await sleep(50);
  child.kill();
  expect(level()).toBe('0');
});

test('once dismissed it ends, and writes nothing', async () => {
  const { child, level } = burn('dismissed', 50_000, 'dismiss()');
  expect(await once(child, 'exit')).toEqual([0, null]);
  expect(level()).toBe('1');
});
