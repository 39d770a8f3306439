import { errorField } from '../../../protos/errors';
import type { Vec3 } from '../../../protos/reading';
import { detectLayout, groupsThousands, type Layout, parseNumber } from './cells';
import {
  type ColumnChoice,
  type Columns,
  findAskedColumns,
  findBareColumns,
  findMagnetometer,
  findVectors,
} from './columns';

/** The magnetometer readings of a log. */
export interface FieldLog {
  /** In the file's own units and axes. */
  readings: Vec3[];
  /** The names of the three columns that were read, or else their positions from 1. */
  columns: string[];
  /** Lines among the data that are not blank and hold no reading. */
  skippedLines: number;
  /** The number of the first of them. */
  firstSkippedLine: number | undefined;
}

/** A way to read one kind of file. */
interface Format {
  header: readonly string[];
  columns: Columns;
  /** Where the data starts in the text. Undefined where titles cannot be told from broken rows. */
  start: number | undefined;
  read: (line: string) => Vec3;
}

const MAX_LINES = 5_000_000;
const MAX_LINE_LENGTH = 20_000;
const HEAD_LINES = 200;
const SAMPLED_LINES = 300;
/** What the Arduino serial monitor puts before each line. */
const MONITOR_TIMESTAMP = /^\d\d:\d\d:\d\d[.:]\d{3} -> /;
const NO_READINGS =
  'no readings found. Expected rows of three numbers, columns named x, y and z, or JSON Lines.';

interface Line {
  text: string;
  start: number;
  end: number;
}

function lineAt(text: string, start: number): Line {
  const newline = text.indexOf('\n', start);
  const end = newline < 0 ? text.length : newline;
  const line = end - start > MAX_LINE_LENGTH ? '?' : text.slice(start, end);
  return { text: line.replace(MONITOR_TIMESTAMP, ''), start, end };
}

/** The first lines, and others from all through the file: a sensor may have been missing at first. */
function sampleLines(text: string): Line[] {
  const lines: Line[] = [];
  for (let start = 0; start < text.length;) {
    const line = lineAt(text, start);
    lines.push(line);
    start =
      1 +
      (lines.length < HEAD_LINES ? line : lineAt(text, line.end + Math.floor(text.length / SAMPLED_LINES)))
        .end;
  }
  return lines;
}

/** A line of `flatsat read --json` as the row that `--record` would have written. Any other is left as it is. */
function flattened(object: object): object {
  const devices = errorField(object, 'devices');
  if (typeof devices !== 'object' || devices === null) return object;
  const cells = Object.entries(devices).flatMap(([name, device]) => {
    const field = errorField(errorField(device, 'readings'), 'field');
    const value = errorField(field, 'value');
    if (!Array.isArray(value) || errorField(field, 'saturated')) return [];
    return ['x', 'y', 'z'].map((axis, i): [string, unknown] => [`${name}.field_${axis}_uT`, value[i]]);
  });
  return { ...object, ...Object.fromEntries(cells) };
}

function parseObject(line: string): object | undefined {
  const text = line.trim();
  if (!text.startsWith('{')) return undefined;
  try {
    // Python writes NaN and Infinity, which are not JSON.
    return flattened(JSON.parse(text.replace(/,$/, '').replace(/: ?(NaN|-?Infinity)/g, ':null')) as object);
  } catch {
    return undefined;
  }
}

function jsonLines(objects: readonly object[], choice: ColumnChoice): Format {
  const header = [...new Set(objects.flatMap((object) => Object.keys(object)))];
  if (!choice.columns && findVectors(header).length === 0)
    throw new Error('no three keys are named x, y and z. Choose them with --columns.');
  const columns = choice.columns
    ? findAskedColumns(header, choice.columns)
    : findMagnetometer(header, choice.device);
  const read = (line: string): Vec3 => {
    const object = parseObject(line);
    return vectorOf(columns, (column) => {
      const value = errorField(object, header[column] ?? '');
      return typeof value === 'number' || typeof value === 'string' ? String(value) : undefined;
    });
  };
  return { header, columns, start: 0, read };
}

