// Works out what a channel file holds after a stop of any kind.
import { DEFAULT_FORMAT, MAX_ROW_LENGTH, MAX_ROWS } from './channel-format';
import {
  type Header,
  HEADER_BYTES,
  Ring,
  rowNumberIn,
  SLOT_OVERHEAD_BYTES,
  statedLength,
} from './file-layout';
import type { FolderFile } from './folder';

const PAGE_BYTES = 4096;
const BLANK = -1;
const BROKEN = -2;

/** The rows in a file. */
export interface Scan {
  /** The number of the next row to write. */
  nextRow: number;
  /** Rows that should be there and are not sound. */
  lostRows: Set<number>;
  /** Broken slots just past the newest row: what a cut write leaves. */
  tornCount: number;
}

/** Reads exactly `length` bytes. What the card cannot read or the file lacks is zeros, which fail any checksum. */
export async function readPadded(file: FolderFile, position: number, length: number): Promise<Buffer> {
  const bytes = Buffer.alloc(length);
  try {
    bytes.set(await file.read(position, length));
  } catch {
    // One bad page fails the whole read, so each is tried alone.
    for (let done = 0; done < length;) {
      const part = Math.min(length - done, PAGE_BYTES - ((position + done) % PAGE_BYTES));
      bytes.set(await file.read(position + done, part).catch(() => []), done);
      done += part;
    }
  }
  return bytes;
}

/** Checks every row of a file. `knownNextRow` is a count of rows known to have been acknowledged. */
export async function scanFile(file: FolderFile, ring: Ring, knownNextRow: number): Promise<Scan> {
  const { baseRow } = ring.header;
  const found = await readRowNumbers(file, ring);
  const nextRow = found.reduce(
    (next, row, slot) => (row >= next && ring.slotOf(row) === slot ? row + 1 : next),
    Math.max(baseRow, knownNextRow),
  );
  const oldestRow = ring.oldestRow(nextRow);
  const lostRows = new Set<number>();
  for (let row = oldestRow; row < nextRow; row++) if (found[ring.slotOf(row)] !== row) lostRows.add(row);

  const freeSlots = ring.slotCount - (nextRow - oldestRow);
  let tornCount = 0;
  while (tornCount < freeSlots && found[ring.slotOf(nextRow + tornCount)] === BROKEN) tornCount++;
  return { nextRow, lostRows, tornCount };
}

/** Rebuilds a header from the rows alone, or gives null if none is sound. The layout tag cannot be recovered. */
export async function inferHeader(file: FolderFile): Promise<Header | null> {
  const rowLength = await findRowLength(file);
  if (rowLength === null) return null;
  const widest = new Ring({ ...DEFAULT_FORMAT, rowLength, baseRow: 0 });
  const found = await readRowNumbers(file, widest);
  // Row number less slot number is the same all through one lap of the ring, and a ring holds two laps at most.
  const lapStarts = found.map((row, slot) => (row < 0 ? -1 : row - slot)).filter((start) => start >= 0);
  if (lapStarts.length === 0) return null;
  const baseRow = lapStarts.reduce((a, b) => Math.min(a, b));
  const lapRows = lapStarts.reduce((a, b) => Math.max(a, b)) - baseRow;
  const maxRows = lapRows === 0 ? MAX_ROWS : lapRows - widest.sliceRows;
  if (maxRows < 1 || maxRows > MAX_ROWS) return null;
  return { rowLength, maxRows, isCircular: lapRows > 0 || found.length > MAX_ROWS, layout: '', baseRow };
}

/** The row number in each slot of the file, or BLANK or BROKEN. */
async function readRowNumbers(file: FolderFile, ring: Ring): Promise<Float64Array> {
  const { baseRow } = ring.header;
  const slotsInFile = Math.ceil(Math.max(0, (await file.size()) - HEADER_BYTES) / ring.slotBytes);
  const found = new Float64Array(Math.min(slotsInFile, ring.slotCount));
  for (const { firstRow, rowCount, position } of ring.slices(baseRow, baseRow + found.length)) {
    const bytes = await readPadded(file, position, rowCount * ring.slotBytes);
    for (let index = 0; index < rowCount; index++) {
      const slot = ring.slotIn(bytes, index);
      found[firstRow - baseRow + index] = rowNumberIn(slot) ?? (slot.some(Boolean) ? BROKEN : BLANK);
    }
  }
  return found;
}

/** Looks near the start of the file for a sound slot that lies where its own length says it should. */
async function findRowLength(file: FolderFile): Promise<number | null> {
  const searchedBytes = MAX_ROW_LENGTH + SLOT_OVERHEAD_BYTES;
  const bytes = await readPadded(file, HEADER_BYTES, 2 * searchedBytes);
  for (let offset = 0; offset <= searchedBytes; offset++) {
    const rowLength = statedLength(bytes, offset);
    const slotBytes = rowLength + SLOT_OVERHEAD_BYTES;
    if (rowLength === 0 || offset % slotBytes !== 0) continue;
    if (rowNumberIn(bytes.subarray(offset, offset + slotBytes)) !== null) return rowLength;
  }
  return null;
}
