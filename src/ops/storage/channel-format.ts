import { StorageError } from './errors';

/** Channels are numbered from 1 to this. */
export const CHANNEL_COUNT = 88;
/** The most rows a channel can hold. */
export const MAX_ROWS = 65_535;
/** The longest row, in bytes. */
export const MAX_ROW_LENGTH = 65_535;
/** The longest layout tag, in characters. */
export const MAX_LAYOUT_LENGTH = 40;

/** The shape of a channel. */
export interface ChannelFormat {
  /** Bytes in a row. */
  readonly rowLength: number;
  /** The rows it holds when full. */
  readonly maxRows: number;
  /** When full, a circular channel drops its oldest row and a linear one refuses the new row. */
  readonly isCircular: boolean;
  /** Says how to decode the rows, such as `adcs-hk/1`. Empty for plain bytes. */
  readonly layout: string;
}

/** The format of a channel never used. It takes an uplink of almost 16 MiB. */
export const DEFAULT_FORMAT: ChannelFormat = {
  rowLength: 256,
  maxRows: MAX_ROWS,
  isCircular: false,
  layout: '',
};

/** Refuses anything but a whole number from `min` to `max`. */
export function checkRange(what: string, value: number, min: number, max: number): void {
  if (Number.isInteger(value) && value >= min && value <= max) return;
  throw new StorageError(
    'bad-argument',
    `${what} must be a whole number from ${min} to ${max}, not ${value}`,
  );
}

/** Refuses a format that a channel file cannot hold. */
export function checkFormat({ rowLength, maxRows, layout }: ChannelFormat): void {
  checkRange('rowLength', rowLength, 1, MAX_ROW_LENGTH);
  checkRange('maxRows', maxRows, 1, MAX_ROWS);
  if (layout.length > MAX_LAYOUT_LENGTH || /[^ -~]/.test(layout)) {
    throw new StorageError(
      'bad-argument',
      `layout must be at most ${MAX_LAYOUT_LENGTH} printable ASCII characters`,
    );
  }
}
