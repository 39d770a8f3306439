import { StorageError } from './errors';

// Bounds the memory that a stalled card can cost.
const MAX_WAITING_ROWS = 65_535;
const MAX_WAITING_BYTES = 16 * 2 ** 20;

/** How a batch fared. */
export interface Commit {
  /** The number of its first row. */
  firstRow: number;
  /** How many of its rows fitted. */
  storedCount: number;
}

/** What a batcher works with. */
export interface BatcherOptions {
  /** The channel, for messages. */
  channelId: number;
  /** The length of every row. */
  rowLength: number;
  /** The most rows in a batch. */
  batchRows: number;
  /** Runs a task when the disk is free. */
  enqueue: (task: () => Promise<Commit>) => Promise<Commit>;
  /** Stores a batch with one sync. */
  commit: (rows: Uint8Array[]) => Promise<Commit>;
}

/** Gathers the rows that arrive while the disk is busy, so that they share one write and one sync. */
export class AppendBatcher {
  readonly #options: BatcherOptions;
  #gathering: { rows: Uint8Array[]; done: Promise<Commit> } | null = null;
  #waitingCount = 0;

  constructor(options: BatcherOptions) {
    this.#options = options;
  }

  /** Resolves to the row's number once it is stored. */
  async append(row: Uint8Array): Promise<number> {
    const { channelId, rowLength, batchRows } = this.#options;
    if (row.length !== rowLength) {
      throw new StorageError(
        'bad-argument',
        `channel ${channelId} takes rows of ${rowLength} bytes, not ${row.length}`,
      );
    }
    if (this.#waitingCount >= MAX_WAITING_ROWS || this.#waitingCount * rowLength >= MAX_WAITING_BYTES) {
      throw new StorageError(
        'busy',
        `channel ${channelId} has ${this.#waitingCount} rows waiting for the disk`,
      );
    }
    const { rows, done } = (this.#gathering ??= this.#startBatch());
    // A copy, since a logger may fill the same array again at once.
    const index = rows.push(new Uint8Array(row)) - 1;
    if (rows.length === batchRows) this.endBatch();
    this.#waitingCount++;
    try {
      const { firstRow, storedCount } = await done;
      if (index < storedCount) return firstRow + index;
      throw new StorageError('channel-full', `channel ${channelId} is linear and full`);
    } finally {
      this.#waitingCount--;
    }
  }

  /** Sends later rows to a new batch, so that they cannot overtake whatever is queued next. */
  endBatch(): void {
    this.#gathering = null;
  }

  #startBatch(): { rows: Uint8Array[]; done: Promise<Commit> } {
    const rows: Uint8Array[] = [];
    const done = this.#options.enqueue(() => {
      if (this.#gathering?.rows === rows) this.endBatch();
      return this.#options.commit(rows);
    });
    return { rows, done };
  }
}
