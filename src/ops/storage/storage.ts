import { AppendBatcher } from './append-batcher';
import type { Channel, ChannelStatus } from './channel';
import type { RowsRead } from './channel-file';
import { type ChannelFormat, checkFormat, checkRange, MAX_ROWS } from './channel-format';
import { ChannelStore } from './channel-store';
import { asStorageError, StorageError } from './errors';
import { Ring } from './file-layout';
import type { Folder } from './folder';
import type { Damage } from './recovery';
import { TaskQueue } from './task-queue';

const MAX_READ_BYTES = 64 * 2 ** 20;

/** What a logger asks of a channel. */
export interface ClaimOptions {
  /** The logger's name, for refusals. */
  owner: string;
  /** Bytes in each row. */
  rowLength: number;
  /** Names the rows' layout and its version, such as `adcs-hk/1`: 1 to 40 ASCII characters, stored with them. */
  layout: string;
  /** Default true. */
  isCircular?: boolean;
  /** Default 65,535. */
  maxRows?: number;
}

/** The sole right to append to a channel. It ends with the process. */
export interface Claim {
  /** The channel. */
  readonly channelId: number;
  /** Resolves to the row's absolute number once it would survive a power cut. A control loop need not wait. */
  append(row: Uint8Array): Promise<number>;
  /** Frees the channel, once the rows already appended are stored. */
  release(): Promise<void>;
}

/** Rows, and what is needed to decode them. */
export type StoredRows = RowsRead & Pick<ChannelFormat, 'rowLength' | 'layout'>;

/** A new format for one channel. What is left out stays as it is. */
export type FormatChange = { channelId: number } & Partial<Omit<ChannelFormat, 'layout'>>;

/** The 88 storage channels in one folder. Operations take effect in the order called; a refusal is a `StorageError`. */
export class Storage {
  readonly #store: ChannelStore;
  readonly #unlock: () => Promise<void>;
  readonly #damageAtOpening: readonly Damage[];
  readonly #listeners = new Set<(damage: Damage) => void>();
  readonly #batchers = new Map<number, AppendBatcher>();
  // One queue for all channels. Node has four I/O threads and the I2C bus needs them too: a slow card gets one.
  readonly #queue = new TaskQueue();
  #closing: Promise<void> | null = null;

  private constructor(store: ChannelStore, unlock: () => Promise<void>, damage: Damage[]) {
    this.#store = store;
    this.#unlock = unlock;
    this.#damageAtOpening = damage;
  }

  /** Locks the folder and checks every row in it. Damage is reported, and never a reason to reject. */
  static async open(folder: Folder): Promise<Storage> {
    let unlock = null;
    try {
      unlock = await folder.lock();
      if (unlock === null) {
        throw new StorageError(
          'locked',
          `${folder.path} is in use by another flatsat; stop it or use another folder`,
        );
      }
      const store = new ChannelStore(folder);
      return new Storage(store, unlock, await store.load());
    } catch (error) {
      await unlock?.();
      throw asStorageError(error, `open the storage in ${folder.path}`);
    }
  }

  /** Tells `listener` of the damage found on opening, at once, and of any found later. Gives a way to stop. */
  watchDamage(listener: (damage: Damage) => void): () => void {
    for (const damage of this.#damageAtOpening) listener(damage);
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  /** A channel's format and counts, without touching the disk. */
  status(channelId: number): ChannelStatus {
    return this.#store.channel(channelId).status;
  }

  /** Claims a channel for a logger. Refused if it is claimed, or holds rows of another layout or length. */
  claim(channelId: number, options: ClaimOptions): Promise<Claim> {
    const { owner, rowLength, layout, isCircular = true, maxRows = MAX_ROWS } = options;
    return this.#run(`claim channel ${channelId}`, () => {
      const wanted = { rowLength, layout, isCircular, maxRows };
      checkFormat(wanted);
      // An empty tag marks uplinked bytes, whose short last row would misalign every row logged after it.
      if (layout === '') throw new StorageError('bad-argument', 'a claim must name the layout of its rows');
      const channel = this.#store.channel(channelId);
      return this.#handOver(channel, channel.take(owner, wanted));
    });
  }

