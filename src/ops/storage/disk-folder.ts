import { type FileHandle, mkdir, open, readdir, rename, rm } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { errorField } from '../../../protos/errors';
import type { Folder, FolderFile } from './folder';
import { lockFolder } from './folder-lock';

/** How a folder on disk is used. */
export interface DiskFolderOptions {
  /** False skips every sync: data then survives a kill but not a power cut. For simulations. Default true. */
  sync?: boolean;
  /** Wraps each piece of real I/O. A simulation passes `(work) => clock.hold(work)`. */
  aroundIo?: <T>(work: Promise<T>) => Promise<T>;
}

/** A folder on disk. It is made, with its parents, when it is first locked or written to. */
export function diskFolder(folderPath: string, options: DiskFolderOptions = {}): Folder {
  const { sync = true, aroundIo } = options;
  const io = <T>(work: Promise<T>): Promise<T> => aroundIo?.(work) ?? work;
  const path = resolve(folderPath);

  const make = async (): Promise<void> => {
    const topmost = await mkdir(path, { recursive: true });
    if (topmost === undefined || !sync) return;
    // A new folder is only as durable as its name in its parent.
    for (let made = path; made.length >= topmost.length; made = dirname(made))
      await syncFolder(dirname(made));
  };

  const wrap = (handle: FileHandle): FolderFile => ({
    read: (position, length) => io(readFully(handle, position, length)),
    write: (position, bytes) => io(writeFully(handle, position, bytes)),
    sync: () => (sync ? io(handle.datasync()) : Promise.resolve()),
    truncate: (length) => io(handle.truncate(length)),
    size: async () => (await io(handle.stat())).size,
    close: () => io(handle.close()),
  });

  return {
    path,
    list: () => io(unlessMissing(readdir(path), [])),
    open: (name) => io(unlessMissing(open(join(path, name), 'r+').then(wrap), null)),
    create: (name) => io(make().then(async () => wrap(await open(join(path, name), 'w+')))),
    rename: (from, to) => io(rename(join(path, from), join(path, to))),
    remove: (name) => io(rm(join(path, name), { force: true })),
    sync: () => (sync ? io(syncFolder(path)) : Promise.resolve()),
    lock: async () => {
      const release = await io(make().then(() => lockFolder(path)));
      return release && (() => io(release()));
    },
  };
}

async function unlessMissing<T>(work: Promise<T>, fallback: T): Promise<T> {
  try {
    return await work;
  } catch (error) {
    if (errorField(error, 'code') === 'ENOENT') return fallback;
    throw error;
  }
}

async function readFully(handle: FileHandle, position: number, length: number): Promise<Uint8Array> {
  const bytes = new Uint8Array(length);
  let done = 0;
  while (done < length) {
    const { bytesRead } = await handle.read(bytes, done, length - done, position + done);
    if (bytesRead === 0) break;
    done += bytesRead;
  }
  return bytes.subarray(0, done);
}

async function writeFully(handle: FileHandle, position: number, bytes: Uint8Array): Promise<void> {
  // A disk that fills up takes part of a write, and fails only the next one.
  for (let done = 0; done < bytes.length;) {
    done += (await handle.write(bytes, done, bytes.length - done, position + done)).bytesWritten;
  }
}

async function syncFolder(path: string): Promise<void> {
  // Windows cannot sync a folder.
  if (process.platform === 'win32') return;
  const handle = await open(path, 'r');
  try {
    await handle.sync();
  } catch (error) {
    // Nor can some shared and network file systems.
    if (errorField(error, 'code') !== 'EINVAL') throw error;
  } finally {
    await handle.close();
  }
}
