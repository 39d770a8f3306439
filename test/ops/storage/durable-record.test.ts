import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { diskFolder } from '../../../src/ops/storage/disk-folder';
import { DurableRecord } from '../../../src/ops/storage/durable-record';
import { memoryFolder } from '../../../src/ops/storage/memory-folder';
import { AFTERMATHS, temporaryFolders, TestDisk } from './test-disk';

const newPath = temporaryFolders();
const sample = readFileSync(join(__dirname, 'fixtures/record-v1.rec'));
const parse = (value) => (typeof value?.boots === 'number' ? value : undefined);
const record = (folder, version = 1) => new DurableRecord({ folder, name: 'boots', version, parse });
const ok = (boots) => ({ status: 'ok', value: { boots } });

function diskWithSample() {
  const disk = new TestDisk();
  disk.put('boots', sample);
  return disk;
}

test.each([
  ['on disk', () => diskFolder(join(newPath(), 'not/yet/made'))],
  ['in memory', memoryFolder],
])('keeps the last of many writes %s', async (_, makeFolder) => {
  const folder = makeFolder();
  const writer = record(folder);
  expect(await writer.read()).toEqual({ status: 'missing' });
  await Promise.all([1, 2, 3].map((boots) => writer.write({ boots })));
  expect(await record(folder).read()).toEqual(ok(3));
  expect(await folder.list()).toEqual(['boots']);
});

test('a cut at any byte leaves the old value or the new, and the new once acknowledged', async () => {
  for (let steps = 0, done = false; !done; steps++) {
    const disk = diskWithSample();
    disk.stepsLeft = steps;
    const [result] = await Promise.allSettled([record(disk).write({ boots: 8 })]);
    done = result.status === 'fulfilled';
    for (const aftermath of AFTERMATHS) {
      expect(done ? [ok(8)] : [ok(7), ok(8)]).toContainEqual(await record(disk.after(aftermath)).read());
    }
  }
});

test('a flipped bit anywhere is reported as damage, which a write repairs', async () => {
  for (let offset = 0; offset < sample.length; offset++) {
    const disk = diskWithSample();
    disk.bytes('boots')[offset] ^= 2;
    expect(await record(disk).read()).toEqual({
      status: 'damaged',
      reason: expect.stringContaining('boots'),
    });
    await record(disk).write({ boots: 1 });
    expect(await record(disk).read()).toEqual(ok(1));
  }
});

test('a value of the wrong shape is damage', async () => {
  const disk = new TestDisk();
  await record(disk).write({ boots: 'many' });
  expect(await record(disk).read()).toMatchObject({ status: 'damaged' });
});

test('a full disk or an oversized value is refused, and the old value stays', async () => {
  const disk = diskWithSample();
  disk.capacityBytes = disk.usedBytes + 5;
  await expect(record(disk).write({ boots: 8 })).rejects.toMatchObject({ kind: 'disk-full' });
  await expect(record(disk).write('x'.repeat(70_000))).rejects.toMatchObject({ kind: 'bad-argument' });
  expect(await record(disk).read()).toEqual(ok(7));
  expect(await disk.list()).toEqual(['boots']);
});

test('a record of a newer version is neither read nor replaced', async () => {
  const disk = new TestDisk();
  await record(disk, 2).write({ boots: 9 });
  expect(await record(disk).read()).toMatchObject({ status: 'newer' });
  await expect(record(disk).write({ boots: 1 })).rejects.toMatchObject({ kind: 'newer-format' });
  expect(await record(disk, 2).read()).toEqual(ok(9));
});
