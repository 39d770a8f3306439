import type { Damage } from '../../../src/ops/storage';
import { Storage } from '../../../src/ops/storage';

/** The numbers from `first` up to but not including `end`. */
export const numbers = (first: number, end: number) =>
  Array.from({ length: end - first }, (_, i) => first + i);

/** The content of the row with this number: no two nearby rows agree in any byte. */
export const rowOf = (number: number, length = 4) =>
  Uint8Array.from({ length }, (_, i) => (number * 7 + i * 31 + (number >> 8) + 1) & 0xff);

export const hex = (bytes: Uint8Array) => Buffer.from(bytes).toString('hex');

export const LOGGER = { owner: 'TestLogger', rowLength: 4, layout: 'test/1' };

export const appendRows = (claim, first: number, end: number, length = 4) =>
  Promise.all(numbers(first, end).map((number) => claim.append(rowOf(number, length))));

/** Opens storage, and collects all the damage it reports. */
export async function openWatched(folder) {
  const storage = await Storage.open(folder);
  const damage: Damage[] = [];
  storage.watchDamage((finding) => damage.push(finding));
  return { storage, damage };
}

/** The numbers of a channel's rows. Throws if a row's content is not that of its number. */
export async function soundRows(storage: Storage, channelId = 1, range?: [number, number]) {
  const { bytes, rowNumbers, rowLength } = await storage.read(channelId, range);
  const expected = Buffer.concat(rowNumbers.map((number) => rowOf(number, rowLength)));
  if (!expected.equals(bytes)) throw new Error(`wrong content in rows ${rowNumbers}: ${hex(bytes)}`);
  return rowNumbers;
}
