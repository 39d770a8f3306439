import type { KeyObject } from 'node:crypto';
import type { Logger } from '../../../protos/logger';
import { type ConsoleServer, serveConsole } from '../../console/server';
import { loadKey } from '../../link';
import { parseValue } from '../ground/parse';
import { factsOf, showReading } from '../ground/show';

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

/** A token file has the form of a key file. */
async function loadToken(file: string, linkKey: KeyObject | undefined): Promise<string | undefined> {
  const token = await loadKey(file);
  if (linkKey && token?.equals(linkKey))
    throw new Error(`${file}: the token crosses the network as it is, so it must differ from the link's key`);
  return token?.export().toString('ascii');
}

/**
 * Serves the console from the launcher. It is called before the first boot, so the link is not up yet. If it
 * rejects, `flatsat run` ends with that reason before it has touched the hardware.
 */
export async function startConsole(
  flags: ConsoleFlags,
  link: ConsoleLink,
  logger: Logger,
): Promise<ConsoleServer> {
  const { console: port = 0, consoleHost: host, consoleTokenFile: file } = flags;
  const token = file === undefined ? undefined : await loadToken(file, link.key);
  const server = await serveConsole({
    host,
    port,
    token,
    link,
    notation: { parseValue, showReading, factsOf },
  });
  logger.info({ consoleUrl: server.url }, `The console is at ${server.url}`);
  return server;
}
