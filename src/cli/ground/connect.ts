import type { Command } from 'commander';
import { connectLink, type LinkClient, loadKey } from '../../link';
import { DEFAULT_HOST, DEFAULT_PORT } from '../../link/tcp';
import { Catalog } from '../../ops/parameters/dictionary';
import { numberBetween, UsageError } from '../usage';

/** What `addConnectionFlags` adds to a command's options. Each is undefined unless it was given. */
export interface ConnectionFlags {
  host?: string;
  port?: number;
  keyFile?: string;
  timeout?: number;
}

/** Adds `--host`, `--port`, `--key-file` and `--timeout`. */
export function addConnectionFlags(command: Command): Command {
  return command
    .option('--host <host>', `the craft's name or address (default: ${DEFAULT_HOST})`)
    .option(
      '--port <port>',
      `its TCP port (default: ${DEFAULT_PORT})`,
      numberBetween(1, 65_535, { whole: true }),
    )
    .option('--key-file <file>', "the link's key (default: the FLATSAT_KEY variable)")
    .option('--timeout <seconds>', 'how long to wait for an answer (default: 10)', numberBetween(0.01, 3600));
}

/** Connects to the craft that the flags name. The caller closes the client. */
async function connectToCraft({ host, port, keyFile, timeout }: ConnectionFlags): Promise<LinkClient> {
  if (host === '') throw new UsageError('--host needs a name or an address');
  const timeoutMs = timeout === undefined ? undefined : timeout * 1000;
  return connectLink({ host, port, timeoutMs, key: await loadKey(keyFile) });
}

/** Connects, runs `work`, and closes the client whatever happens. */
export async function withCraft<T>(
  flags: ConnectionFlags,
  work: (craft: LinkClient) => Promise<T>,
): Promise<T> {
  const craft = await connectToCraft(flags);
  try {
    return await work(craft);
  } finally {
    await craft.close();
  }
}

/** Looks names up in the running image's dictionary. */
export async function catalogOf(craft: LinkClient): Promise<Catalog> {
  return new Catalog(await craft.dictionary());
}
