/**
 * Why the link gave no answer.
 *
 * - `unreachable`: there is no connection, and the command was not sent.
 * - `timeout`: the craft did not answer in time. The command may have been carried out.
 * - `lost`: the connection ended before the answer. The command may have been carried out.
 * - `closed`: this client has been closed.
 */
export type LinkErrorKind = 'unreachable' | 'timeout' | 'lost' | 'closed';

/** Trouble with the link itself. A refusal by the craft is a `NackError` instead. */
export class LinkError extends Error {
  /** The class's name, for logs. */
  override name = 'LinkError';

  /** Keeps any underlying error as `cause`. */
  constructor(
    /** What went wrong, for a program to match on. */
    readonly kind: LinkErrorKind,
    message: string,
    options?: { cause?: unknown },
  ) {
    super(message, options);
  }
}
