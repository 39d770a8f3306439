import { getSystemErrorName } from 'node:util';
import { errorField } from '../../protos/errors';

/** The name of a system error, such as `EBUSY`. Addons give an empty `code` and a positive `errno`; `fs` a negative one. */
export function errnoName(error: unknown): string | undefined {
  const errno = errorField(error, 'errno');
  return typeof errno === 'number' && errno !== 0 ? getSystemErrorName(-Math.abs(errno)) : undefined;
}

/** Whether the system refused for lack of permission. */
export function isPermissionError(error: unknown): boolean {
  const name = errnoName(error);
  return name === 'EACCES' || name === 'EPERM';
}

/** Runs `action` at once, and gives its result, or its failure in the words of `explain`, as a promise. */
export function attempt<T>(action: () => T, explain: (error: unknown) => Error): Promise<T> {
  try {
    return Promise.resolve(action());
  } catch (error) {
    return Promise.reject(explain(error));
  }
}
