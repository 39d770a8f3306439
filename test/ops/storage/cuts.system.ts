// Each operation is cut after every byte it writes and at every other step, and the disk is then opened again.
import { Storage } from '../../../src/ops/storage';
import { appendRows, hex, LOGGER, numbers, openWatched, rowOf, soundRows } from './rows';
import { AFTERMATHS, TestDisk } from './test-disk';

async function diskWithRows(count: number, options = {}) {
  const disk = new TestDisk();
  const storage = await Storage.open(disk);
  await appendRows(await storage.claim(1, { ...LOGGER, ...options }), 0, count);
  await storage.close();
  return disk;
}

/** Runs `operation` with ever more steps allowed, and hands each new aftermath to `check`. Gives the number of cuts. */
async function cutEverywhere(start: TestDisk, settings, operation, check) {
  const checked = new Set<string>();
  for (let steps = 0; ; steps++) {
    const disk = start.after();
    const storage = await Storage.open(disk);
    Object.assign(disk, settings, { stepsLeft: steps });
    const progress = { acknowledged: 0 };
    await operation(storage, progress).catch((error) => {
      if (!disk.wasCut) throw error;
    });
    for (const left of AFTERMATHS.map((aftermath) => disk.after(aftermath))) {
      const state = progress.acknowledged + left.fingerprint;
      if (!checked.has(state)) await check(left, progress.acknowledged);
      checked.add(state);
    }
    if (!disk.wasCut) return steps;
  }
}

// With 4-byte rows, a ring for 5 rows has 517 slots.
describe.each([
  ['a new channel', 0, { maxRows: 5 }],
  ['a linear channel', 2, { isCircular: false }],
  ['a circular channel as it wraps', 515, { maxRows: 5 }],
])('appends to %s', (_, before, options) => {
  test.each([false, true])('lose no acknowledged row (bytes land backwards: %s)', async (writesBackwards) => {
    const append = async (storage, progress) => {
      const claim = await storage.claim(1, { ...LOGGER, ...options });
      for (const count of [1, 3]) {
        const first = before + progress.acknowledged;
        await appendRows(claim, first, first + count);
        progress.acknowledged += count;
      }
    };
    const check = async (disk, acknowledged) => {
      const { storage, damage } = await openWatched(disk);
      const rows = await soundRows(storage);
      const end = storage.status(1).absoluteRows;
      expect(end).toBeGreaterThanOrEqual(before + acknowledged);
      const due = numbers(Math.max(0, end - (options.maxRows ?? Infinity)), before + acknowledged);
      expect(rows.slice(0, due.length)).toEqual(due);
      // Only bytes that land out of order can leave a hole, among rows never acknowledged.
      if (!writesBackwards) expect(damage.filter(({ kind }) => kind !== 'torn')).toEqual([]);

      await (await storage.claim(1, { ...LOGGER, ...options })).append(rowOf(end));
      expect((await soundRows(storage)).at(-1)).toBe(end);
    };
    const cutCount = await cutEverywhere(
      await diskWithRows(before, options),
      { writesBackwards },
      append,
      check,
    );
    expect(cutCount).toBeGreaterThan(4 * 16);
  });
});

const OLD = { content: hex(Buffer.concat([rowOf(0), rowOf(1), rowOf(2)])), rowLength: 4, absoluteRows: 3 };

test.each([
  ['a wipe', (storage) => storage.wipe(1), {}, { content: '' }],
  ['a wipe on a full disk', (storage) => storage.wipe(1), { capacityBytes: 0 }, { content: '' }],
  [
    'a reformat',
    (storage) => storage.reformat([{ channelId: 1, rowLength: 9 }]),
    {},
    { content: '', rowLength: 9 },
  ],
  [
    'an uplink',
    (storage) => storage.uplink(1, Buffer.from('0102030405', 'hex')),
    {},
    { content: '0102030405', absoluteRows: 5 },
  ],
])('%s happens whole or not at all', async (_, change, settings, difference) => {
  const changed = { ...OLD, ...difference };
  const operation = async (storage, progress) => {
    await change(storage);
    progress.acknowledged = 1;
  };
  const check = async (disk, acknowledged) => {
    const { storage, damage } = await openWatched(disk);
    const { rowLength, absoluteRows } = storage.status(1);
    const state = { content: hex((await storage.read(1)).bytes), rowLength, absoluteRows };
    expect(acknowledged ? [changed] : [OLD, changed]).toContainEqual(state);
    expect(damage.filter(({ rowCount }) => rowCount > 0)).toEqual([]);
    expect((await disk.list()).sort()).toEqual(['channel-01.rows', 'channels.catalogue']);
  };
  expect(await cutEverywhere(await diskWithRows(3), settings, operation, check)).toBeGreaterThan(64);
});

test('a cut during the repairs at boot loses nothing more', async () => {
  const start = await diskWithRows(3);
  start.put(
    'channel-01.rows',
    Buffer.concat([start.bytes('channel-01.rows').fill(0, 0, 64), Buffer.from('torn')]),
  );
  for (let steps = 0, wasCut = true; wasCut; steps++) {
    const disk = start.after();
    disk.stepsLeft = steps;
    expect(await soundRows(await Storage.open(disk))).toEqual([0, 1, 2]);
    expect(await soundRows(await Storage.open(disk.after()))).toEqual([0, 1, 2]);
    wasCut = disk.wasCut;
  }
});
