// The bytes of a channel file: a header, then a ring of equal slots. docs/storage.md has the tables.
import { crc32 } from 'node:zlib';
import { type ChannelFormat, MAX_LAYOUT_LENGTH } from './channel-format';

/** The version of the file format that this release writes. */
export const FILE_VERSION = 1;
/** The header's length. It, the magic, the version and the checksum keep their places in every version. */
export const HEADER_BYTES = 64;
/** What a slot holds beside its row: the row's number and length, and a checksum. */
export const SLOT_OVERHEAD_BYTES = 12;

const MAGIC = 'FSCHAN';
const HEADER_AT = { version: 6, rowLength: 8, maxRows: 10, isCircular: 12, baseRow: 14, layout: 20 };
const SLOT_AT = { length: 6, row: 8 };
const ROW_NUMBER_BYTES = 6;
const CHECKSUM_BYTES = 4;
const SLICE_BYTES = 65_536;
const MAX_SLICE_ROWS = 512;

/** What a channel file says about itself. */
export interface Header extends ChannelFormat {
  /** The number of the first row written to this file. Rows are numbered over the channel's whole life. */
  readonly baseRow: number;
}

/** Slots that follow one another in the file, few enough to handle without holding up the control loop. */
export interface Slice {
  /** The number of the row in the first slot. */
  firstRow: number;
  /** How many slots. */
  rowCount: number;
  /** Where they start in the file. */
  position: number;
}

/** Where each row of a channel lies in its file. */
export class Ring {
  /** The length of a slot. */
  readonly slotBytes: number;
  /** The most rows in one slice, and in one commit. */
  readonly sliceRows: number;
  /** A commit's worth more than the channel holds, so that a torn write hits only rows already dropped. */
  readonly slotCount: number;

  constructor(
    /** The file's header. */
    readonly header: Header,
  ) {
    this.slotBytes = header.rowLength + SLOT_OVERHEAD_BYTES;
    this.sliceRows = Math.max(1, Math.min(MAX_SLICE_ROWS, Math.floor(SLICE_BYTES / this.slotBytes)));
    this.slotCount = header.maxRows + this.sliceRows;
  }

  /** The slot of a row. */
  slotOf(row: number): number {
    return (row - this.header.baseRow) % this.slotCount;
  }

  /** Where a row's slot starts. */
  positionOf(row: number): number {
    return HEADER_BYTES + this.slotOf(row) * this.slotBytes;
  }

  /** The oldest row still held when `nextRow` is the next to be written. */
  oldestRow(nextRow: number): number {
    return Math.max(this.header.baseRow, nextRow - this.header.maxRows);
  }

  /** Splits the rows from `firstRow` up to but not including `endRow`. */
  *slices(firstRow: number, endRow: number): Generator<Slice> {
    while (firstRow < endRow) {
      const rowCount = Math.min(endRow - firstRow, this.sliceRows, this.slotCount - this.slotOf(firstRow));
      yield { firstRow, rowCount, position: this.positionOf(firstRow) };
      firstRow += rowCount;
    }
  }

  /** The bytes of a slice, given the content of each row by its number. */
  encode({ firstRow, rowCount }: Slice, contentOf: (row: number) => Uint8Array): Buffer {
    const bytes = Buffer.allocUnsafe(rowCount * this.slotBytes).fill(0);
    for (let index = 0; index < rowCount; index++) {
      const slot = this.slotIn(bytes, index);
      const content = contentOf(firstRow + index);
      slot.writeUIntBE(firstRow + index, 0, ROW_NUMBER_BYTES);
      slot.writeUInt16BE(content.length, SLOT_AT.length);
      slot.set(content, SLOT_AT.row);
      seal(slot);
    }
    return bytes;
  }

  /** One slot out of the bytes of a slice. */
  slotIn(slice: Buffer, index: number): Buffer {
    return slice.subarray(index * this.slotBytes, (index + 1) * this.slotBytes);
  }
}

/** The number of the row in a slot, or null if the slot fails its checksum. */
export function rowNumberIn(slot: Buffer): number | null {
  return isSealed(slot) ? slot.readUIntBE(0, ROW_NUMBER_BYTES) : null;
}

/** The row length stated by a slot that starts at `offset`. */
export function statedLength(bytes: Buffer, offset = 0): number {
  return bytes.readUInt16BE(offset + SLOT_AT.length);
}

/** Copies the row out of a sound slot, and gives its length. */
export function copyRow(slot: Buffer, target: Uint8Array, offset: number): number {
  return slot.copy(target, offset, SLOT_AT.row, SLOT_AT.row + statedLength(slot));
}

/** The bytes of a header. */
export function encodeHeader(header: Header): Buffer {
  const bytes = Buffer.alloc(HEADER_BYTES);
  bytes.write(MAGIC, 'latin1');
  bytes.writeUInt16BE(FILE_VERSION, HEADER_AT.version);
  bytes.writeUInt16BE(header.rowLength, HEADER_AT.rowLength);
  bytes.writeUInt16BE(header.maxRows, HEADER_AT.maxRows);
  bytes.writeUInt8(Number(header.isCircular), HEADER_AT.isCircular);
  bytes.writeUIntBE(header.baseRow, HEADER_AT.baseRow, ROW_NUMBER_BYTES);
  bytes.write(header.layout, HEADER_AT.layout, MAX_LAYOUT_LENGTH, 'latin1');
  seal(bytes);
  return bytes;
}

/** Reads a header. The checksum comes first, so that a damaged version is not taken for a newer one. */
export function decodeHeader(bytes: Buffer): Header | 'damaged' | 'newer' {
  if (bytes.length !== HEADER_BYTES || !isSealed(bytes)) return 'damaged';
  if (bytes.toString('latin1', 0, MAGIC.length) !== MAGIC) return 'damaged';
  if (bytes.readUInt16BE(HEADER_AT.version) > FILE_VERSION) return 'newer';
  return {
    rowLength: bytes.readUInt16BE(HEADER_AT.rowLength),
    maxRows: bytes.readUInt16BE(HEADER_AT.maxRows),
    isCircular: bytes.readUInt8(HEADER_AT.isCircular) === 1,
    layout: bytes
      .toString('latin1', HEADER_AT.layout, HEADER_AT.layout + MAX_LAYOUT_LENGTH)
      .replace(/\0+$/, ''),
    baseRow: bytes.readUIntBE(HEADER_AT.baseRow, ROW_NUMBER_BYTES),
  };
}

function seal(block: Buffer): void {
  block.writeUInt32BE(crc32(block.subarray(0, -CHECKSUM_BYTES)), block.length - CHECKSUM_BYTES);
}

function isSealed(block: Buffer): boolean {
  return crc32(block.subarray(0, -CHECKSUM_BYTES)) === block.readUInt32BE(block.length - CHECKSUM_BYTES);
}
