import { HardwareError } from '../../protos/errors';
import { uint8 } from '../core/bytes';

const toBcd = (value: number): number => (Math.floor(value / 10) << 4) | (value % 10);
const fromBcd = (byte: number): number => ((byte & 0x0f) > 9 ? NaN : (byte >> 4) * 10 + (byte & 0x0f));

const fieldsOf = (time: Date): number[] => [
  time.getUTCFullYear(),
  time.getUTCMonth() + 1,
  time.getUTCDate(),
  time.getUTCHours(),
  time.getUTCMinutes(),
  time.getUTCSeconds(),
];

/** The time of six fields from year to second, if there is one from 2000 to 2099. `Date` would take 30 February. */
function timeOf(fields: readonly number[]): Date | undefined {
  const [year = NaN, month = NaN, ...rest] = fields;
  const time = new Date(Date.UTC(year, month - 1, ...rest));
  const isReal = fieldsOf(time).every((field, i) => field === fields[i]);
  return isReal && year >= 2000 && year <= 2099 ? time : undefined;
}

/** The time that `setTime`'s arguments name, in whole seconds. */
export function requestedTime(first: Date | number, rest: readonly number[]): Date {
  const fields =
    typeof first === 'object' && 'getUTCDate' in first ? fieldsOf(first) : [first, ...rest.slice(0, 5)];
  const time = timeOf(fields);
  if (time) return time;
  throw new TypeError(
    'setTime: expected a Date, or a year, month, date, hour, minute and second, ' +
      `from 2000 to 2099; got ${fields.join(', ')}`,
  );
}

/** Second, minute, hour, weekday (Sunday is 0), day, month and year, in BCD. */
export function encodeCalendar(time: Date): number[] {
  const [year = 0, month = 0, day = 0, ...clock] = fieldsOf(time);
  return [...clock.reverse(), time.getUTCDay(), day, month, year - 2000].map(toBcd);
}

/** The weekday is ignored, since other programs count it differently. */
export function decodeCalendar(bytes: Uint8Array): Date {
  const time = timeOf([6, 5, 4, 2, 1, 0].map((at) => fromBcd(uint8(bytes, at)) + (at === 6 ? 2000 : 0)));
  if (time) return time;
  throw new HardwareError('bad-data', 'it holds no real date. Set the time, and check for a noisy bus.');
}
