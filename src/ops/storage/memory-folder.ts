import type { Folder, FolderFile } from './folder';

class MemoryFile implements FolderFile {
  #bytes = new Uint8Array(0);
  #size = 0;

  read(position: number, length: number): Promise<Uint8Array> {
    return Promise.resolve(this.#bytes.slice(position, Math.min(position + length, this.#size)));
  }

  write(position: number, bytes: Uint8Array): Promise<void> {
    this.#size = Math.max(this.#size, position + bytes.length);
    if (this.#size > this.#bytes.length) {
      const grown = new Uint8Array(Math.max(this.#size, 2 * this.#bytes.length));
      grown.set(this.#bytes);
      this.#bytes = grown;
    }
    this.#bytes.set(bytes, position);
    return Promise.resolve();
  }

  sync(): Promise<void> {
    return Promise.resolve();
  }

  truncate(length: number): Promise<void> {
    this.#bytes = this.#bytes.slice(0, length);
    this.#size = length;
    return Promise.resolve();
  }

  size(): Promise<number> {
    return Promise.resolve(this.#size);
  }

  close(): Promise<void> {
    return Promise.resolve();
  }
}

/** A folder that lasts as long as the object, for a simulated craft with no data folder. */
export function memoryFolder(): Folder {
  const files = new Map<string, MemoryFile>();
  let isLocked = false;
  const release = (): Promise<void> => {
    isLocked = false;
    return Promise.resolve();
  };

  return {
    path: '(memory)',
    list: () => Promise.resolve([...files.keys()]),
    open: (name) => Promise.resolve(files.get(name) ?? null),
    create: (name) => {
      const file = new MemoryFile();
      files.set(name, file);
      return Promise.resolve(file);
    },
    rename: (from, to) => {
      const file = files.get(from);
      if (file === undefined) return Promise.reject(new Error(`no file called ${from}`));
      files.delete(from);
      files.set(to, file);
      return Promise.resolve();
    },
    remove: (name) => {
      files.delete(name);
      return Promise.resolve();
    },
    sync: () => Promise.resolve(),
    lock: () => {
      if (isLocked) return Promise.resolve(null);
      isLocked = true;
      return Promise.resolve(release);
    },
  };
}
