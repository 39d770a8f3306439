import { closeSync, openSync, writeFileSync } from 'node:fs';
import { errorField, messageOf } from '../../../protos/errors';

const BATCH_LENGTH = 2 ** 16;
const REASONS: Readonly<Record<string, string>> = {
  ENOENT: 'its folder does not exist',
  EISDIR: 'this is a folder, not a file',
  EACCES: 'no permission',
  ENOSPC: 'the disk is full',
};

/** A file that is written as results come. It is opened at once, so that a bad path shows before a long run. */
export class OutputFile {
  readonly #path: string;
  readonly #descriptor: number;
  #batch = '';

  constructor(path: string) {
    this.#path = path;
    this.#descriptor = this.#explained(() => openSync(path, 'w'));
  }

  write(text: string): void {
    if ((this.#batch += text).length >= BATCH_LENGTH) this.flush();
  }

  flush(): void {
    const batch = this.#batch;
    this.#batch = '';
    this.#explained(() => writeFileSync(this.#descriptor, batch));
  }

  close(): void {
    try {
      this.flush();
    } finally {
      closeSync(this.#descriptor);
    }
  }

  #explained<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      const reason = REASONS[String(errorField(error, 'code'))] ?? messageOf(error);
      throw new Error(`cannot write ${this.#path}: ${reason}`, { cause: error });
    }
  }
}
