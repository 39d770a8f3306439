import { errorField, messageOf } from '../../../protos/errors';

/** Why storage refused. */
export type StorageErrorKind =
  | 'bad-argument'
  | 'busy'
  | 'channel-full'
  | 'claimed'
  | 'closed'
  | 'disk-full'
  | 'io'
  | 'locked'
  | 'newer-format'
  | 'not-empty';

/** A refusal by storage. Match on `kind`. */
export class StorageError extends Error {
  /** Marks the class where `instanceof` cannot. */
  override readonly name = 'StorageError';

  constructor(
    /** Why storage refused. */
    readonly kind: StorageErrorKind,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

/** Turns a failure of the disk into a refusal that says what was being done. */
export function asStorageError(error: unknown, doing: string): StorageError {
  if (error instanceof StorageError) return error;
  const code = errorField(error, 'code');
  if (code === 'ENOSPC' || code === 'EDQUOT') {
    return new StorageError('disk-full', `cannot ${doing}: the disk is full`, { cause: error });
  }
  return new StorageError('io', `cannot ${doing}: ${messageOf(error)}`, { cause: error });
}
