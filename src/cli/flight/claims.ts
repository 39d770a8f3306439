// What a run needs for itself alone. The launcher makes sure of it before it touches the hardware.
import { errorField, messageOf } from '../../../protos/errors';
import type { Logger } from '../../../protos/logger';
import { DEFAULT_PORT, transportOf } from '../../link/tcp';
import type { TransportListener } from '../../link/transport';
import { diskFolder } from '../../ops/storage/disk-folder';
import { UsageError } from '../usage';

/** Takes the data folder, and gives the function that releases it. */
export async function claimDataFolder(dataDir: string): Promise<() => Promise<void>> {
  const release = await diskFolder(dataDir)
    .lock()
    .catch((error: unknown) => {
      throw new Error(`cannot use ${dataDir} as the data folder: ${messageOf(error)}`, { cause: error });
    });
  if (release) return release;
  throw new Error(`${dataDir} is in use by another flatsat run: stop that one, or give another --data`);
}

/** Takes a port, and turns away whoever connects. */
export function holdPort(host: string, port: number): Promise<TransportListener> {
  return transportOf({ host, port }).listen((stream) => stream.destroy());
}

/** The port for every boot of this run: the one asked for, or else `usualPort` or any that is free. */
export async function choosePort(
  { host, port, hasKey }: { host: string; port?: number; hasKey: boolean },
  logger: Logger,
  usualPort = DEFAULT_PORT,
): Promise<number> {
  if (!hasKey && !(await transportOf({ host }).isLocal()))
    throw new UsageError(`${host} is not loopback, so the link needs a key: give --key-file or FLATSAT_KEY`);
  const listener = await holdPort(host, port ?? usualPort).catch(async (error: unknown) => {
    if (port !== undefined || errorField(errorField(error, 'cause'), 'code') !== 'EADDRINUSE') throw error;
    const other = await holdPort(host, 0);
    logger.warn({}, `Port ${usualPort} is in use, so give the ground commands --port ${String(other.port)}.`);
    return other;
  });
  await listener.close();
  return listener.port ?? 0;
}
