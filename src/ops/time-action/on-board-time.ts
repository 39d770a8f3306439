import type { Clock } from '../../../protos/clock';
import { messageOf } from '../../../protos/errors';
import { invalid, NackError, type Registry } from '../parameters';
import { Listeners } from '../parameters/events';

/** Where the calendar comes from: a real-time clock chip, or the computer's own date. */
export interface CalendarSource {
  /** Milliseconds since 1970 UTC, or null if the source does not know. */
  read(): number | null | Promise<number | null>;
  /** Keeps a time that an operator has set, for the next boot. */
  write?(unixMs: number): void | Promise<void>;
}

/** The craft's uptime and calendar. */
export interface OnBoardTime {
  /** Milliseconds since boot. */
  uptimeMs(): number;
  /** Milliseconds since 1970 UTC, or null until the calendar is set. */
  unixMs(): number | null;
  /** Calls `listener` whenever the calendar is set, and gives the function that stops it. */
  onSet(listener: () => void): () => void;
}

/**
 * Declares `core.OBT`. The source is read at boot and on command. In between the calendar runs on `clock` alone,
 * since seconds from one counter and fractions from another would make time run backwards.
 */
export async function addOnBoardTime(
  registry: Registry,
  { clock, source }: { clock: Clock; source?: CalendarSource },
): Promise<OnBoardTime> {
  const bootMs = clock.now();
  const listeners = new Listeners<undefined>();
  let unixAtClockZeroMs: number | null = null;
  let whyUnknown = 'the calendar has not been set';

  const uptimeMs = (): number => clock.now() - bootMs;
  const unixMs = (): number | null => (unixAtClockZeroMs === null ? null : unixAtClockZeroMs + clock.now());
  const setCalendar = (nowUnixMs: number): void => {
    unixAtClockZeroMs = nowUnixMs - clock.now();
    listeners.emit(undefined);
  };
  const synchronise = async (): Promise<void> => {
    if (!source) throw new NackError('not-allowed', 'this craft has no calendar source');
    const reading = await source.read();
    if (reading === null || !Number.isFinite(reading)) throw new Error('the calendar source has no time');
    setCalendar(reading);
  };

  const obt = registry.component('core.OBT');
  const sourceError = obt.event('SourceError', {
    severity: 'warning',
    description: 'The calendar source could not be read at boot, or could not keep a new time.',
  });
  obt.parameter('uptime', {
    type: 'uint32',
    unit: 's',
    description: 'Time since boot.',
    get: () => Math.floor(uptimeMs() / 1000),
  });
  obt.parameter('time', {
    type: 'uint32',
    unit: 's',
    description: 'The calendar, in seconds since 1970 UTC. Setting it moves no relative TimeAction entry.',
    get: () => {
      const now = unixMs();
      return now === null ? invalid(whyUnknown) : Math.floor(now / 1000);
    },
    set: async ([seconds = 0]) => {
      setCalendar(seconds * 1000);
      try {
        await source?.write?.(seconds * 1000);
      } catch (error) {
        sourceError(`the new time will not outlast a reboot: ${messageOf(error)}`);
      }
    },
  });
  obt.action('synchronise', { description: 'Sets the calendar from its outside source.', run: synchronise });

  if (source) {
    await synchronise().catch((error: unknown) => {
      whyUnknown += ` (${messageOf(error)})`;
      sourceError(whyUnknown);
    });
  }
  return { uptimeMs, unixMs, onSet: (listener) => listeners.add(listener) };
}
