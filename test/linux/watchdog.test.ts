import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { openLinuxWatchdog } from '../../src/linux/watchdog';

// A plain file shows the bytes. test/kernel runs the same code on a real watchdog driver.
const folder = mkdtempSync(join(tmpdir(), 'flatsat-watchdog-'));
afterAll(() => rmSync(folder, { recursive: true }));

test.each([
  [true, /^[^V]{2}V$/],
  [false, /^[^V]{2}$/],
])('with disarm %s, the magic character is written only as asked', async (disarm, written) => {
  const path = join(folder, `disarm-${disarm}`);
  writeFileSync(path, '');
  const watchdog = await openLinuxWatchdog(path);
  await watchdog.feed();
  await watchdog.feed();
  await watchdog.close({ disarm });
  await watchdog.close({ disarm: true });
  await expect(watchdog.feed()).rejects.toThrow(/closed/);
  expect(readFileSync(path, 'utf8')).toMatch(written);
});

test('a missing watchdog is reported, not created as a file', async () => {
  const path = join(folder, 'absent');
  await expect(openLinuxWatchdog(path)).rejects.toMatchObject({
    kind: 'bus-unavailable',
    message: expect.stringMatching(/dtparam=watchdog=on/),
  });
  expect(existsSync(path)).toBe(false);
});
