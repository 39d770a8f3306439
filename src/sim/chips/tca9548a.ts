import type { ChipModel } from '../hardware/chip-model';

/** One control byte with no pointer. Of several bytes the last is kept, and it takes effect at STOP. */
export class Model implements ChipModel {
  connectedChannels = 0;
  #control = 0;

  reset(): void {
    this.#control = this.connectedChannels = 0;
  }

  write(bytes: Uint8Array): void {
    this.#control = bytes[bytes.length - 1] ?? 0;
  }

  read(length: number): Uint8Array {
    return new Uint8Array(length).fill(this.#control);
  }

  stop(): void {
    this.connectedChannels = this.#control;
  }
}
