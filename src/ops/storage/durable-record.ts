import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { asStorageError, StorageError } from './errors';
import { type Folder, replaceFile } from './folder';
import { TaskQueue } from './task-queue';

const MAX_RECORD_BYTES = 65_536;

/** What a record is called and what it holds. */
export interface DurableRecordOptions<T> {
  /** The folder it lives in. */
  folder: Folder;
  /** Its file name. */
  name: string;
  /** The version of the value's shape that this program writes. */
  version: number;
  /** Checks a stored value of this or an earlier version, and gives it in today's shape, or undefined if bad. */
  parse: (value: unknown, version: number) => T | undefined;
}

/** What was found. `newer` was written by a later release; a `reason` names the file. */
export type RecordReading<T> =
  { status: 'ok'; value: T } | { status: 'missing' } | { status: 'damaged' | 'newer'; reason: string };

/**
 * A small JSON value in a versioned, checksummed file. A kill or power cut during a write leaves the old value or
 * the new one. Any process may read it at any time, but only one object may write it at a time.
 */
export class DurableRecord<T> {
  readonly #options: DurableRecordOptions<T>;
  readonly #path: string;
  readonly #queue = new TaskQueue();

  constructor(options: DurableRecordOptions<T>) {
    this.#options = options;
    this.#path = join(options.folder.path, options.name);
  }

  /** Reads the value, after any writes already asked for. Never rejects: an unreadable file is `damaged`. */
  read(): Promise<RecordReading<T>> {
    return this.#queue.run(() => this.#read());
  }

  /**
   * Resolves once `value` would survive a power cut. Rejects with a `StorageError` if the disk fails or is full, or
   * if the file is of a newer version.
   */
  async write(value: T): Promise<void> {
    const { folder, name, version } = this.#options;
    const bytes = Buffer.from(`${JSON.stringify({ version, value, crc32: checksum(version, value) })}\n`);
    if (bytes.length > MAX_RECORD_BYTES) {
      throw new StorageError('bad-argument', `${this.#path} may hold ${MAX_RECORD_BYTES} bytes at most`);
    }
    await this.#queue.run(async () => {
      const present = await this.#read();
      if (present.status === 'newer') throw new StorageError('newer-format', present.reason);
      await replaceFile(folder, name, (file) => file.write(0, bytes)).catch((error: unknown) => {
        throw asStorageError(error, `write ${this.#path}`);
      });
    });
  }

  async #read(): Promise<RecordReading<T>> {
    try {
      const file = await this.#options.folder.open(this.#options.name);
      if (file === null) return { status: 'missing' };
      const bytes = await file.read(0, MAX_RECORD_BYTES).finally(() => file.close());
      return this.#decode(new TextDecoder().decode(bytes));
    } catch (error) {
      return { status: 'damaged', reason: asStorageError(error, `read ${this.#path}`).message };
    }
  }

  #decode(text: string): RecordReading<T> {
    const { version, value, crc32: stored } = Object(JSON.parse(text)) as Record<string, unknown>;
    if (typeof version !== 'number' || stored !== checksum(version, value)) {
      return { status: 'damaged', reason: `${this.#path} fails its checksum` };
    }
    const known = this.#options.version;
    if (version > known) {
      const reason = `${this.#path} has version ${version}, and this release knows only up to ${known}`;
      return { status: 'newer', reason };
    }
    const parsed = this.#options.parse(value, version);
    if (parsed === undefined) return { status: 'damaged', reason: `${this.#path} holds an unexpected value` };
    return { status: 'ok', value: parsed };
  }
}

function checksum(version: number, value: unknown): number {
  return crc32(JSON.stringify({ version, value }));
}
