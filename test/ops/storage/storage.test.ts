import { readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { diskFolder, memoryFolder, Storage } from '../../../src/ops/storage';
import { VirtualClock } from '../../../src/sim/virtual-clock';
import { appendRows, hex, LOGGER, numbers, openWatched, rowOf, soundRows } from './rows';
import { temporaryFolders, TestDisk } from './test-disk';

const newPath = temporaryFolders();

describe.each([
  ['on disk', () => diskFolder(newPath())],
  ['in memory', memoryFolder],
])('%s', (_, makeFolder) => {
  test('a circular channel keeps its newest rows, layout and count through laps and a restart', async () => {
    const folder = makeFolder();
    const first = await Storage.open(folder);
    const claim = await first.claim(1, { ...LOGGER, maxRows: 100 });
    expect(await appendRows(claim, 0, 1500)).toEqual(numbers(0, 1500));
    await first.close();

    const { storage, damage } = await openWatched(folder);
    expect(storage.status(1)).toMatchObject({ numRows: 100, absoluteRows: 1500, isFull: true, owner: null });
    expect(await (await storage.claim(1, LOGGER)).append(rowOf(1500))).toBe(1500);
    expect(await soundRows(storage)).toEqual(numbers(1401, 1501));
    expect(await soundRows(storage, 1, [2, 3])).toEqual([1403, 1404]);
    expect((await storage.read(1)).layout).toBe('test/1');
    expect(damage).toEqual([]);
    await storage.close();
  });

  test('a second opening is refused until the first is closed', async () => {
    const folder = makeFolder();
    const storage = await Storage.open(folder);
    await expect(Storage.open(folder)).rejects.toMatchObject({ kind: 'locked' });
    await storage.close();
    await expect(storage.wipe(1)).rejects.toMatchObject({ kind: 'closed' });
    await (await Storage.open(folder)).close();
  });
});

test('the lock holds by any path to the folder, and for that folder only', async () => {
  const path = newPath();
  const alias = join(newPath(), 'alias');
  symlinkSync(path, alias, 'junction');
  const storages = [await Storage.open(diskFolder(path)), await Storage.open(diskFolder(newPath()))];
  await expect(Storage.open(diskFolder(alias))).rejects.toThrow(/alias is in use/);
  await Promise.all(storages.map((storage) => storage.close()));
});

test('a path that cannot be a folder is refused by name', async () => {
  await expect(Storage.open(diskFolder(__filename))).rejects.toThrow(
    /cannot open the storage in .*storage.test.ts/,
  );
});

test('opening, claiming and wiping make no channel files', async () => {
  const path = join(newPath(), 'data');
  const storage = await Storage.open(diskFolder(path));
  await storage.claim(1, LOGGER);
  await storage.wipe(2);
  await storage.close();
  expect(readdirSync(path).filter((name) => name !== 'lock')).toEqual([]);
});

test('no virtual time passes during real I/O', async () => {
  const clock = new VirtualClock();
  void clock.sleep(1);
  const work = async () => {
    const storage = await Storage.open(
      diskFolder(newPath(), { sync: false, aroundIo: (io) => clock.hold(io) }),
    );
    await appendRows(await storage.claim(1, LOGGER), 0, 3);
    const rows = await soundRows(storage);
    await storage.close();
    return [rows, clock.now()];
  };
  expect(await clock.run(work())).toEqual([[0, 1, 2], 0]);
});

test('an uplink takes 65,535 rows and no more, in slices of 64 KiB at most', async () => {
  const disk = new TestDisk();
  const storage = await Storage.open(disk);
  await storage.reformat([{ channelId: 1, rowLength: 1 }]);
  await expect(storage.uplink(1, new Uint8Array(65_536))).rejects.toMatchObject({ kind: 'channel-full' });
  await storage.uplink(1, new Uint8Array(65_535));
  expect(storage.status(1)).toMatchObject({ numRows: 65_535, isFull: true });
  expect(disk.counts.largestTransfer).toBeLessThanOrEqual(65_536);
});

test('a linear channel takes rows until it is full, and refuses the next', async () => {
  const storage = await Storage.open(memoryFolder());
  const claim = await storage.claim(1, { ...LOGGER, isCircular: false, maxRows: 3 });
  await appendRows(claim, 0, 2);
  expect(storage.status(1).isFull).toBe(false);
  expect(await Promise.allSettled([claim.append(rowOf(2)), claim.append(rowOf(3))])).toMatchObject([
    { value: 2 },
    { reason: { kind: 'channel-full' } },
  ]);
  expect([await soundRows(storage), storage.status(1).isFull]).toEqual([[0, 1, 2], true]);
});

test('an append to a wrapped channel is one small write and one sync, which concurrent appends share', async () => {
  const disk = new TestDisk();
  const claim = await (await Storage.open(disk)).claim(1, { ...LOGGER, maxRows: 1000 });
  await appendRows(claim, 0, 2000);
  for (const count of [1, 200]) {
    Object.assign(disk.counts, { writes: 0, syncs: 0, bytesWritten: 0, bytesRead: 0 });
    await appendRows(claim, 0, count);
    expect(disk.counts).toMatchObject({ writes: 1, syncs: 1, bytesWritten: 16 * count, bytesRead: 0 });
  }
});

test('operations take effect in the order called, and closing finishes them', async () => {
  const disk = new TestDisk();
  const storage = await Storage.open(disk);
  const claim = await storage.claim(1, LOGGER);
  const reused = rowOf(1);
  const work = [claim.append(rowOf(0)), storage.wipe(1), claim.append(reused), storage.close()];
  reused.fill(0);
  await expect(claim.append(rowOf(2))).rejects.toMatchObject({ kind: 'closed' });
  await Promise.all(work);
  expect(disk.counts.openFiles).toBe(0);
  expect(await soundRows(await Storage.open(disk))).toEqual([1]);
});

test('rows waiting for a stalled disk are bounded', async () => {
  const claim = await (
    await Storage.open(memoryFolder())
  ).claim(1, { ...LOGGER, rowLength: 32_768, maxRows: 1 });
  const row = new Uint8Array(32_768);
  const results = await Promise.allSettled(numbers(0, 513).map(() => claim.append(row)));
  expect(results.slice(511)).toMatchObject([{ value: 511 }, { reason: { kind: 'busy' } }]);
  expect(await claim.append(row)).toBe(512);
});

test('a claim is exclusive, and never mixes or erases rows', async () => {
  const storage = await Storage.open(memoryFolder());
  const claim = await storage.claim(1, LOGGER);
  await expect(storage.claim(1, LOGGER)).rejects.toThrow('channel 1 is claimed by TestLogger');
  await expect(claim.append(rowOf(0, 5))).rejects.toThrow('rows of 4 bytes, not 5');
  await Promise.all([claim.append(rowOf(0)), claim.release()]);
  await expect(claim.append(rowOf(1))).rejects.toMatchObject({ kind: 'closed' });
  for (const other of [{ layout: 'test/2' }, { rowLength: 5 }]) {
    await expect(storage.claim(1, { ...LOGGER, ...other })).rejects.toThrow(/holds 1 row.* of test\/1/);
  }
  await storage.wipe(1);
  await appendRows(await storage.claim(1, { ...LOGGER, rowLength: 5, layout: 'test/2' }), 1, 2, 5);
  await claim.release();
  expect(storage.status(1)).toMatchObject({ owner: 'TestLogger', layout: 'test/2', absoluteRows: 2 });
  expect(await soundRows(storage)).toEqual([1]);
});

test.each([
  [0, {}, /channel ID/],
  [89, {}, /channel ID/],
  [1, { rowLength: 0 }, /rowLength/],
  [1, { maxRows: 65_536 }, /maxRows/],
  [1, { layout: 'x'.repeat(41) }, /layout/],
  [1, { layout: 'µT' }, /layout/],
  [1, { layout: '' }, /layout/],
])('a claim on channel %d with %j is refused', async (channelId, options, message) => {
  const storage = await Storage.open(memoryFolder());
  await expect(storage.claim(channelId, { ...LOGGER, ...options })).rejects.toThrow(message);
});

test('an uplink of any length comes back the same after a restart', async () => {
  const check = async (content, rowLength) => {
    const disk = new TestDisk();
    const storage = await Storage.open(disk);
    await storage.reformat([{ channelId: 88, rowLength }]);
    await storage.uplink(88, content);
    const { bytes, rowNumbers } = await (await Storage.open(disk.after('power cut'))).read(88);
    expect(hex(bytes)).toBe(hex(content));
    expect(rowNumbers).toHaveLength(Math.ceil(content.length / rowLength));
  };
  const contents = fc.uint8Array({ maxLength: 1200, size: 'max' });
  await fc.assert(fc.asyncProperty(contents, fc.constantFrom(1, 2, 7, 256, 65_535), check), {
    seed: 1,
    numRuns: 40,
  });
});

describe('a full disk', () => {
  test('refuses rows, which never turn up later, and takes more once there is room', async () => {
    const disk = new TestDisk();
    const storage = await Storage.open(disk);
    const claim = await storage.claim(1, LOGGER);
    await appendRows(claim, 0, 3);
    disk.capacityBytes = disk.usedBytes + 40;
    await expect(appendRows(claim, 3, 9)).rejects.toMatchObject({ kind: 'disk-full' });
    const rebooted = await openWatched(disk.after());
    expect([await soundRows(rebooted.storage), rebooted.damage]).toEqual([[0, 1, 2], []]);
    disk.capacityBytes = Infinity;
    await appendRows(claim, 3, 5);
    expect(await soundRows(storage)).toEqual(numbers(0, 5));
  });

  test('refuses an uplink or a reformat whole, but still opens, reads and wipes', async () => {
    const disk = new TestDisk();
    const first = await Storage.open(disk);
    await first.uplink(1, rowOf(0, 256));
    await first.uplink(2, new Uint8Array(5000));
    // Room for one new header, but not for two.
    disk.capacityBytes = disk.usedBytes + 100;
    await expect(first.uplink(1, new Uint8Array(300))).rejects.toThrow(
      'cannot uplink to channel 1: the disk is full',
    );
    const both = [1, 2].map((channelId) => ({ channelId, rowLength: 8 }));
    await expect(first.reformat(both)).rejects.toMatchObject({ kind: 'disk-full' });
    disk.capacityBytes -= 100;
    expect(disk.usedBytes).toBe(disk.capacityBytes);
    await first.close();

    const storage = await Storage.open(disk);
    expect(await soundRows(storage)).toEqual([0]);
    await storage.wipe(2);
    await storage.uplink(3, new Uint8Array(1000));
    expect([2, 3].map((id) => storage.status(id).numRows)).toEqual([0, 4]);
  });
});

test.each([3, 600])(
  'rows refused at a failed sync after %d rows are gone, even if tidying up fails',
  async (count) => {
    const disk = new TestDisk();
    const claim = await (await Storage.open(disk)).claim(1, { ...LOGGER, maxRows: 5 });
    await appendRows(claim, 0, count);
    let hasFailed = false;
    disk.fails = (operation) => (hasFailed ||= operation === 'sync');
    await expect(appendRows(claim, count, count + 4)).rejects.toMatchObject({ kind: 'io' });
    disk.fails = () => false;
    await claim.append(rowOf(count));
    const { storage, damage } = await openWatched(disk.after());
    expect([await soundRows(storage), damage]).toEqual([numbers(0, count + 1).slice(-5), []]);
  },
);
