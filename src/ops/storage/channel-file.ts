import { copyRow, encodeHeader, type Header, Ring, rowNumberIn } from './file-layout';
import { readPadded, type Scan } from './file-scan';
import { type Folder, type FolderFile, writeDraft } from './folder';

/** Rows read from a file. */
export interface RowsRead {
  /** The rows, oldest first, end to end. */
  bytes: Uint8Array;
  /** Each row's number over the channel's whole life, from 0. A gap is a damaged row. */
  rowNumbers: number[];
}

/** The name of a channel's file. */
export function channelFileName(channelId: number): string {
  return `channel-${String(channelId).padStart(2, '0')}.rows`;
}

/** The rows in one channel file. The caller runs one operation at a time. */
export class ChannelFile {
  /** Where the rows lie. */
  readonly ring: Ring;
  readonly #folder: Folder;
  readonly #name: string;
  readonly #lostRows: Set<number>;
  #nextRow: number;
  /** Slots past the newest row that a cut or refused write may have touched. */
  #dirtyCount: number;
  #handle: FolderFile | null = null;
  #nameIsDurable = false;

  constructor(folder: Folder, name: string, header: Header, scan: Partial<Scan> = {}) {
    this.ring = new Ring(header);
    this.#folder = folder;
    this.#name = name;
    this.#nextRow = scan.nextRow ?? header.baseRow;
    this.#lostRows = scan.lostRows ?? new Set();
    this.#dirtyCount = scan.tornCount ?? 0;
  }

  /** Writes a draft of a file that holds `content`. Gives its name, and the file it will be once renamed. */
  static async draft(
    folder: Folder,
    name: string,
    header: Header,
    content: Uint8Array,
  ): Promise<{ draftName: string; file: ChannelFile }> {
    const { baseRow, rowLength } = header;
    const nextRow = baseRow + Math.ceil(content.length / rowLength);
    const file = new ChannelFile(folder, name, header, { nextRow });
    const contentOf = (row: number): Uint8Array =>
      content.subarray((row - baseRow) * rowLength, (row - baseRow + 1) * rowLength);
    const draftName = await writeDraft(folder, name, async (handle) => {
      await handle.write(0, encodeHeader(header));
      await file.#writeRows(handle, baseRow, nextRow, contentOf);
    });
    return { draftName, file };
  }

  /** The number of the next row, which is the count of rows ever written to the channel. */
  get nextRow(): number {
    return this.#nextRow;
  }

  /** The rows that can be read. */
  get soundCount(): number {
    return this.#heldCount - this.lostCount;
  }

  /** The damaged rows, which keep their places until they are dropped. */
  get lostCount(): number {
    return this.#lostRows.size;
  }

  /** How many more rows fit without dropping one. */
  get freeCount(): number {
    return this.ring.header.maxRows - this.#heldCount;
  }

  get #heldCount(): number {
    return this.#nextRow - this.ring.oldestRow(this.#nextRow);
  }

  /** Adds up to a slice of rows with one sync. After a rejection none of them is there. */
  async append(rows: readonly Uint8Array[]): Promise<void> {
    const handle = this.#handle ?? (await this.#open());
    if (!this.#nameIsDurable) await this.#folder.sync();
    this.#nameIsDurable = true;
    if (this.#dirtyCount > 0) await this.eraseUnfinished();

    const firstRow = this.#nextRow;
    const endRow = firstRow + rows.length;
    try {
      await this.#writeRows(handle, firstRow, endRow, (row) => rows[row - firstRow] as Uint8Array);
      await handle.sync();
    } catch (error) {
      // Refused rows that did reach the disk would otherwise turn up at the next boot.
      this.#dirtyCount = rows.length;
      await this.eraseUnfinished().catch(() => undefined);
      throw error;
    }
    this.#nextRow = endRow;
    for (let row = firstRow; row < endRow; row++) this.#lostRows.delete(row - this.ring.header.maxRows);
  }

  /** Clears what a cut or refused write left past the newest row. */
  async eraseUnfinished(): Promise<void> {
    const { ring, nextRow } = this;
    const handle = await this.#open();
    const secondLapRow = ring.header.baseRow + ring.slotCount;
    if (nextRow < secondLapRow)
      await handle.truncate(Math.min(await handle.size(), ring.positionOf(nextRow)));
    for (const slice of ring.slices(Math.max(nextRow, secondLapRow), nextRow + this.#dirtyCount)) {
      await handle.write(slice.position, new Uint8Array(slice.rowCount * ring.slotBytes));
    }
    await handle.sync();
    this.#dirtyCount = 0;
  }

  /** Reads `count` sound rows from index `first`. Any found damaged now are left out, and counted as lost. */
  async read(first: number, count: number): Promise<RowsRead> {
    const { ring } = this;
    const handle = await this.#open();
    const bytes = new Uint8Array(count * ring.header.rowLength);
    const rowNumbers: number[] = [];
    const newlyLost: number[] = [];
    let length = 0;
    for (const slice of ring.slices(this.#rowAt(first), this.#rowAt(first + count - 1) + 1)) {
      const slots = await readPadded(handle, slice.position, slice.rowCount * ring.slotBytes);
      for (let index = 0, row = slice.firstRow; index < slice.rowCount; index++, row++) {
        if (this.#lostRows.has(row)) continue;
        const slot = ring.slotIn(slots, index);
        if (rowNumberIn(slot) === row) {
          length += copyRow(slot, bytes, length);
          rowNumbers.push(row);
        } else newlyLost.push(row);
      }
    }
    for (const row of newlyLost) this.#lostRows.add(row);
    return { bytes: bytes.subarray(0, length), rowNumbers };
  }

  /** Writes the header over the one in the file. */
  async rewriteHeader(): Promise<void> {
    const handle = await this.#open();
    await handle.write(0, encodeHeader(this.ring.header));
    await handle.sync();
  }

  /**
   * Empties the file without needing free space, and gives what it has become. The new header disowns every row by
   * starting past the newest. Were that write torn, the catalogue's copy of the old header would stand.
   */
  async wipeInPlace(): Promise<ChannelFile> {
    await this.close();
    const wiped = new ChannelFile(this.#folder, this.#name, { ...this.ring.header, baseRow: this.#nextRow });
    try {
      await wiped.rewriteHeader();
    } catch (error) {
      await wiped.close();
      await this.rewriteHeader().catch(() => undefined);
      throw error;
    }
    await wiped.eraseUnfinished().catch(() => undefined);
    return wiped;
  }

  /** Releases the file, until it is next needed. Never rejects: all that was acknowledged is synced already. */
  async close(): Promise<void> {
    const handle = this.#handle;
    this.#handle = null;
    await handle?.close().catch(() => undefined);
  }

  async #open(): Promise<FolderFile> {
    this.#handle ??= await this.#folder.open(this.#name);
    if (this.#handle === null) throw new Error(`${this.#name} has gone; wipe the channel to start it again`);
    return this.#handle;
  }

  async #writeRows(
    handle: FolderFile,
    firstRow: number,
    endRow: number,
    contentOf: (row: number) => Uint8Array,
  ): Promise<void> {
    for (const slice of this.ring.slices(firstRow, endRow)) {
      await handle.write(slice.position, this.ring.encode(slice, contentOf));
    }
  }

  /** The number of the sound row at `index`, counting from the oldest. */
  #rowAt(index: number): number {
    let row = this.ring.oldestRow(this.#nextRow) + index;
    for (const lost of Float64Array.from(this.#lostRows).sort()) if (lost <= row) row++;
    return row;
  }
}
