import { DurableRecord } from './durable-record';
import { decodeHeader, encodeHeader, type Header } from './file-layout';
import type { Folder } from './folder';

const CATALOGUE_NAME = 'channels.catalogue';

/** What is known of a channel file from outside it. */
export interface CatalogueEntry {
  /** A second copy of its header. */
  header: Header;
  /** At least this many rows have been acknowledged, so a file that ends sooner has lost some. */
  nextRow: number;
}

type StoredEntry = [channelId: number, headerHex: string, nextRow: number];

/**
 * Lists the channel files, so that a missing file, a lost header or a shortened file is noticed. The files have the
 * last word: the catalogue follows them, and storage works without it.
 */
export class Catalogue {
  readonly #record: DurableRecord<StoredEntry[]>;
  readonly #entries = new Map<number, CatalogueEntry>();
  #savedText = '[]';

  constructor(folder: Folder) {
    const parse = (value: unknown): StoredEntry[] | undefined =>
      Array.isArray(value) && value.every(isStoredEntry) ? value : undefined;
    this.#record = new DurableRecord({ folder, name: CATALOGUE_NAME, version: 1, parse });
  }

  /** Reads the catalogue. Says why, if it is there but cannot be used. */
  async load(): Promise<{ status: 'damaged' | 'newer'; reason: string } | null> {
    const reading = await this.#record.read();
    if (reading.status === 'missing') return null;
    this.#savedText = reading.status === 'ok' ? JSON.stringify(reading.value) : '';
    if (reading.status !== 'ok') return reading;
    for (const [channelId, headerHex, nextRow] of reading.value) {
      const header = decodeHeader(Buffer.from(headerHex, 'hex'));
      if (typeof header === 'object') this.#entries.set(channelId, { header, nextRow });
    }
    return null;
  }

  /** A channel's entry, if it has ever had a file. */
  get(channelId: number): CatalogueEntry | undefined {
    return this.#entries.get(channelId);
  }

  /** Changes an entry, for the next `save`. */
  set(channelId: number, entry: CatalogueEntry): void {
    this.#entries.set(channelId, entry);
  }

  /** Writes any changes. Never rejects: the next call makes up for a failure. */
  async save(): Promise<void> {
    const stored = [...this.#entries].map(([channelId, { header, nextRow }]): StoredEntry => [
      channelId,
      encodeHeader(header).toString('hex'),
      nextRow,
    ]);
    const text = JSON.stringify(stored);
    if (text === this.#savedText) return;
    this.#savedText = await this.#record.write(stored).then(
      () => text,
      () => '',
    );
  }
}

function isStoredEntry(entry: unknown): entry is StoredEntry {
  return Array.isArray(entry) && entry.map((field) => typeof field).join() === 'number,string,number';
}
