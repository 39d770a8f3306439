import type { KeyObject } from 'node:crypto';
import type { Logger } from '../../../protos/logger';

/** The flags of `flatsat run` that concern the console. */
export interface ConsoleFlags {
  console?: number;
  consoleHost?: string;
  consoleTokenFile?: string;
}

/** Where the craft's link is. It is the same after every reboot. */
export interface ConsoleLink {
  host: string;
  port: number;
  key?: KeyObject;
}

/**
 * Serves the console from the launcher. It is called before the first boot, so the link is not up yet. If it
 * rejects, `flatsat run` ends with that reason before it has touched the hardware.
 */
export const startConsole: (
  flags: ConsoleFlags,
  link: ConsoleLink,
  logger: Logger,
) => Promise<{ close(): Promise<void> }> = () => Promise.reject(new Error('this release has no console'));
