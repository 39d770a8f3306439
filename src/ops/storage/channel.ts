import type { CatalogueEntry } from './catalogue';
import type { ChannelFile } from './channel-file';
import { type ChannelFormat, DEFAULT_FORMAT } from './channel-format';
import { StorageError } from './errors';

/** A channel at one moment. It counts only rows that have been acknowledged. */
export interface ChannelStatus extends ChannelFormat {
  /** The rows that can be read. */
  numRows: number;
  /** The rows lost to damage that would otherwise still be held. */
  damagedRows: number;
  /** The rows ever written. It survives restarts, wraps, wipes and reformats. */
  absoluteRows: number;
  /** Whether the next row would be refused, or would push out the oldest. */
  isFull: boolean;
  /** Who has claimed it. */
  owner: string | null;
  /** Why its file cannot be used. If there is a reason, the format and counts say nothing about that file. */
  unusable: string | null;
}

/** One channel's state, and the rules on what may be done to it. It does no I/O. */
export class Channel {
  /** Its file. A channel has none until it is first written to. */
  file: ChannelFile | null = null;
  /** Why its file cannot be used. */
  refusal: StorageError | null = null;
  /** Its logger, and the format of the logger's rows, which reaches the disk with the first of them. */
  claim: { owner: string; format: ChannelFormat } | null = null;

  constructor(
    /** From 1 to 88. */
    readonly id: number,
    /** What the catalogue said at boot, which stands in while there is no file. */
    readonly remembered: CatalogueEntry | undefined,
  ) {}

  /** The format that the next row will have. */
  get format(): ChannelFormat {
    const { rowLength, maxRows, isCircular, layout } =
      this.claim?.format ?? this.file?.ring.header ?? this.remembered?.header ?? DEFAULT_FORMAT;
    return { rowLength, maxRows, isCircular, layout };
  }

  /** The channel as it is now. */
  get status(): ChannelStatus {
    return {
      ...this.format,
      numRows: this.file?.soundCount ?? 0,
      damagedRows: this.file?.lostCount ?? 0,
      absoluteRows: this.file?.nextRow ?? this.remembered?.nextRow ?? 0,
      isFull: this.file?.freeCount === 0,
      owner: this.claim?.owner ?? null,
      unusable: this.refusal?.message ?? null,
    };
  }

  /** Refuses if its file cannot be used. */
  checkUsable(): void {
    if (this.refusal) throw this.refusal;
  }

  /** Refuses if it is claimed, or its file cannot be used. */
  checkFree(): void {
    this.checkUsable();
    if (this.claim) throw new StorageError('claimed', `channel ${this.id} is claimed by ${this.claim.owner}`);
  }

  /** Refuses if it holds rows. */
  checkEmpty(): void {
    const { numRows, rowLength, layout } = this.status;
    if (numRows === 0) return;
    const rows = `${numRows} row(s) of ${layout || `${rowLength} bytes`}`;
    throw new StorageError('not-empty', `channel ${this.id} holds ${rows}; downlink and wipe it first`);
  }

  /**
   * Claims it. Rows of the same kind are kept and added to, in the format they have; any others are a refusal.
   * An empty channel that an operator has given a size keeps that size, and stays linear or circular.
   */
  take(owner: string, wanted: ChannelFormat): ChannelFormat {
    this.checkFree();
    const present = this.format;
    const continues = present.layout === wanted.layout && present.rowLength === wanted.rowLength;
    if (!continues) this.checkEmpty();
    const { maxRows, isCircular } = present;
    const isSized = present.layout === '' && maxRows !== DEFAULT_FORMAT.maxRows;
    const keepsShape = isSized || this.status.numRows > 0;
    const format = keepsShape ? { ...wanted, maxRows, isCircular } : wanted;
    this.claim = { owner, format };
    return format;
  }
}
