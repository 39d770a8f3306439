import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Folder, FolderFile } from '../../../src/ops/storage/folder';

interface Inode {
  bytes: Buffer;
  synced: Buffer;
}

/** What a cut leaves: all that was written, only what was synced, or synced content under unsynced names. */
export const AFTERMATHS = ['kill', 'power cut', 'power cut, names kept'] as const;

const systemError = (code: string) => Object.assign(new Error(code), { code });

/** A disk that can fill up, or stop for good after some steps. A step is a byte written or any other change. */
export class TestDisk implements Folder {
  readonly path = 'card';
  stepsLeft = Infinity;
  capacityBytes = Infinity;
  /** Writes bytes last to first, as a card may when it reorders sectors. */
  writesBackwards = false;
  /** Return true to fail an operation with EIO. */
  fails: (operation: string, name: string, position?: number, length?: number) => boolean = () => false;
  counts = { writes: 0, syncs: 0, bytesWritten: 0, bytesRead: 0, largestTransfer: 0, openFiles: 0 };
  #names = new Map<string, Inode>();
  #syncedNames = new Map<string, Inode>();
  #isLocked = false;

  get wasCut() {
    return this.stepsLeft < 0;
  }

  get usedBytes() {
    return [...this.#names.values()].reduce((sum, inode) => sum + inode.bytes.length, 0);
  }

  /** The same for two disks just if they hold the same files. */
  get fingerprint() {
    return JSON.stringify([...this.#names].map(([name, inode]) => [name, inode.bytes.toString('base64')]));
  }

  /** The disk as the next boot finds it. */
  after(aftermath: (typeof AFTERMATHS)[number] = 'kill') {
    const disk = new TestDisk();
    for (const [name, inode] of aftermath === 'power cut' ? this.#syncedNames : this.#names) {
      disk.put(name, aftermath === 'kill' ? inode.bytes : inode.synced);
    }
    return disk;
  }

  /** The live content of a file. */
  bytes(name: string) {
    return this.#names.get(name)!.bytes;
  }

  put(name: string, bytes: Uint8Array) {
    const inode = { bytes: Buffer.from(bytes), synced: Buffer.from(bytes) };
    this.#names.set(name, inode);
    this.#syncedNames.set(name, inode);
  }

  async list() {
    return [...this.#names.keys()];
  }

  async open(name: string) {
    if (this.fails('open', name)) throw systemError('EIO');
    const inode = this.#names.get(name);
    return inode ? this.#file(name, inode) : null;
  }

  async create(name: string) {
    this.#step('create', name);
    const inode = { bytes: Buffer.alloc(0), synced: Buffer.alloc(0) };
    this.#names.set(name, inode);
    return this.#file(name, inode);
  }

  async rename(from: string, to: string) {
    this.#step('rename', to);
    this.#names.set(to, this.#names.get(from)!);
    this.#names.delete(from);
  }

  async remove(name: string) {
    this.#step('remove', name);
    this.#names.delete(name);
  }

  async sync() {
    this.#step('sync folder', '');
    this.#syncedNames = new Map(this.#names);
  }

  async lock() {
    if (this.#isLocked) return null;
    this.#isLocked = true;
    return async () => void (this.#isLocked = false);
  }

  #step(operation: string, name: string) {
    if (--this.stepsLeft < 0 || this.fails(operation, name)) throw systemError('EIO');
  }

  #file(name: string, inode: Inode): FolderFile {
    const counts = this.counts;
    counts.openFiles++;
    return {
      read: async (position, length) => {
        if (this.fails('read', name, position, length)) throw systemError('EIO');
        const bytes = new Uint8Array(inode.bytes.subarray(position, position + length));
        counts.bytesRead += bytes.length;
        counts.largestTransfer = Math.max(counts.largestTransfer, bytes.length);
        return bytes;
      },
      write: async (position, bytes) => {
        if (this.fails('write', name)) throw systemError('EIO');
        const room = inode.bytes.length + Math.max(0, this.capacityBytes - this.usedBytes) - position;
        const length = Math.max(0, Math.min(bytes.length, this.stepsLeft, room));
        const skipped = this.writesBackwards ? bytes.length - length : 0;
        const end = position + skipped + length;
        if (length > 0 && end > inode.bytes.length) inode.bytes = Buffer.concat([inode.bytes], end);
        if (length > 0) inode.bytes.set(bytes.subarray(skipped, skipped + length), position + skipped);
        counts.writes++;
        counts.bytesWritten += length;
        counts.largestTransfer = Math.max(counts.largestTransfer, length);
        this.stepsLeft -= bytes.length;
        if (length < bytes.length) throw systemError(this.wasCut ? 'EIO' : 'ENOSPC');
      },
      sync: async () => {
        this.#step('sync', name);
        counts.syncs++;
        inode.synced = Buffer.from(inode.bytes);
      },
      truncate: async (length) => {
        this.#step('truncate', name);
        inode.bytes = inode.bytes.subarray(0, length);
      },
      size: async () => inode.bytes.length,
      close: async () => void counts.openFiles--,
    };
  }
}

/** Gives a maker of real folders that are removed after the file's tests. */
export function temporaryFolders() {
  const made: string[] = [];
  afterAll(() => made.forEach((path) => rmSync(path, { recursive: true, force: true })));
  return () => made[made.push(mkdtempSync(join(tmpdir(), 'flatsat-storage-'))) - 1];
}
