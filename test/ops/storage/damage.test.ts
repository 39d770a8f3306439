import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { DurableRecord, Storage } from '../../../src/ops/storage';
import { appendRows, LOGGER, numbers, openWatched, rowOf, soundRows } from './rows';
import { TestDisk } from './test-disk';

const FILE = 'channel-01.rows';
const CATALOGUE = 'channels.catalogue';
// A 64-byte header, and 12 bytes beside each 4-byte row.
const positionOf = (slot) => 64 + 16 * slot;

async function logged(count: number, options = {}) {
  const disk = new TestDisk();
  const storage = await Storage.open(disk);
  await appendRows(await storage.claim(1, { ...LOGGER, ...options }), 0, count);
  const killed = disk.after();
  await storage.close();
  return { closed: disk, killed };
}

test('a folder of version 1 opens', async () => {
  const disk = new TestDisk();
  const fixture = join(__dirname, 'fixtures/storage-v1');
  for (const name of readdirSync(fixture)) disk.put(name, readFileSync(join(fixture, name)));
  const { storage, damage } = await openWatched(disk);
  expect(await soundRows(storage)).toEqual([524, 525, 526]);
  expect(storage.status(1)).toMatchObject({ layout: 'test/1', isCircular: true, absoluteRows: 527 });
  expect(Buffer.from((await storage.read(12)).bytes).toString()).toBe('flatsat');
  expect(damage).toEqual([]);
});

test.each(['closed', 'killed'])(
  'a flipped bit anywhere costs its own row at most, and is reported (%s)',
  async (stop) => {
    const start = (await logged(4))[stop];
    for (let offset = 0; offset < positionOf(4); offset++) {
      const disk = start.after();
      disk.bytes(FILE)[offset] ^= 1 << (offset % 8);
      const hitRow = Math.floor((offset - 64) / 16);
      const { storage, damage } = await openWatched(disk);
      expect(await soundRows(storage)).toEqual([0, 1, 2, 3].filter((row) => row !== hitRow));
      expect(storage.status(1).layout).toBe('test/1');
      // After a kill, damage to the very last row looks just like a cut write.
      const kind = stop === 'killed' && hitRow === 3 ? 'torn' : 'corrupt';
      expect(damage).toMatchObject([{ kind, channelId: 1, rowCount: hitRow < 0 ? 0 : 1 }]);
      if (kind === 'torn' || hitRow < 0) expect((await openWatched(disk.after())).damage).toEqual([]);
    }
  },
);

test('a file cut short at any length keeps its whole rows and its count', async () => {
  const { closed } = await logged(4);
  for (let length = 0; length < positionOf(4); length++) {
    const disk = closed.after();
    disk.put(FILE, disk.bytes(FILE).subarray(0, length));
    const whole = Math.max(0, Math.floor((length - 64) / 16));
    const { storage, damage } = await openWatched(disk);
    await appendRows(await storage.claim(1, LOGGER), 4, 5);
    expect(await soundRows(storage)).toEqual([...numbers(0, whole), 4]);
    expect(damage.at(-1)).toMatchObject({ kind: 'corrupt', rowCount: 4 - whole });
  }
});

test('row indices skip damaged rows, which a circular channel drops in their turn', async () => {
  const { closed } = await logged(6, { maxRows: 6 });
  closed.bytes(FILE).fill(0xff, positionOf(1), positionOf(3));
  const storage = await Storage.open(closed);
  expect(storage.status(1)).toMatchObject({ numRows: 4, damagedRows: 2 });
  expect(await soundRows(storage, 1, [0, 1])).toEqual([0, 3]);
  expect(await soundRows(storage, 1, [1, 3])).toEqual([3, 4, 5]);
  await appendRows(await storage.claim(1, LOGGER), 6, 8);
  expect(storage.status(1)).toMatchObject({ numRows: 5, damagedRows: 1 });
});

test('a sound row in the wrong slot is not returned', async () => {
  const { closed } = await logged(4);
  closed.bytes(FILE).copyWithin(positionOf(1), positionOf(3));
  expect(await soundRows(await Storage.open(closed))).toEqual([0, 2, 3]);
});

test('damage that comes after opening is caught on reading, and reported once', async () => {
  const { closed } = await logged(4);
  const { storage, damage } = await openWatched(closed);
  closed.bytes(FILE)[positionOf(2) + 9] ^= 1;
  expect([await soundRows(storage), await soundRows(storage)]).toEqual(Array(2).fill([0, 1, 3]));
  expect(damage).toMatchObject([{ kind: 'corrupt', channelId: 1, rowCount: 1 }]);
});

test('a page that the card cannot read costs only its rows', async () => {
  const { closed } = await logged(800);
  closed.fails = (operation, name, position, length) =>
    operation === 'read' && name === FILE && position < 8192 && position + length > 4096;
  expect(await soundRows(await Storage.open(closed))).toEqual([...numbers(0, 252), ...numbers(508, 800)]);
});

