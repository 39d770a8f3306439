/** Any logger of pino's shape. Without one the library is silent. */
export interface Logger {
  /** Logs a change that needs no action. */
  info(fields: object, message: string): void;
  /** Logs something that went wrong and was survived. */
  warn(fields: object, message: string): void;
  /** Logs a loss of function. */
  error(fields: object, message: string): void;
}
