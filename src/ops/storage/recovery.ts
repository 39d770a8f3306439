// Opens a channel's file at boot, mends what can be mended and reports the rest.
import type { CatalogueEntry } from './catalogue';
import { ChannelFile, channelFileName } from './channel-file';
import { asStorageError, StorageError } from './errors';
import { decodeHeader, FILE_VERSION, type Header, HEADER_BYTES, Ring } from './file-layout';
import { inferHeader, readPadded, scanFile } from './file-scan';
import type { Folder, FolderFile } from './folder';

/** Something found wrong on the disk. */
export interface Damage {
  /**
   * - `missing`: a channel's file has gone.
   * - `corrupt`: rows, a header or the catalogue fail their checksums.
   * - `torn`: a write was cut short, and its unacknowledged rows were dropped.
   * - `unusable`: a file cannot be opened, or is of a newer format.
   */
  kind: 'missing' | 'corrupt' | 'torn' | 'unusable';
  /** The channel, or 0 for the catalogue. */
  channelId: number;
  /** How many rows it cost, as far as is known. */
  rowCount: number;
  /** What happened, in words. */
  message: string;
}

/** Takes a finding about one channel. */
export type Report = (kind: Damage['kind'], rowCount: number, what: string) => void;

/** A channel's file, why it cannot be used, or null if there is none. Never rejects. */
export async function recoverChannel(
  folder: Folder,
  channelId: number,
  entry: CatalogueEntry | undefined,
  report: Report,
): Promise<ChannelFile | StorageError | null> {
  const name = channelFileName(channelId);
  try {
    const handle = await folder.open(name);
    if (handle === null) {
      const rowCount = entry ? entry.nextRow - new Ring(entry.header).oldestRow(entry.nextRow) : 0;
      report('missing', rowCount, `${name} is missing, and its rows are lost`);
      return null;
    }
    const file = await examine(folder, name, handle, entry, report).finally(() => handle.close());
    if (file !== null) return file;
    await folder.rename(name, `${name}.damaged`);
    report('corrupt', 0, `no header or sound row was found; the file is kept as ${name}.damaged`);
    return null;
  } catch (error) {
    const refusal = asStorageError(error, `open ${name}`);
    report('unusable', 0, refusal.message);
    return refusal;
  }
}

async function examine(
  folder: Folder,
  name: string,
  handle: FolderFile,
  entry: CatalogueEntry | undefined,
  report: Report,
): Promise<ChannelFile | null> {
  const stored = decodeHeader(await readPadded(handle, 0, HEADER_BYTES));
  if (stored === 'newer') {
    const reason = `${name} is of a newer format than version ${FILE_VERSION}, and is left untouched`;
    throw new StorageError('newer-format', reason);
  }
  const header = stored === 'damaged' ? chooseHeader(entry?.header, await inferHeader(handle)) : stored;
  if (header === null) return null;

  const scan = await scanFile(handle, new Ring(header), entry?.nextRow ?? 0);
  const file = new ChannelFile(folder, name, header, scan);
  // After a kill the newest rows may be in the cache alone. No repair has to succeed for rows to be read.
  await handle.sync().catch(() => undefined);
  if (stored === 'damaged') {
    report(
      'corrupt',
      0,
      `the header was damaged, and is rebuilt from the ${header === entry?.header ? 'catalogue' : 'rows'}`,
    );
    await file.rewriteHeader().catch(() => undefined);
  }
  if (file.lostCount > 0) report('corrupt', file.lostCount, `${file.lostCount} damaged row(s) are left out`);
  if (scan.tornCount > 0) {
    report('torn', scan.tornCount, `${scan.tornCount} unfinished row(s) at the end were dropped`);
    await file.eraseUnfinished().catch(() => undefined);
  }
  return file;
}

/** The catalogue's copy says more, but a kill or a full disk can leave it describing the file before this one. */
function chooseHeader(copy: Header | undefined, inferred: Header | null): Header | null {
  if (copy === undefined || inferred === null) return copy ?? inferred;
  // Rows older than the copy's first are what a wipe in place left behind.
  if (inferred.baseRow < copy.baseRow) return copy;
  const fitsRows = inferred.rowLength === copy.rowLength && new Ring(copy).slotOf(inferred.baseRow) === 0;
  return fitsRows ? copy : inferred;
}
