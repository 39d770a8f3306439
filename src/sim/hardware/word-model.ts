import type { ChipContext, ChipModel } from './chip-model';

/** A chip with 16-bit registers behind a pointer that does not advance. */
export abstract class WordModel implements ChipModel {
  protected readonly words = new Uint16Array(256);
  protected abstract readonly isHighByteFirst: boolean;
  protected pointer = 0;

  constructor(protected readonly context: ChipContext) {}

  abstract reset(): void;

  write(bytes: Uint8Array): void {
    this.catchUp();
    const [pointer = 0, first, second] = bytes;
    this.pointer = pointer;
    if (first === undefined || second === undefined) return;
    this.writeWord(pointer, this.isHighByteFirst ? (first << 8) | second : (second << 8) | first);
  }

  read(length: number): Uint8Array {
    this.catchUp();
    const word = this.readWord(this.pointer);
    const highIndex = this.isHighByteFirst ? 0 : 1;
    return new Uint8Array(length).map((_, i) => (i % 2 === highIndex ? word >> 8 : word));
  }

  /** Does whatever the chip would have done since the last transfer. */
  protected abstract catchUp(): void;

  protected abstract writeWord(address: number, word: number): void;

  protected readWord(address: number): number {
    return this.get(address);
  }

  protected get(address: number): number {
    return this.words[address] ?? 0;
  }
}
