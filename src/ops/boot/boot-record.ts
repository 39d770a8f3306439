import { DurableRecord } from '../storage/durable-record';
import type { Folder } from '../storage/folder';
import { FAILSAFE, IMAGE_NAMES } from './names';

/** The manual fixes it. */
const FAILSAFE_PRIORITY = 1;

/** What decides the next boot, besides the images themselves. Each list has the manual's three rows. */
export interface BootRecord {
  readonly stable: readonly boolean[];
  readonly priority: readonly number[];
  /** The primary whose stable flag was cleared by booting it, and has not been set or cleared since. */
  readonly onTrial: number | null;
}

/** The record of a craft that has none. */
export const firstRecord = (isPrimary1Stable: boolean): BootRecord => ({
  stable: [true, isPrimary1Stable, false],
  priority: [FAILSAFE_PRIORITY, FAILSAFE_PRIORITY + 1, 0],
  onTrial: null,
});

function isRows<T>(value: unknown, first: T, isValue: (each: unknown) => boolean): value is T[] {
  return (
    Array.isArray(value) &&
    value.length === IMAGE_NAMES.length &&
    value[FAILSAFE] === first &&
    value.every(isValue)
  );
}

function parse(value: unknown): BootRecord | undefined {
  const { stable, priority, onTrial } = Object(value) as Record<string, unknown>;
  const isSound =
    isRows(stable, true, (each) => typeof each === 'boolean') &&
    isRows(priority, FAILSAFE_PRIORITY, (each) => typeof each === 'number' && each === each >>> 0) &&
    (onTrial === null || typeof onTrial === 'number');
  return isSound ? { stable, priority, onTrial } : undefined;
}

/** The file that holds the record. */
export function bootRecordFile(folder: Folder): DurableRecord<BootRecord> {
  return new DurableRecord({ folder, name: 'record.json', version: 1, parse });
}
