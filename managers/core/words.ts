import type { Reading } from '../../protos/reading';
import { uint8 } from './bytes';
import { OutlierGate, reading } from './data-checks';
import { type Bits, lostSetting, type Registers, wrongChip } from './registers';

/** A 16-bit word as two's complement. */
export const signed = (word: number): number => (word << 16) >> 16;

/** The registers of a chip whose words are 16 bits wide. Each has its own transfer: the pointer does not advance. */
export class Words {
  readonly #registers: Registers;
  readonly #highIndex: number;

  constructor(registers: Registers, firstByte: 'high' | 'low') {
    this.#registers = registers;
    this.#highIndex = firstByte === 'high' ? 0 : 1;
  }

  async read(register: number): Promise<number> {
    const bytes = await this.#registers.read(register, 2);
    return (uint8(bytes, this.#highIndex) << 8) | uint8(bytes, 1 - this.#highIndex);
  }

  write(register: number, word: number): Promise<unknown> {
    const bytes = [word >> 8, word & 0xff];
    return this.#registers.write(register, ...(this.#highIndex === 0 ? bytes : bytes.reverse()));
  }

  async identify({ register, value, mask = 0xffff }: Bits): Promise<void> {
    const actual = await this.read(register);
    if ((actual & mask) !== value) throw wrongChip(register, actual & mask, value);
  }

  async expect(register: number, word: number, mask = 0xffff): Promise<void> {
    const actual = await this.read(register);
    if (((actual ^ word) & mask) !== 0) throw lostSetting(register, actual, word);
  }
}

/**
 * Reads an output for which every value is possible, a steady zero too. So the word alone cannot be judged: after a
 * jump it is read again, and what a stuck data line would give counts only if the chip's settings still read back.
 */
export function checkedWord(
  read: () => Promise<number>,
  verify: () => Promise<void>,
  jump: number,
): () => Promise<number> {
  const gate = new OutlierGate<number>(jump);
  const sample = async (): Promise<Reading<number>> => reading(await read(), 0);
  return async () => {
    const { value } = await gate.confirm(await sample(), sample);
    if (value === 0x0000 || value === 0xffff) await verify();
    return value;
  };
}
