// What the dictionary alone can refuse. The craft and the ground client share it, so they refuse alike.
import { type ActionInfo, type BlockInfo, type ParameterInfo, type RowReading, rowTitle } from './dictionary';
import { NackError } from './nack';
import { isBytes, normalised, type RawValue, type Span, valueProblem } from './values';

/** Whether `rows` is a first and a last row, in that order, inside `limits`. */
export function isSpanWithin(rows: unknown, [low, high]: Span): rows is Span {
  if (!Array.isArray(rows) || rows.length !== 2 || !rows.every(Number.isInteger)) return false;
  const [first, last] = rows as [number, number];
  return low <= first && first <= last && last <= high;
}

/** Every number from first to last. */
export function numbersIn([first, last]: Span): number[] {
  const numbers: number[] = [];
  for (let number = first; number <= last; number++) numbers.push(number);
  return numbers;
}

/** The rows that a command means: all of them unless it says. */
export function checkRows(name: string, limits: Span, rows: Span = limits): Span {
  if (isSpanWithin(rows, limits)) return rows;
  const existing = limits[1] < limits[0] ? 'no rows' : `rows ${limits[0]} to ${limits[1]}`;
  throw new NackError('bad-rows', `${name} has ${existing}; got first and last row ${JSON.stringify(rows)}`);
}

/** The values of a Set, one for each row from `firstRow`. */
export function checkSet(
  info: ParameterInfo,
  given: RawValue | readonly RawValue[],
  rows?: Span,
): { values: RawValue[]; firstRow: number } {
  if (!info.writable) throw new NackError('read-only', `${info.name} is read-only`);
  const [firstRow, lastRow] = checkRows(info.name, info.rows, rows);
  const fixedRow = info.readOnlyRows?.find((row) => row >= firstRow && row <= lastRow);
  if (fixedRow !== undefined) throw new NackError('read-only', `${rowTitle(info, fixedRow)} is read-only`);
  const values = Array.isArray(given) ? Array.from(given as RawValue[]) : [given as RawValue];
  const count = lastRow - firstRow + 1;
  if (values.length !== count) {
    const need = count === 1 ? 'expected 1 value' : `rows ${firstRow} to ${lastRow} need ${count} values`;
    throw new NackError('bad-value', `${info.name}: ${need}, got ${values.length}`);
  }
  values.forEach((value, i) => {
    const problem = valueProblem(info, value);
    if (problem) throw new NackError('bad-value', `${rowTitle(info, firstRow + i)}: ${problem}`);
  });
  return { values: values.map((value) => normalised(info, value)), firstRow };
}

/** The argument of an Invoke. */
export function checkArgument(info: ActionInfo, argument: RawValue | undefined): RawValue | undefined {
  if (!info.argument) {
    if (argument === undefined) return undefined;
    throw new NackError('bad-value', `${info.name} takes no argument`);
  }
  if (argument === undefined) throw new NackError('bad-value', `${info.name} needs an argument`);
  const problem = valueProblem(info.argument, argument);
  if (problem) throw new NackError('bad-value', `${info.name}: ${problem}`);
  return normalised(info.argument, argument);
}

/** Refuses an index that the block does not have. */
export function checkIndex(info: BlockInfo, index: number): void {
  if (isSpanWithin([index, index], info.indices)) return;
  throw new NackError('bad-rows', `${info.name} has indices ${info.indices.join(' to ')}; got ${index}`);
}

/** Refuses an uplink that no content could make right. */
export function checkUplink(info: BlockInfo, index: number, bytes: Uint8Array): void {
  if (!info.writable) throw new NackError('read-only', `${info.name} is read-only`);
  checkIndex(info, index);
  if (!isBytes(bytes)) throw new NackError('bad-value', `${info.name}: expected a Uint8Array`);
}

/** What a plain Get gives for these readings: a bare value for a one-row parameter whose rows went unsaid. */
export function rawValuesOf(
  info: ParameterInfo,
  readings: readonly RowReading[],
  rows: Span | undefined,
): RawValue | RawValue[] {
  const values = readings.map((reading) => {
    if (reading.valid) return reading.raw;
    throw new NackError('invalid-data', `${rowTitle(info, reading.row)} is invalid: ${reading.cause}`);
  });
  return rows === undefined && values.length === 1 ? (values[0] ?? values) : values;
}
