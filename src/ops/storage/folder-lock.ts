import { constants } from 'node:fs';
import { open } from 'node:fs/promises';
import { join } from 'node:path';
import { errorField } from '../../../protos/errors';
import { lockName, type Release } from '../../name-lock';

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

async function lockByName(path: string, namespace: string): Promise<Release | null> {
  // The inode is the same by every path to the folder. Held open, it cannot pass to a new folder.
  const folder = await open(path, 'r');
  let release: Release | null = null;
  try {
    const { dev, ino } = await folder.stat({ bigint: true });
    release = await lockName(`${namespace}flatsat-storage-${dev}-${ino}-`);
  } finally {
    if (!release) await folder.close();
  }
  if (!release) return null;
  return async () => {
    await release();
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
