import * as managers from '../../managers/chips';
import type { Chip } from '../../managers/core/chip';
import type { DeviceManager } from '../../managers/core/device-manager';

/** A manager's class. The board file's entry has been checked against `chip` before it is constructed. */
export interface ManagerClass {
  readonly chip: Chip;
  new (options: never): DeviceManager;
}

export const MANAGER_CLASSES: readonly ManagerClass[] = Object.values(managers);

export function managerClassFor(chipName: string): ManagerClass {
  const found = MANAGER_CLASSES.find(({ chip }) => chip.name === chipName);
  if (!found) throw new TypeError(`No manager for the chip ${chipName}`);
  return found;
}
