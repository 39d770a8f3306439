import { Registry } from '../../../src/ops/parameters';
import { declareStorage, type Folder, memoryFolder, Storage } from '../../../src/ops/storage';
import { VirtualClock } from '../../../src/sim/virtual-clock';
import { appendRows, hex, LOGGER, numbers, rowOf } from './rows';
import { TestDisk } from './test-disk';

const CONTENT = 'core.Storage.channelContent';

async function boot(folder: Folder = memoryFolder()) {
  const storage = await Storage.open(folder);
  const ops = new Registry(new VirtualClock());
  declareStorage(ops, storage);
  const get = async (name, channelId) => (await ops.get(`core.Storage.${name}`, [channelId, channelId]))[0];
  return { storage, ops, get };
}

test('the steps of EIR-OPS-013: find a free channel, format it, uplink, count and wipe', async () => {
  const { storage, ops, get } = await boot();
  await storage.claim(1, LOGGER);
  expect(await ops.get('core.Storage.isClaimed', [1, 88])).toEqual([1, ...Array(87).fill(0)]);
  expect(await ops.query(CONTENT, 12)).toBe(0);
  await ops.set('core.Storage.rowLength', [2], [12, 12]);
  expect(await get('rowLength', 12)).toBe(2);
  await ops.uplink(12, Buffer.from('0102030405', 'hex'));
  expect([await ops.query(CONTENT, 12), await get('numRows', 12), await get('isFull', 12)]).toEqual([
    3, 3, 0,
  ]);
  expect(hex(await ops.downlink(12, [1, 2]))).toBe('030405');
  await ops.invoke('core.Storage.wipe', 12);
  expect([await ops.query(CONTENT, 12), (await ops.downlink(12)).length]).toEqual([0, 0]);
});

test('a new craft takes an image of several megabytes and gives it back', async () => {
  const { ops } = await boot();
  const image = Buffer.alloc(3_000_001, rowOf(0, 251));
  await ops.uplink(12, image);
  expect(image.equals(await ops.downlink(12))).toBe(true);
});

test('a claimed channel shows its format, and can be wiped but not uplinked to or reformatted', async () => {
  const { storage, ops, get } = await boot();
  await appendRows(await storage.claim(2, { ...LOGGER, maxRows: 3 }), 0, 3);
  await ops.uplink(1, rowOf(0));
  const refusal = { name: 'NackError', code: 'not-allowed', message: expect.stringContaining('TestLogger') };
  await expect(ops.uplink(2, rowOf(0))).rejects.toMatchObject(refusal);
  await expect(ops.set('core.Storage.rowLength', [8, 8], [1, 2])).rejects.toMatchObject(refusal);
  expect(await ops.get('core.Storage.numRows', [1, 2])).toEqual([1, 3]);
  expect(await ops.get('core.Storage.rowLength', [1, 2])).toEqual([256, 4]);
  expect([await get('isFull', 2), await get('isCircular', 2), await get('maxRows', 2)]).toEqual([1, 1, 3]);
  expect(Buffer.from(await get('layout', 2)).toString()).toBe('test/1'.padEnd(40, '\0'));
  await ops.invoke('core.Storage.wipe', 2);
  expect([await get('numRows', 2), await get('isClaimed', 2)]).toEqual([0, 1]);
});

test('only a Set of rowLength erases rows; the format outlasts a reboot', async () => {
  const disk = new TestDisk();
  const { ops } = await boot(disk);
  await ops.uplink(5, rowOf(0));
  await expect(ops.set('core.Storage.isCircular', [1], [5, 5])).rejects.toThrow(/wipe it first/);
  await expect(ops.set('core.Storage.maxRows', [9], [5, 5])).rejects.toThrow(/wipe it first/);
  await ops.set('core.Storage.rowLength', [16], [5, 5]);
  await ops.set('core.Storage.isCircular', [1], [5, 5]);
  await ops.set('core.Storage.maxRows', [9], [5, 5]);
  const { storage } = await boot(disk.after('power cut'));
  expect(storage.status(5)).toMatchObject({ numRows: 0, rowLength: 16, isCircular: true, maxRows: 9 });
});

test.each([
  ['bad-rows', (ops) => ops.get('core.Storage.numRows', [0, 1])],
  ['bad-rows', (ops) => ops.query(CONTENT, 89)],
  ['bad-rows', (ops) => ops.downlink(1, [0, 0])],
  ['bad-value', (ops) => ops.invoke('core.Storage.wipe', 0)],
  ['bad-value', (ops) => ops.set('core.Storage.rowLength', [0], [1, 1])],
  ['bad-value', (ops) => ops.set('core.Storage.rowLength', [0xffffffff], [1, 1])],
  ['read-only', (ops) => ops.set('core.Storage.numRows', [0], [1, 1])],
  ['failed', (ops) => ops.uplink(1, rowOf(0))],
])('on a full disk, refuses with %s: %s', async (code, command) => {
  const { ops } = await boot(Object.assign(new TestDisk(), { capacityBytes: 0 }));
  await expect(command(ops)).rejects.toMatchObject({ name: 'NackError', code });
});

test("damage found at boot raises the manual's events and is counted", async () => {
  const disk = new TestDisk();
  const first = await boot(disk);
  for (const channelId of numbers(1, 5)) await first.ops.uplink(channelId, rowOf(0, 600));
  await first.storage.close();
  await disk.remove('channel-01.rows');
  disk.bytes('channel-02.rows')[100] ^= 1;
  disk.put('channel-03.rows', Buffer.concat([disk.bytes('channel-03.rows'), Buffer.from('torn')]));
  disk.fails = (operation, name) => name === 'channel-04.rows';

  const { ops, get } = await boot(disk);
  expect(ops.recentEvents()).toMatchObject([
    { id: 20, name: 'MissingChannelFile', info: 1 },
    { id: 21, name: 'CorruptChannelFile', info: 2 },
    { name: 'UnfinishedRowsDropped', info: 3 },
    { name: 'UnusableChannelFile', info: 4 },
  ]);
  expect(await ops.get('core.Storage.damageCount')).toBe(3);
  expect([await get('numRows', 2), await get('damagedRows', 2)]).toEqual([2, 1]);
  await expect(get('numRows', 4)).rejects.toMatchObject({ code: 'invalid-data' });
  await expect(ops.query(CONTENT, 4)).rejects.toMatchObject({ code: 'invalid-data' });
});
