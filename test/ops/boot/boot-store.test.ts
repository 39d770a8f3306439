import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { BootStore } from '../../../src/ops/boot/boot-store';
import { chooseImage } from '../../../src/ops/boot/choose-image';
import { decodeImage, encodeImage } from '../../../src/ops/boot/image-file';
import { AFTERMATHS, TestDisk } from '../storage/test-disk';
import { imageOf } from './images';

const fixture = (name: string) => readFileSync(join(__dirname, 'fixtures', name));

/** Boots as the launcher does. Gives the row and the version that came up, or only the row of an image with none. */
async function bootFrom(disk: TestDisk) {
  let version;
  const choice = await chooseImage(
    await BootStore.open(disk),
    async (image) => void (version = image.version),
  );
  return { ...choice, booted: version ? `${choice.current} v${version}` : `${choice.current}` };
}

/** The stock program, with version 1 ahead of it in primary2. Both are stable. */
async function diskWithTwo() {
  const disk = new TestDisk();
  const store = await BootStore.open(disk);
  await store.upload(2, imageOf(1));
  await store.setStable([true], 2);
  await store.setPriority([3], 2);
  return disk;
}

describe('the image file', () => {
  test('format 1 opens', () => {
    const { version, main, files } = decodeImage(fixture('program-v1.image'));
    expect([version, main, [...files.keys()]]).toEqual([7, 'main.cjs', ['main.cjs', 'lib/none.json']]);
    expect(Buffer.from(files.get('lib/none.json')).toString()).toBe('[]\n');
    expect(decodeImage(fixture('stock-v1.image')).main).toBeNull();
  });

  test('any flipped byte or lost tail is caught', () => {
    const good = fixture('program-v1.image');
    for (let at = 0; at < good.length; at++) {
      expect(() => decodeImage(good.map((byte, i) => (i === at ? byte ^ 0x10 : byte)))).toThrow(
        /CRC|not made by/,
      );
      expect(() => decodeImage(good.subarray(0, at))).toThrow(/CRC|not made by/);
    }
  });

  test.each([
    [7, 2, /format 2, and this release knows only 1/],
    [15, 255, /list of files/],
    [15, 3, /list of files/],
  ])('with a right CRC, byte %i = %i is still refused', (at, value, reason) => {
    const bytes = fixture('program-v1.image');
    bytes[at] = value;
    bytes.writeUInt32BE(crc32(bytes.subarray(0, -4)), bytes.length - 4);
    expect(() => decodeImage(bytes)).toThrow(reason);
  });

  test.each(['../primary1.image', 'a/../../b', '/tmp/x', '..\\x', 'C:x', 'a//b', '', '.. ', 'a\0b'])(
    'the path %j is refused',
    (path) => expect(() => decodeImage(imageOf(1, '', path))).toThrow(/outside its slot/),
  );

  test('a missing main module, or too many bytes, is refused', () => {
    expect(() => decodeImage(encodeImage({ version: 1, main: 'a.js', files: new Map() }))).toThrow(
      /not match/,
    );
    expect(() => decodeImage(imageOf(1, ' '.repeat(2 ** 20)))).toThrow(/larger than 1 MiB/);
  });
});