const vectorOf = ([x, y, z]: Columns, cell: (column: number) => string | undefined): Vec3 => [
  parseNumber(cell(x)),
  parseNumber(cell(y)),
  parseNumber(cell(z)),
];

/** The row that names the columns: of those above the data, the last to name a vector, or else the last of all. */
function findHeader(lines: readonly Line[], { split, rows }: Layout): { names: string[]; start: number } {
  const widths = new Set(rows.map((row) => row.length));
  const candidates: { names: string[]; start: number }[] = [];
  let dataLines = 0;
  for (const { text, end } of lines.slice(0, HEAD_LINES)) {
    const names = split(text.replace(/^ *(#+|%|\/\/) */, ''));
    const numbers = names.filter((name) => !Number.isNaN(parseNumber(name))).length;
    // A title may hold a few numbers too, such as a date.
    if (numbers >= 3 && ++dataLines > 3) break;
    // Names with spaces in them cannot be matched to columns that spaces separate.
    const linesUp = widths.has(names.length) || split('a b').length === 1;
    if (numbers === 0 && linesUp && names.filter((name) => name.trim() !== '').length >= 3)
      candidates.push({ names, start: end + 1 });
  }
  return (
    candidates.findLast(({ names }) => findVectors(names).length > 0) ??
    candidates.at(-1) ?? { names: [], start: 0 }
  );
}

function table(lines: readonly Line[], choice: ColumnChoice): Format {
  const layout = detectLayout(lines.map(({ text }) => text));
  if (!layout) throw new Error(NO_READINGS);
  const { names: header, start } = findHeader(lines, layout);
  const hasVector = findVectors(header).length > 0;
  const chooseColumns = (): Columns => {
    if (choice.columns) return findAskedColumns(header, choice.columns);
    if (hasVector) return findMagnetometer(header, choice.device);
    if (choice.device !== undefined)
      throw new Error('its columns name no magnetometer, so leave --device out.');
    return findBareColumns(layout.numericColumns, (column) =>
      layout.rows.map((row) => parseNumber(row[column])),
    );
  };
  const columns = chooseColumns();
  const isGrouped = groupsThousands(layout.rows.flatMap((row) => columns.map((column) => row[column] ?? '')));
  const read = (line: string): Vec3 => {
    const cells = layout.split(line);
    return vectorOf(columns, (column) =>
      isGrouped ? cells[column]?.replace(/[.,](?=\d{3}\b)/g, '') : cells[column],
    );
  };
  return { header, columns, start: hasVector ? start : undefined, read };
}

/**
 * Reads one magnetometer's readings from a table or from JSON Lines.
 * @throws Error that says what to do, in words that follow the file's name.
 */
export function parseFieldLog(text: string, choice: ColumnChoice = {}): FieldLog {
  if (text.startsWith('PK\x03\x04'))
    throw new Error('this is a workbook or an archive. Save the readings as CSV.');
  const sample = sampleLines(text);
  const objects = sample.flatMap((line) => parseObject(line.text) ?? []);
  const isJson = objects.length > sample.filter((line) => line.text.trim() !== '').length / 2;
  const { header, columns, start, read } = isJson ? jsonLines(objects, choice) : table(sample, choice);
  const log: FieldLog = {
    readings: [],
    columns: columns.map((column) => header[column]?.trim() ?? String(column + 1)),
    skippedLines: 0,
    firstSkippedLine: undefined,
  };
  for (let at = 0, number = 1; at < text.length; number++) {
    if (number > MAX_LINES)
      throw new Error(`it has more than the limit of ${MAX_LINES / 1e6} million lines.`);
    const line = lineAt(text, at);
    at = line.end + 1;
    if (line.start < (start ?? 0)) continue;
    const reading = read(line.text);
    if (!Number.isNaN(reading[0] + reading[1] + reading[2])) log.readings.push(reading);
    else if ((start !== undefined || log.readings.length > 0) && /[^\s,;|"]/.test(line.text)) {
      log.skippedLines++;
      log.firstSkippedLine ??= number;
    }
  }
  if (log.readings.length === 0)
    throw new Error(`no row has a number in each of the columns ${log.columns.join(', ')}.`);
  return log;
}
