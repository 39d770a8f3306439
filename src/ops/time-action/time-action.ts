import type { Clock } from '../../../protos/clock';
import { messageOf } from '../../../protos/errors';
import { NackError, type Registry } from '../parameters';
import { numbersIn } from '../parameters/checks';
import { Catalog } from '../parameters/dictionary';
import { refusalOf } from '../parameters/nack';
import { viewOf } from '../parameters/values';
import { AT, emptyEntry, ENTRY_BYTES, packEntry, type ScheduleEntry, unpackWith } from './entry';
import type { OnBoardTime } from './on-board-time';
import { Schedule } from './schedule';

/** An entry that a row holds at boot. */
export interface DefaultEntry extends ScheduleEntry {
  /** Makes the row a safety timeout: whatever is put in it must be relative, and no longer than this. */
  maxSeconds?: number;
}

/** Row 0 of a primary image: two hours of running show that it is sound. */
export const MARK_IMAGE_STABLE: Readonly<DefaultEntry> = Object.freeze({
  operation: 'invoke',
  target: 'platform.obc.OBC.markCurrentImageStable',
  seconds: 2 * 3600,
  enabled: true,
});

/** Row 1 of a primary image, and row 0 of failsafe: returns the ADCS to Standby before it drains the battery. */
export const ADCS_TIMEOUT: Readonly<DefaultEntry> = Object.freeze({
  operation: 'set',
  target: 'platform.ADCS.adcsModeState',
  value: 0,
  seconds: 900,
  maxSeconds: 900,
});

/** What TimeAction runs on. */
export interface TimeActionOptions {
  /** Times the relative entries. */
  clock: Clock;
  /** Times the absolute entries. */
  time: OnBoardTime;
  /** The entries at boot, from row 0; null leaves a row empty. Their targets must be declared already. */
  defaults?: readonly (DefaultEntry | null)[];
}

const ROW_COUNT = 512;

/** Declares `cdh.scheduling.TimeAction` and starts its enabled defaults. Nothing of it outlasts a reboot. */
export function addTimeAction(
  registry: Registry,
  { clock, time, defaults = [] }: TimeActionOptions,
): { close(): Promise<void> } {
  const component = registry.component('cdh.scheduling.TimeAction');
  // The packed rows are the only copy of the schedule, so every way of changing it meets the same checks.
  const packed = Array.from({ length: ROW_COUNT }, emptyEntry);
  const bytesAt = (row: number): Uint8Array => packed[row] ?? emptyEntry();
  let isClosed = false;

  const failed = component.event('InvocationError', {
    id: 70,
    severity: 'error',
    description: 'An entry fired and its command was refused. The info is its row.',
  });
  const succeeded = component.event('InvocationSuccess', {
    id: 71,
    severity: 'info',
    description: 'An entry fired and its command was carried out. The info is its row.',
  });

  const schedule = new Schedule(clock, time, async (row, { operation, target, value, rows = [0, 0] }) => {
    bytesAt(row)[AT.enabled] = 0;
    try {
      if (operation === 'invoke') await registry.invoke(target, value);
      else
        await registry.set(
          target,
          numbersIn(rows).map(() => value ?? 0),
          rows,
        );
      succeeded(`entry ${row} ${operation === 'set' ? 'set' : 'invoked'} ${target}`, row);
    } catch (error) {
      failed(`entry ${row} was refused: ${messageOf(error)}`, row);
    }
  });

  const checkRow = (catalog: Catalog, row: number, bytes: Uint8Array): ScheduleEntry | null => {
    const entry = unpackWith(catalog, bytes);
    const maxSeconds = defaults[row]?.maxSeconds;
    if (maxSeconds !== undefined && bytes[AT.absolute])
      throw new NackError('bad-value', `this timeout must be relative, and ${maxSeconds} s at most`);
    const seconds = viewOf(bytes).getUint32(AT.seconds);
    if (maxSeconds !== undefined && seconds > maxSeconds)
      throw new NackError('bad-value', `this timeout may be ${maxSeconds} s at most, got ${seconds} s`);
    if (entry?.enabled && entry.absolute && time.unixMs() === null)
      throw new NackError('not-allowed', 'an absolute entry needs the calendar: set core.OBT.time first');
    return entry;
  };

  const replaceRows = (rows: Uint8Array[], firstRow: number): void => {
    if (isClosed) throw new NackError('not-allowed', 'the craft is shutting down');
    const catalog = new Catalog(registry.entries);
    const entries = rows.map((bytes, i) => {
      try {
        return checkRow(catalog, firstRow + i, bytes);
      } catch (error) {
        throw refusalOf(`row ${firstRow + i}`, error);
      }
    });
    packed.splice(firstRow, rows.length, ...rows);
    entries.forEach((entry, i) => schedule.update(firstRow + i, entry));
  };

  const fieldSetter =
    (write: (view: DataView, value: number) => void) =>
    (values: number[], firstRow: number): void => {
      const rows = values.map((value, i) => {
        const bytes = bytesAt(firstRow + i).slice();
        write(viewOf(bytes), value);
        return bytes;
      });
      replaceRows(rows, firstRow);
    };

  component.parameter('entryListPacked', {
    type: 'bytes',
    length: ENTRY_BYTES,
    rows: ROW_COUNT,
    description:
      'The schedule. Bytes: enabled, absolute, seconds (4), operation (0 none, 1 set, 2 invoke), 00, ' +
      'target ID (2), first row (2), last row (2), 04, value (4).',
    get: bytesAt,
    set: replaceRows,
  });
  component.parameter('entryTime', {
    type: 'uint32',
    rows: ROW_COUNT,
    unit: 's',
    description:
      "An entry's delay from when it was enabled, or its calendar time. The ADCS timeout is 900 s at most.",
    get: (row) => viewOf(bytesAt(row)).getUint32(AT.seconds),
    set: fieldSetter((view, seconds) => view.setUint32(AT.seconds, seconds)),
  });
  component.parameter('entryEnabled', {
    type: 'flag',
    rows: ROW_COUNT,
    description:
      'Whether an entry is waiting to fire. Enabling starts its countdown, and firing disables it.',
    get: (row) => viewOf(bytesAt(row)).getUint8(AT.enabled),
    set: fieldSetter((view, enabled) => view.setUint8(AT.enabled, enabled)),
  });
  component.action('restartRelativeEntries', {
    argument: { type: 'uint8' },
    description:
      'Starts the countdown of the relative entry in this row afresh. A disabled entry stays disabled.',
    run: (row) => {
      if (bytesAt(row)[AT.absolute]) throw new NackError('not-allowed', `row ${row} is an absolute entry`);
      schedule.restart(row);
    },
  });

  if (defaults.length > ROW_COUNT) throw new RangeError(`defaults: there are only ${ROW_COUNT} rows`);
  replaceRows(
    defaults.map((entry) => (entry ? packEntry(entry, registry.entries) : emptyEntry())),
    0,
  );
  const stopWatchingCalendar = time.onSet(() => schedule.review());
  return {
    close: async () => {
      isClosed = true;
      stopWatchingCalendar();
      await schedule.clear();
    },
  };
}
