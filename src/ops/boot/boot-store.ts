import { join } from 'node:path';
import { messageOf } from '../../../protos/errors';
import { packageVersion } from '../../package-info';
import type { DurableRecord } from '../storage/durable-record';
import { asStorageError } from '../storage/errors';
import { DRAFT_SUFFIX, type Folder, replaceFile, writeDraft } from '../storage/folder';
import { TaskQueue } from '../storage/task-queue';
import { type BootRecord, bootRecordFile, firstRecord } from './boot-record';
import { decodeImage, encodeImage, type Image, MAX_IMAGE_BYTES, stockImage } from './image-file';
import { FAILSAFE, imageName, PRIMARIES } from './names';

/** What a row holds. A `problem` completes a sentence that starts with the image's name. */
export type Slot = { version: number; crc: number; isStock: boolean } | { problem: string };

/** Where the images and the boot record of a data folder are. */
export const bootPath = (dataDir: string): string => join(dataDir, 'boot');

const EMPTY = { problem: 'is empty' } as const;

const fileOf = (row: number): string => `${imageName(row)}.image`;

/** Release 1.2.3 is 1002003. */
function installedVersion(): number {
  const parts = packageVersion().split('.', 3);
  return parts.reduce((sum, part) => 1000 * sum + parseInt(part, 10), 0);
}

function slotOf(bytes: Uint8Array): Slot {
  const { version, main, crc } = decodeImage(bytes);
  return { version: main === null ? installedVersion() : version, crc, isStock: main === null };
}

/**
 * The two slots and the boot record. Every change replaces one whole file, in an order that leaves a craft that boots
 * wherever it is cut. The launcher has it between flights, and the flight process during one.
 */
export class BootStore {
  readonly #folder: Folder;
  readonly #file: DurableRecord<BootRecord>;
  readonly #queue = new TaskQueue();
  readonly #slots: Slot[] = [{ version: installedVersion(), crc: 0, isStock: true }];
  #record = firstRecord(false);
  #trouble: string | undefined;

  private constructor(folder: Folder) {
    this.#folder = folder;
    this.#file = bootRecordFile(folder);
  }

  /** Checks both images and reads the record. A new folder gets the stock program as primary1. Never rejects. */
  static async open(folder: Folder): Promise<BootStore> {
    const store = new BootStore(folder);
    await store.#load().catch((error: unknown) => {
      store.#trouble = asStorageError(error, `set up ${folder.path}`).message;
    });
    return store;
  }

  /** The flags and priorities. */
  get record(): BootRecord {
    return this.#record;
  }

  /** Why the record could not be used when it was opened. No primary is stable then. */
  get trouble(): string | undefined {
    return this.#trouble;
  }

  /** The valid, stable image of highest priority. In a tie the lowest row wins, so a primary must outrank failsafe. */
  get nextImage(): number {
    const { stable, priority } = this.#record;
    const outranks = (row: number, best: number): boolean => Number(priority[row]) > Number(priority[best]);
    return PRIMARIES.reduce<number>(
      (best, row) => (this.isValid(row) && stable[row] && outranks(row, best) ? row : best),
      FAILSAFE,
    );
  }

  /** What a row held when it was last checked. */
  slot(row: number): Slot {
    return this.#slots[row] ?? EMPTY;
  }

  /** Whether a row holds a whole image. */
  isValid(row: number): boolean {
    return !('problem' in this.slot(row));
  }

  /** Clears a primary's stable flag, so that it is not booted again unless it proves itself, and gives its image. */
  async beginTrial(row: number): Promise<Image> {
    const image = decodeImage(await this.read(row));
    await this.#change((record) => ({ ...record, stable: record.stable.with(row, false), onTrial: row }));
    return image;
  }

  /** Gives the flag back to an image that ended through no fault of its own, unless the operator has changed it. */
  async pardon(row: number): Promise<void> {
    if (this.#record.onTrial === row) await this.setStable([true], row);
  }

  /** Sets the stable flags of primaries. */
  setStable(flags: readonly boolean[], firstRow: number): Promise<void> {
    return this.#change((record) => withStable(record, flags, firstRow));
  }

  /** Sets the priorities of primaries. */
  setPriority(values: readonly number[], firstRow: number): Promise<void> {
    return this.#change((record) => ({
      ...record,
      priority: record.priority.toSpliced(firstRow, values.length, ...values),
    }));
  }

  /** A slot's file, valid or not. An empty slot has no bytes. */
  async read(row: number): Promise<Uint8Array> {
    const file = await this.#folder.open(fileOf(row));
    if (file === null) return new Uint8Array(0);
    try {
      return await file.read(0, Math.min(await file.size(), MAX_IMAGE_BYTES + 1));
    } finally {
      await file.close();
    }
  }

  /** Replaces a primary with a valid image, which is not stable until the operator says so. */
  async upload(row: number, bytes: Uint8Array): Promise<void> {
    const [folder, name, slot] = [this.#folder, fileOf(row), slotOf(bytes)];
    await this.#queue.run(async () => {
      try {
        // The draft goes first, so that a full disk changes nothing. The flag goes before the rename, so that the
        // new image can never inherit it.
        const draft = await writeDraft(folder, name, (file) => file.write(0, bytes));
        await this.#save(withStable(this.#record, [false], row));
        await folder.rename(draft, name);
        this.#slots[row] = slot;
        await folder.sync();
      } catch (error) {
        await folder.remove(name + DRAFT_SUFFIX).catch(() => undefined);
        throw asStorageError(error, `store ${imageName(row)}`);
      }
    });
  }

  /** Resolves once the changes under way have ended. */
  settled(): Promise<void> {
    return this.#queue.run(() => Promise.resolve());
  }

  async #load(): Promise<void> {
    await this.#checkSlots();
    const found = await this.#file.read();
    if (found.status === 'ok') this.#record = found.value;
    else if ('reason' in found) this.#trouble = found.reason;
    else {
      if (this.slot(1) === EMPTY) {
        await replaceFile(this.#folder, fileOf(1), (file) => file.write(0, encodeImage(stockImage())));
        await this.#checkSlots();
      }
      // Nothing says whether a user's image is sound, so only the stock program is trusted.
      const slot = this.slot(1);
      await this.#save(firstRecord('isStock' in slot && slot.isStock));
    }
  }

  async #checkSlots(): Promise<void> {
    for (const row of PRIMARIES) {
      this.#slots[row] = await this.read(row)
        .then((bytes) => (bytes.length === 0 ? EMPTY : slotOf(bytes)))
        .catch((error: unknown) => ({ problem: `is not valid: ${messageOf(error)}` }));
    }
  }

  #change(change: (record: BootRecord) => BootRecord): Promise<void> {
    return this.#queue.run(() => this.#save(change(this.#record)));
  }

  async #save(record: BootRecord): Promise<void> {
    await this.#file.write(record);
    this.#record = record;
  }
}

function withStable(record: BootRecord, flags: readonly boolean[], firstRow: number): BootRecord {
  const { stable, onTrial } = record;
  const endsTrial = onTrial !== null && flags[onTrial - firstRow] !== undefined;
  return {
    ...record,
    stable: stable.toSpliced(firstRow, flags.length, ...flags),
    onTrial: endsTrial ? null : onTrial,
  };
}
