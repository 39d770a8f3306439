import type { Commit } from './append-batcher';
import { Catalogue } from './catalogue';
import { Channel } from './channel';
import { ChannelFile, channelFileName } from './channel-file';
import { CHANNEL_COUNT, type ChannelFormat, checkRange } from './channel-format';
import { asStorageError, StorageError } from './errors';
import { DRAFT_SUFFIX, type Folder } from './folder';
import { type Damage, recoverChannel } from './recovery';

/** The next content of a channel. */
export interface Replacement {
  /** The channel. */
  channel: Channel;
  /** Its next format. */
  format: ChannelFormat;
  /** Its rows, end to end. Default none. */
  content?: Uint8Array;
}

/** The channels' files and their catalogue, kept in step. The caller runs one operation at a time. */
export class ChannelStore {
  readonly #folder: Folder;
  readonly #catalogue: Catalogue;
  readonly #channels: Channel[] = [];

  constructor(folder: Folder) {
    this.#folder = folder;
    this.#catalogue = new Catalogue(folder);
  }

  /** Checks every file in the folder, and gives what was found wrong. */
  async load(): Promise<Damage[]> {
    const folder = this.#folder;
    const found: Damage[] = [];
    const names = new Set(await folder.list());
    const trouble = await this.#catalogue.load();
    if (trouble !== null) {
      const kind = trouble.status === 'newer' ? 'unusable' : 'corrupt';
      found.push({ kind, channelId: 0, rowCount: 0, message: trouble.reason });
    }

    for (let channelId = 1; channelId <= CHANNEL_COUNT; channelId++) {
      const name = channelFileName(channelId);
      const channel = new Channel(channelId, this.#catalogue.get(channelId));
      this.#channels.push(channel);
      if (names.has(name + DRAFT_SUFFIX)) await this.#discard(name + DRAFT_SUFFIX);
      if (!names.has(name) && channel.remembered === undefined) continue;
      const file = await recoverChannel(folder, channelId, channel.remembered, (kind, rowCount, what) => {
        found.push({ kind, channelId, rowCount, message: `channel ${channelId}: ${what}` });
      });
      if (file instanceof StorageError) channel.refusal = file;
      else channel.file = file;
      // An empty file in its place, so that the loss is reported once.
      if (file === null) await this.wipe(channel).catch(() => undefined);
    }
    await this.#saveCatalogue();
    return found;
  }

  /** The channel of that ID, or a refusal. */
  channel(channelId: number): Channel {
    checkRange('the channel ID', channelId, 1, CHANNEL_COUNT);
    return this.#channels[channelId - 1] as Channel;
  }

  /** Stores as many of `rows` as fit. */
  async append(channel: Channel, format: ChannelFormat, rows: Uint8Array[]): Promise<Commit> {
    if (channel.file === null || !isSameFormat(channel.file.ring.header, format)) {
      await this.replace([{ channel, format }]);
    }
    const file = channel.file as ChannelFile;
    const firstRow = file.nextRow;
    const fitting = format.isCircular ? rows : rows.slice(0, file.freeCount);
    if (fitting.length > 0) await file.append(fitting);
    return { firstRow, storedCount: fitting.length };
  }

  /** Gives channels new files. All are written before any is put in place, so a full disk changes none. */
  async replace(replacements: readonly Replacement[]): Promise<void> {
    const drafts: { channel: Channel; draftName: string; file: ChannelFile }[] = [];
    try {
      for (const { channel, format, content = new Uint8Array(0) } of replacements) {
        const header = { ...format, baseRow: channel.status.absoluteRows };
        const draft = await ChannelFile.draft(this.#folder, channelFileName(channel.id), header, content);
        drafts.push({ channel, ...draft });
      }
      for (const { channel, draftName, file } of drafts) {
        // Windows cannot replace a file that is open.
        await channel.file?.close();
        await this.#folder.rename(draftName, channelFileName(channel.id));
        channel.file = file;
        channel.refusal = null;
      }
    } catch (error) {
      for (const { draftName } of drafts) await this.#discard(draftName);
      throw error;
    }
    await this.#folder.sync();
    await this.#saveCatalogue();
  }

  /** Empties a channel, even on a full disk: a wipe is how the operator makes room. */
  async wipe(channel: Channel): Promise<void> {
    try {
      await this.replace([{ channel, format: channel.format }]);
    } catch (error) {
      if (channel.file === null || asStorageError(error, 'wipe').kind !== 'disk-full') throw error;
      channel.file = await channel.file.wipeInPlace();
      await this.#saveCatalogue();
    }
  }

  /** Notes how far each channel got, and releases the files. */
  async close(): Promise<void> {
    await this.#saveCatalogue();
    for (const { file } of this.#channels) await file?.close();
  }

  #saveCatalogue(): Promise<void> {
    for (const { id, file } of this.#channels) {
      if (file) this.#catalogue.set(id, { header: file.ring.header, nextRow: file.nextRow });
    }
    return this.#catalogue.save();
  }

  #discard(draftName: string): Promise<void> {
    return this.#folder.remove(draftName).catch(() => undefined);
  }
}

function isSameFormat(a: ChannelFormat, b: ChannelFormat): boolean {
  return (
    a.rowLength === b.rowLength &&
    a.maxRows === b.maxRows &&
    a.isCircular === b.isCircular &&
    a.layout === b.layout
  );
}
