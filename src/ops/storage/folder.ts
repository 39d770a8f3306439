/** An open file. */
export interface FolderFile {
  /** Reads `length` bytes, or fewer where the file ends. */
  read(position: number, length: number): Promise<Uint8Array>;
  /** Writes all of `bytes`. After a rejection, any part of them may have been written. */
  write(position: number, bytes: Uint8Array): Promise<void>;
  /** Resolves once what was written would survive a power cut. */
  sync(): Promise<void>;
  /** Drops everything past `length` bytes, which is at most the present size. */
  truncate(length: number): Promise<void>;
  /** The length in bytes. */
  size(): Promise<number>;
  /** Releases the file. */
  close(): Promise<void>;
}

/** All the file access that storage needs: one flat folder, on a disk or in memory. */
export interface Folder {
  /** Where the folder is, for messages. */
  readonly path: string;
  /** The names of its files. */
  list(): Promise<string[]>;
  /** Opens a file to read and write, or gives null if there is none. */
  open(name: string): Promise<FolderFile | null>;
  /** Opens an empty file, in place of any of that name. */
  create(name: string): Promise<FolderFile>;
  /** Renames a file in one step, in place of any called `to`. */
  rename(from: string, to: string): Promise<void>;
  /** Removes a file, if it is there. */
  remove(name: string): Promise<void>;
  /** Resolves once the names in the folder would survive a power cut. */
  sync(): Promise<void>;
  /** Takes the folder for one user and gives the function that releases it, or null if it is taken. */
  lock(): Promise<(() => Promise<void>) | null>;
}

/** Ends the name of a file that is still being written. */
export const DRAFT_SUFFIX = '.draft';

/** Writes the next content of `name` beside it and syncs it. Gives the draft's name; a failure leaves none. */
export async function writeDraft(
  folder: Folder,
  name: string,
  fill: (file: FolderFile) => Promise<void>,
): Promise<string> {
  const draft = name + DRAFT_SUFFIX;
  try {
    const file = await folder.create(draft);
    try {
      await fill(file);
      await file.sync();
    } finally {
      await file.close();
    }
    return draft;
  } catch (error) {
    // On a full disk the draft holds the last free space.
    await folder.remove(draft).catch(() => undefined);
    throw error;
  }
}

/** Replaces a file so that a kill or power cut at any moment leaves the old content or the new, whole. */
export async function replaceFile(
  folder: Folder,
  name: string,
  fill: (file: FolderFile) => Promise<void>,
): Promise<void> {
  await folder.rename(await writeDraft(folder, name, fill), name);
  await folder.sync();
}