describe('choosing', () => {
  test('an image that is never marked stable is booted once, and then the next in line', async () => {
    const disk = await diskWithTwo();
    const boots = [await bootFrom(disk), await bootFrom(disk), await bootFrom(disk)];
    expect(boots.map(({ booted }) => booted)).toEqual(['2 v1', '1', '0']);
    expect(boots[1].fallBack).toBe('primary2 is not marked stable');
  });

  test.each([
    [[1, 1], 0],
    [[0, 0], 0],
    [[2, 2], 1],
    [[2, 0xffffffff], 2],
  ])('priorities %j boot row %i', async (priorities, row) => {
    const store = await BootStore.open(await diskWithTwo());
    await store.setPriority(priorities, 1);
    expect(store.nextImage).toBe(row);
  });

  test('a pardon gives the flag back, unless the operator has cleared it', async () => {
    const disk = await diskWithTwo();
    await bootFrom(disk);
    await (await BootStore.open(disk)).pardon(2);
    expect((await bootFrom(disk)).booted).toBe('2 v1');
    await (await BootStore.open(disk)).setStable([false], 2);
    await (await BootStore.open(disk)).pardon(2);
    expect((await bootFrom(disk)).booted).toBe('1');
  });

  test('an image that is corrupt, or cannot be unpacked, is passed over with the reason', async () => {
    const [corrupt, awkward] = [await diskWithTwo(), await diskWithTwo()];
    corrupt.bytes('primary2.image')[20] ^= 1;
    expect(await bootFrom(corrupt)).toMatchObject({
      current: 1,
      fallBack: 'primary2 is not valid: it fails its CRC',
    });
    const choice = await chooseImage(await BootStore.open(awkward), async ({ main }) => {
      if (main) throw new Error('no room');
    });
    expect(choice).toEqual({ current: 1, fallBack: 'primary2 could not be made ready: no room' });
  });

  test('record format 1 opens', async () => {
    const disk = new TestDisk();
    disk.put('record.json', fixture('record-v1.rec'));
    const { record } = await BootStore.open(disk);
    expect(record).toEqual({ stable: [true, false, false], priority: [1, 2, 3], onTrial: 2 });
  });

  test('a damaged record boots failsafe, from which the operator can mend it', async () => {
    const good = await diskWithTwo();
    for (let at = 0; at < good.bytes('record.json').length - 1; at += 3) {
      const disk = good.after();
      disk.bytes('record.json')[at] ^= 1;
      expect(await bootFrom(disk)).toMatchObject({
        current: 0,
        fallBack: expect.stringMatching(/record\.json/),
      });
      await (await BootStore.open(disk)).setStable([true], 1);
      expect((await bootFrom(disk)).booted).toBe('1');
    }
  });

  test("a lost record does not trust a user's primary1, or replace it", async () => {
    const disk = new TestDisk();
    disk.put('primary1.image', imageOf(5));
    expect((await bootFrom(disk)).booted).toBe('0');
    expect(decodeImage(disk.bytes('primary1.image')).version).toBe(5);
  });

  test('a full disk boots failsafe and refuses changes, and nothing is lost', async () => {
    const disk = await diskWithTwo();
    const before = disk.fingerprint;
    disk.capacityBytes = disk.usedBytes;
    expect(await bootFrom(disk)).toMatchObject({
      current: 0,
      fallBack: expect.stringMatching(/disk is full/),
    });
    const store = await BootStore.open(disk);
    await expect(store.setPriority([9], 1)).rejects.toThrow(/disk is full/);
    for (const spareBytes of [0, imageOf(2).length]) {
      disk.capacityBytes = disk.usedBytes + spareBytes;
      await expect(store.upload(2, imageOf(2))).rejects.toThrow(/disk is full/);
    }
    expect([disk.fingerprint, store.record.priority]).toEqual([before, [1, 2, 3]]);
    disk.capacityBytes = Infinity;
    expect((await bootFrom(disk)).booted).toBe('2 v1');
  });
});

describe('a kill or power cut at every byte and step', () => {
  const open = (disk) => BootStore.open(disk);
  // Version 2 is never marked stable, so it must never boot.
  test.each([
    ['the first start', async () => new TestDisk(), open, ['1']],
    ['an upload', diskWithTwo, async (disk) => (await open(disk)).upload(2, imageOf(2)), ['2 v1', '1']],
    [
      'a change of priority',
      diskWithTwo,
      async (disk) => (await open(disk)).setPriority([9, 4], 1),
      ['2 v1', '1'],
    ],
    [
      'a change of flags',
      diskWithTwo,
      async (disk) => (await open(disk)).setStable([false, false], 1),
      ['2 v1', '0'],
    ],
    ['a boot', diskWithTwo, bootFrom, ['2 v1', '1']],
  ])('of %s leaves the old choice or the new', async (_, makeDisk, change, outcomes) => {
    const start = await makeDisk();
    const seen = new Set();
    for (let steps = 0, wasCut = true; wasCut; steps++) {
      const disk = start.after();
      disk.stepsLeft = steps;
      await change(disk).catch(() => undefined);
      wasCut = disk.wasCut;
      for (const aftermath of AFTERMATHS) {
        const { booted, fallBack = '' } = await bootFrom(disk.after(aftermath));
        seen.add(/not valid|record/.test(fallBack) ? fallBack : booted);
        if (!wasCut) expect(booted).toBe(outcomes.at(-1));
      }
    }
    expect([...seen]).toEqual(outcomes);
  });
});
