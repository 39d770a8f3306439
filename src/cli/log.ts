import pino from 'pino';
import type { Logger } from '../../protos/logger';
import { printable } from './table';

const STANDARD_ERROR = 2;
const MAX_BACKLOG_BYTES = 2 ** 18;

function asPlainLine(json: string): string {
  const { time, level, msg } = JSON.parse(json) as { time: string; level: string; msg: string };
  return `${time.slice(11, 19)}Z ${level.padEnd(5)} ${printable(msg)}\n`;
}

/** Logs to standard error, as plain lines or as pino's JSON. */
export function createLogger({ json = false }: { json?: boolean } = {}): Logger {
  // Asynchronous and bounded: a reader that stops reading must not block a process that holds a coil on.
  const stream = pino.destination({ dest: STANDARD_ERROR, sync: false, maxLength: MAX_BACKLOG_BYTES });
  stream.on('error', () => undefined);
  return pino(
    {
      base: undefined,
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (level) => ({ level }) },
    },
    { write: (line: string) => void stream.write(json ? line : asPlainLine(line)) },
  );
}