  /** Reads all rows, or those from `first` to `last` with 0 the oldest. A damaged row is never returned. */
  read(channelId: number, range?: readonly [first: number, last: number]): Promise<StoredRows> {
    return this.#run(`read channel ${channelId}`, async () => {
      const channel = this.#store.channel(channelId);
      channel.checkUsable();
      const { numRows, rowLength, layout } = channel.status;
      const [first, last] = range ?? [0, numRows - 1];
      if (range) {
        if (numRows === 0) throw new StorageError('bad-argument', `channel ${channelId} is empty`);
        checkRange(`the first row of channel ${channelId}`, first, 0, numRows - 1);
        checkRange(`the last row of channel ${channelId}`, last, first, numRows - 1);
      }
      const count = last - first + 1;
      if (count * rowLength > MAX_READ_BYTES) {
        const most = Math.floor(MAX_READ_BYTES / rowLength);
        throw new StorageError(
          'bad-argument',
          `channel ${channelId} can be read ${most} rows at a time at most`,
        );
      }
      if (channel.file === null || count === 0)
        return { bytes: new Uint8Array(0), rowNumbers: [], rowLength, layout };

      const rows = await channel.file.read(first, count);
      const rowCount = count - rows.rowNumbers.length;
      if (rowCount > 0) {
        const message = `channel ${channelId}: ${rowCount} damaged row(s) are left out`;
        for (const listener of this.#listeners) listener({ kind: 'corrupt', channelId, rowCount, message });
      }
      return { ...rows, rowLength, layout };
    });
  }

  /**
   * Replaces the rows of an unclaimed channel with `content`, whole or not at all. The last row may be short, so
   * that the same bytes are read back. `content` must not change until this settles.
   */
  uplink(channelId: number, content: Uint8Array): Promise<void> {
    return this.#run(`uplink to channel ${channelId}`, () => {
      const channel = this.#store.channel(channelId);
      channel.checkFree();
      const { format } = channel;
      if (content.length > format.maxRows * format.rowLength) {
        const room = `${format.maxRows} rows of ${format.rowLength} bytes`;
        throw new StorageError(
          'channel-full',
          `${content.length} bytes do not fit channel ${channelId}: ${room}`,
        );
      }
      return this.#store.replace([{ channel, format: { ...format, layout: '' }, content }]);
    });
  }

  /** Erases a channel's rows, claimed or not. It keeps its format and its absolute row count. */
  wipe(channelId: number): Promise<void> {
    return this.#run(`wipe channel ${channelId}`, async () => {
      const channel = this.#store.channel(channelId);
      if (channel.refusal?.kind === 'newer-format') throw channel.refusal;
      if (channel.file ?? channel.refusal) await this.#store.wipe(channel);
    });
  }

  /**
   * Reformats unclaimed channels; if one is refused, none changes. Giving a row length erases the channel, as the
   * manual warns. Any other change is refused unless the channel is empty.
   */
  reformat(changes: readonly FormatChange[]): Promise<void> {
    return this.#run('reformat', () => {
      if (new Set(changes.map(({ channelId }) => channelId)).size < changes.length) {
        throw new StorageError('bad-argument', 'a reformat may name each channel only once');
      }
      const replacements = changes.map(({ channelId, ...change }) => {
        const channel = this.#store.channel(channelId);
        const format = { ...channel.format, ...change, layout: '' };
        checkFormat(format);
        channel.checkFree();
        if (change.rowLength === undefined) channel.checkEmpty();
        return { channel, format };
      });
      return this.#store.replace(replacements);
    });
  }

  /** Finishes all that was asked for, and frees the folder. */
  close(): Promise<void> {
    this.#closing ??= this.#run('close the storage', () => this.#store.close().finally(this.#unlock));
    return this.#closing;
  }

  #handOver(channel: Channel, format: ChannelFormat): Claim {
    const channelId = channel.id;
    const batcher = new AppendBatcher({
      channelId,
      rowLength: format.rowLength,
      batchRows: new Ring({ ...format, baseRow: 0 }).sliceRows,
      enqueue: (task) => this.#enqueue(`append to channel ${channelId}`, task),
      commit: (rows) => this.#store.append(channel, format, rows),
    });
    this.#batchers.set(channelId, batcher);
    let releasing: Promise<void> | null = null;
    return {
      channelId,
      append: (row) =>
        (releasing ?? this.#closing)
          ? Promise.reject(new StorageError('closed', `the claim on channel ${channelId} has ended`))
          : batcher.append(row),
      release: () =>
        (releasing ??= this.#queue.run(() => {
          this.#batchers.delete(channelId);
          channel.claim = null;
          return Promise.resolve();
        })),
    };
  }

  /** Queues anything but an append. */
  #run<T>(doing: string, task: () => T | Promise<T>): Promise<T> {
    if (this.#closing)
      return Promise.reject(new StorageError('closed', `cannot ${doing}: the storage is closed`));
    for (const batcher of this.#batchers.values()) batcher.endBatch();
    return this.#enqueue(doing, task);
  }

  #enqueue<T>(doing: string, task: () => T | Promise<T>): Promise<T> {
    return this.#queue.run(async () => {
      try {
        return await task();
      } catch (error) {
        throw asStorageError(error, doing);
      }
    });
  }
}
