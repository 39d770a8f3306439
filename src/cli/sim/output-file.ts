import { closeSync, openSync, writeFileSync } from 'node:fs';
import { cannotWrite } from '../../write-user-file';

const BATCH_LENGTH = 2 ** 16;

/** A file that is written as results come. */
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
      throw cannotWrite(this.#path, error);
    }
  }
}
