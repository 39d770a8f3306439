import type { Dictionary, RowReading } from './dictionary';
import type { OnBoardEvent } from './events';
import type { RawValue, Span } from './values';

/** The block parameter that `uplink` and `downlink` use unless told otherwise. */
export const CHANNEL_CONTENT = 'core.Storage.channelContent';

/** Options of an uplink or a downlink. */
export interface TransferOptions {
  /** The block parameter. Default: `core.Storage.channelContent`. */
  block?: string;
  /** Called as the transfer goes on, and at its end. */
  onProgress?: (doneBytes: number, totalBytes: number) => void;
}

/**
 * Operates a craft, in process or over the link. Names match in any letter case, and values are raw.
 * A refusal rejects with a `NackError` and changes nothing.
 */
export interface OpsClient {
  /** Gets the rows from first to last. Refused if any of them is invalid. */
  get(name: string, rows: Span): Promise<RawValue[]>;
  /** Gets the single value of a parameter, or an array if it has several rows. */
  get(name: string, rows?: Span): Promise<RawValue | RawValue[]>;
  /** Gets rows (all by default) in detail: engineering values beside raw ones, and why a row is invalid. */
  read(name: string, rows?: Span): Promise<RowReading[]>;
  /** Sets rows (all by default), one value for each. */
  set(name: string, values: RawValue | readonly RawValue[], rows?: Span): Promise<void>;
  /** Invokes an action. */
  invoke(name: string, argument?: RawValue): Promise<void>;
  /** The number of rows at one index of a block parameter. */
  query(name: string, index: number): Promise<number>;
  /** Replaces a storage channel's content, all or nothing. */
  uplink(index: number, bytes: Uint8Array, options?: TransferOptions): Promise<void>;
  /** Fetches a storage channel's rows (all by default), end to end. Row 0 is the oldest. */
  downlink(index: number, rows?: Span, options?: TransferOptions): Promise<Uint8Array>;
  /** Every parameter, action, block and event of the running image. */
  dictionary(): Promise<Dictionary>;
  /** Calls `listener` for each event from now on, and gives the function that stops it. */
  onEvent(listener: (event: OnBoardEvent) => void): () => void;
}