test.each([
  ['linear', 100, { isCircular: false }, numbers(28, 100)],
  ['wrapped', 700, { maxRows: 100 }, [...numbers(600, 612), ...numbers(640, 700)]],
])(
  'a %s channel survives the loss of its first sector and the catalogue together',
  async (_, count, options, kept) => {
    const { closed } = await logged(count, options);
    closed.bytes(FILE).fill(0xa5, 0, 512);
    closed.bytes(CATALOGUE).fill(0xa5);
    const { storage, damage } = await openWatched(closed);
    // The wrapped ring has 612 slots, so its first sector held rows 612 to 639.
    expect(await soundRows(storage)).toEqual(kept);
    expect(damage.map(({ channelId, rowCount }) => [channelId, rowCount])).toEqual([
      [0, 0],
      [1, 0],
      [1, 28],
    ]);
    expect(storage.status(1)).toMatchObject({ absoluteRows: count, maxRows: options.maxRows ?? 65_535 });
  },
);

test.each([4, 9])(
  'a lost header is not rebuilt from an outdated catalogue (rows of %d)',
  async (rowLength) => {
    const { closed } = await logged(4);
    const storage = await Storage.open(closed);
    closed.fails = (_, name) => name.startsWith(CATALOGUE);
    await storage.reformat([{ channelId: 1, rowLength }]);
    await storage.uplink(1, Buffer.concat([rowOf(4, rowLength), rowOf(5, rowLength)]));
    closed.bytes(FILE).fill(0, 0, 64);
    expect(await soundRows(await Storage.open(closed.after()))).toEqual([4, 5]);
  },
);

test('a catalogue of a newer version is reported and left untouched', async () => {
  const { closed } = await logged(4);
  await new DurableRecord({ folder: closed, name: CATALOGUE, version: 2, parse: (value) => value }).write(
    'new',
  );
  const before = Buffer.from(closed.bytes(CATALOGUE));
  const { storage, damage } = await openWatched(closed);
  expect(damage).toMatchObject([{ kind: 'unusable', channelId: 0 }]);
  expect(await soundRows(storage)).toEqual([0, 1, 2, 3]);
  await storage.close();
  expect(closed.bytes(CATALOGUE)).toEqual(before);
});

test('a file with nothing sound in it is set aside', async () => {
  const disk = new TestDisk();
  disk.put(FILE, rowOf(0, 999));
  const { storage, damage } = await openWatched(disk);
  expect(damage).toMatchObject([{ kind: 'corrupt', message: expect.stringContaining(`${FILE}.damaged`) }]);
  expect(disk.bytes(`${FILE}.damaged`)).toEqual(Buffer.from(rowOf(0, 999)));
  expect(await appendRows(await storage.claim(1, LOGGER), 0, 1)).toEqual([0]);
});

test('a missing file is reported once, and the channel keeps its format and count', async () => {
  const { closed } = await logged(4);
  await closed.remove(FILE);
  const { storage, damage } = await openWatched(closed);
  expect(damage).toMatchObject([{ kind: 'missing', channelId: 1, rowCount: 4 }]);
  expect(storage.status(1)).toMatchObject({ numRows: 0, absoluteRows: 4, rowLength: 4 });
  expect((await openWatched(closed.after())).damage).toEqual([]);
});

test('a file that cannot be opened stops only its own channel, until a wipe', async () => {
  const { closed } = await logged(4);
  closed.fails = (operation, name) => operation === 'open' && name === FILE;
  const { storage, damage } = await openWatched(closed);
  closed.fails = () => false;
  expect(damage).toMatchObject([{ kind: 'unusable', channelId: 1 }]);
  await expect(storage.read(1)).rejects.toThrow(`cannot open ${FILE}`);
  await storage.wipe(1);
  expect(await appendRows(await storage.claim(1, LOGGER), 4, 5)).toEqual([4]);
});

test('a file of a newer format is refused and left untouched', async () => {
  const { closed } = await logged(4);
  const bytes = closed.bytes(FILE);
  bytes.writeUInt16BE(2, 6);
  bytes.writeUInt32BE(crc32(bytes.subarray(0, 60)), 60);
  const before = Buffer.from(bytes);
  const { storage, damage } = await openWatched(closed);
  const results = await Promise.allSettled([
    storage.read(1),
    storage.wipe(1),
    storage.claim(1, LOGGER),
    storage.uplink(1, rowOf(0)),
    storage.reformat([{ channelId: 1, rowLength: 8 }]),
  ]);
  expect(results).toMatchObject(Array(5).fill({ reason: { kind: 'newer-format' } }));
  expect(damage).toMatchObject([{ kind: 'unusable', channelId: 1 }]);
  await storage.uplink(2, rowOf(0));
  await storage.close();
  expect(closed.bytes(FILE)).toEqual(before);
});
