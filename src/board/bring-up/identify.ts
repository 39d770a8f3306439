import type { Chip } from '../../../managers/core/chip';
import { type Port, requireLength } from '../../../managers/core/port';
import type { Mark } from '../../../managers/core/signature';
import { MANAGER_CLASSES } from '../chip-table';

const firstRegister = ({ signature }: Chip): number => signature?.marks[0]?.register ?? 0;

/** The chips that can be at an address. Low registers go first, since a small chip reserves the high ones for its maker. */
export function candidatesAt(address: number): Chip[] {
  return MANAGER_CLASSES.map(({ chip }) => chip)
    .filter((chip) => chip.signature && chip.addresses.includes(address))
    .sort((a, b) => firstRegister(a) - firstRegister(b));
}

async function hasMarks(port: Port, address: number, marks: readonly Mark[]): Promise<boolean> {
  let isAllZeros = true;
  for (const { register, length = 1, mask = -1, value } of marks) {
    const bytes = requireLength(await port.transfer(address, Uint8Array.of(register), length), length);
    const word = bytes.reduce((high, byte) => (high << 8) | byte, 0);
    if (![value].flat().includes((word & mask) >>> 0)) return false;
    if (word !== 0) isAllZeros = false;
  }
  // A stuck data line is no evidence.
  return !isAllZeros;
}

/** Reads the marks of each candidate, and nothing else. Not for an address that a mux can have. */
export async function identify(port: Port, address: number): Promise<Chip | undefined> {
  for (const chip of candidatesAt(address)) {
    if (await hasMarks(port, address, chip.signature?.marks ?? [])) return chip;
  }
  return undefined;
}
