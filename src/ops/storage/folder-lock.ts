import { constants } from 'node:fs';
import { open } from 'node:fs/promises';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { errorField } from '../../../protos/errors';

type Release = () => Promise<void>;

// From <fcntl.h> on macOS and the BSDs. Node passes the flag on but does not name it.
const O_EXLOCK = 0x20;

/**
 * Locks a folder, or gives null if it is locked already, by this process or another. The kernel holds the lock and
 * drops it with the process, so none is ever stale and no process ID has to be trusted after a reboot.
 */
export function lockFolder(path: string): Promise<Release | null> {
  if (process.platform === 'linux' || process.platform === 'android') return lockByName(path, '\0');
  if (process.platform === 'win32') return lockByName(path, '\\\\.\\pipe\\');
  return lockByFile(path);
}

/** Node has no flock, but an abstract socket or a named pipe also has one owner at most. */
async function lockByName(path: string, namespace: string): Promise<Release | null> {
  // The inode is the same by every path to the folder. Held open, it cannot pass to a new folder.
  const folder = await open(path, 'r');
  const server = createServer((socket) => socket.destroy()).unref();
  try {
    const { dev, ino } = await folder.stat({ bigint: true });
    // Node versions differ on whether they pad an abstract name, so it fills the whole address.
    const name = `${namespace}flatsat-storage-${dev}-${ino}-`.padEnd(108, '_');
    await new Promise<void>((resolve, reject) => {
      server.on('error', reject).listen({ path: name, exclusive: true }, resolve);
    });
  } catch (error) {
    await folder.close();
    if (errorField(error, 'code') === 'EADDRINUSE') return null;
    throw error;
  }
  return async () => {
    await new Promise((resolve) => server.close(resolve));
    await folder.close();
  };
}

async function lockByFile(path: string): Promise<Release | null> {
  const { O_CREAT, O_NONBLOCK, O_RDWR } = constants;
  try {
    const file = await open(join(path, 'lock'), O_CREAT | O_RDWR | O_NONBLOCK | O_EXLOCK);
    return () => file.close();
  } catch (error) {
    if (errorField(error, 'code') === 'EAGAIN') return null;
    throw error;
  }
}
