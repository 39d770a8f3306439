/**
 * Why a device is in trouble.
 *
 * - `bus-unavailable`: the bus or pin cannot be used at all: not enabled, no permission, or no addon.
 * - `no-answer`: nothing acknowledged the address.
 * - `busy`: a kernel driver or another process owns the address or pin.
 * - `transfer`: any other failed transfer.
 * - `timeout`: a transfer missed its deadline.
 * - `wrong-chip`: a different chip answers.
 * - `reset`: the chip has lost its settings.
 * - `not-ready`: the chip answers but delivers no new sample.
 * - `bad-data`: frozen, stuck, impossible or inconsistent output.
 * - `chip-fault`: the chip reports a fault of its own, such as over-current.
 */
export type HardwareErrorKind =
  | 'bus-unavailable'
  | 'no-answer'
  | 'busy'
  | 'transfer'
  | 'timeout'
  | 'wrong-chip'
  | 'reset'
  | 'not-ready'
  | 'bad-data'
  | 'chip-fault';

/** Trouble with the hardware. The message says what to check. */
export class HardwareError extends Error {
  /** The class's name, for logs. */
  override name = 'HardwareError';

  /** Keeps any underlying error as `cause`. */
  constructor(
    /** What went wrong, for a program to match on. */
    readonly kind: HardwareErrorKind,
    message: string,
    options?: { cause?: unknown },
  ) {
    super(message, options);
  }
}

/** What `init()` rejects with. It has the `kind` of its `cause`. */
export class HardwareInitializationError extends HardwareError {
  /** The class's name, for logs. */
  override name = 'HardwareInitializationError';
}

/** Reads a field of anything thrown. Errors from `fs` and addons can fail `instanceof Error`. */
export function errorField(error: unknown, field: string): unknown {
  return typeof error === 'object' && error !== null ? Reflect.get(error, field) : undefined;
}

/** The message of anything thrown. */
export function messageOf(error: unknown): string {
  const message = errorField(error, 'message');
  if (typeof message === 'string') return message;
  if (typeof error !== 'object' || error === null) return String(error);
  // `String` says only "[object Object]", and throws on an object that has no prototype.
  try {
    return JSON.stringify(error);
  } catch {
    return 'an error with no message';
  }
}

/** Anything thrown by a bus or pin, as a `HardwareError` that keeps the original as its cause. */
export function toHardwareError(error: unknown): HardwareError {
  if (error instanceof HardwareError) return error;
  return new HardwareError('transfer', messageOf(error), { cause: error });
}
