import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { Random } from '../../../src/math/random';
import { diskFolder, Storage } from '../../../src/ops/storage';
import { numbers, openWatched } from './rows';
import { temporaryFolders } from './test-disk';

const newPath = temporaryFolders();

/** Starts a writer, kills it once `meanwhile` is done, and gives its latest acknowledgement of each kind. */
async function killWriter(path: string, acknowledgementCount: number, meanwhile: () => Promise<unknown>) {
  const child = spawn(process.execPath, [join(__dirname, 'writer-process.js'), path], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const closed = once(child, 'close');
  const latest: Record<string, number> = {};
  const underWay = new Promise<void>((resolve) => {
    createInterface(child.stdout).on('line', (line) => {
      const [what, number] = line.split(' ');
      latest[what] = Number(number);
      if (--acknowledgementCount === 0) resolve();
    });
  });
  try {
    await Promise.race([underWay, closed]);
    await meanwhile();
  } finally {
    child.kill('SIGKILL');
  }
  expect(await closed).toEqual([null, 'SIGKILL']);
  return latest;
}

test('a folder is refused while another process has it, and free once that is killed', async () => {
  const path = newPath();
  await killWriter(path, 1, () =>
    expect(Storage.open(diskFolder(path))).rejects.toMatchObject({ kind: 'locked' }),
  );
  await (await Storage.open(diskFolder(path))).close();
});

test('200 kills lose no acknowledged row, and leave no torn row or half-done change', async () => {
  const path = newPath();
  const random = new Random(1);
  const acknowledged = { 1: 0, 2: 0, 3: 0, emptied: 0 };
  for (let kill = 1; kill <= 200; kill++) {
    Object.assign(acknowledged, await killWriter(path, 1 + random.below(12), () => sleep(random.below(6))));

    const { storage, damage } = await openWatched(diskFolder(path));
    expect(damage.filter(({ kind }) => kind !== 'torn')).toEqual([]);
    for (const channelId of [1, 2, 3]) {
      const end = storage.status(channelId).absoluteRows;
      expect(end).toBeGreaterThanOrEqual(acknowledged[channelId]);
      const { bytes, rowNumbers, rowLength } = await storage.read(channelId);
      const allowedCounts = {
        1: [end],
        2: [Math.min(end, 20)],
        3: end === acknowledged.emptied ? [0] : [0, 100],
      };
      expect(allowedCounts[channelId]).toContain(rowNumbers.length);
      expect(rowNumbers).toEqual(numbers(end - rowNumbers.length, end));
      const expected = Buffer.concat(rowNumbers.map((number) => Buffer.alloc(rowLength, `${number},`)));
      expect(expected.equals(bytes)).toBe(true);
    }
    await storage.close();
  }
  expect(Math.min(...Object.values(acknowledged))).toBeGreaterThan(100);
}, 600_000);
