import { messageOf } from '../../../protos/errors';

/**
 * Why a command was refused.
 *
 * - `unknown-name`: nothing of that kind has the name or ID.
 * - `bad-rows`: the rows or the block index do not exist.
 * - `bad-value`: wrong type, wrong count or out of range.
 * - `read-only`: the parameter or row cannot be set.
 * - `invalid-data`: the device behind the row has failed or is absent.
 * - `not-allowed`: the command is sound, but not in the craft's present state.
 * - `failed`: the craft tried and could not, for example on a full disk.
 * - `bad-packet`: the link could not make sense of the command.
 * - `not-authenticated`: the command has no signature, or a wrong one.
 * - `replayed`: the command's counter has been used already.
 * - `busy`: the link has no room for another client or transfer.
 * - `bad-transfer`: a transfer is unknown, out of step or fails its checksum.
 */
export type NackCode =
  | 'unknown-name'
  | 'bad-rows'
  | 'bad-value'
  | 'read-only'
  | 'invalid-data'
  | 'not-allowed'
  | 'failed'
  | 'bad-packet'
  | 'not-authenticated'
  | 'replayed'
  | 'busy'
  | 'bad-transfer';

/** A refused command. Nothing on board has changed. */
export class NackError extends Error {
  /** The class's name, for logs. */
  override name = 'NackError';

  /** The message names the cause. */
  constructor(
    /** The cause, for a program to match on. */
    readonly code: NackCode,
    message: string,
    options?: { cause?: unknown },
  ) {
    super(message, options);
  }
}

/** Anything thrown, as a refusal that names `subject`. A `NackError` keeps its code. */
export function refusalOf(subject: string, error: unknown): NackError {
  const code = error instanceof NackError ? error.code : 'failed';
  return new NackError(code, `${subject}: ${messageOf(error)}`, { cause: error });
}

/** Runs a component's own code, and turns whatever it throws into a refusal that names `subject`. */
export async function refusingAs<T>(subject: string, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw refusalOf(subject, error);
  }
}
