import type { Logger } from '../../protos/logger';

/** A logger that cannot throw, and is silent if there is none: a full disk must never leave a coil on. */
export function guardLogger(logger: Logger | undefined): Logger {
  const guard =
    (level: keyof Logger) =>
    (fields: object, message: string): void =>
      callGuarded(
        () => logger?.[level](fields, message),
        () => undefined,
      );
  return { info: guard('info'), warn: guard('warn'), error: guard('error') };
}

/** Calls a user's function. What it throws, or rejects with, goes to `onError`. */
export function callGuarded(call: () => unknown, onError: (error: unknown) => void): void {
  try {
    const result = call();
    if (result !== undefined) Promise.resolve(result).catch(onError);
  } catch (error) {
    onError(error);
  }
}
