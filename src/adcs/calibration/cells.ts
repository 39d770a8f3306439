/** Cuts a line into cells. */
export type Splitter = (line: string) => string[];

const DECIMAL = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;
const MAX_NUMBER_LENGTH = 60;
/** No field is this strong in any unit. Loggers write such values for "none", and their squares overflow. */
const MAX_SIZE = 1e15;

/** Rewrites the rarer ways to write a number as the usual one. */
function plainForm(text: string): string {
  const bare = text
    // Spreadsheets can show a negative number as (12.5) or 12.5-.
    .replace(/^\(([\d.,\s]+)\)$|^([\d.,\s]+)-$/, '-$1$2')
    .replace(/^[['(]+|\s*([uµμn]T|mG)?[\])]*$/g, '')
    .replace(/^[−–]/, '-')
    .replace(/(?<=\d)[\s'’](?=\d{3}(?!\d))/g, '');
  // With both marks, the first one groups thousands.
  if (/^[-+]?\d{1,3}(,\d{3})+\.\d+$/.test(bare)) return bare.replaceAll(',', '');
  return (/^[-+]?\d{1,3}(\.\d{3})+,\d+$/.test(bare) ? bare.replaceAll('.', '') : bare).replace(',', '.');
}

/** The number in a cell, as people and spreadsheets write it, or NaN. */
export function parseNumber(cell: string | undefined): number {
  const text = cell?.trim() ?? '';
  if (text.length > MAX_NUMBER_LENGTH) return NaN;
  let plain = text.replace(',', '.');
  if (!DECIMAL.test(plain) && !DECIMAL.test((plain = plainForm(text)))) return NaN;
  const value = Number(plain);
  return Math.abs(value) < MAX_SIZE ? value : NaN;
}

/** Whether `1,234` or `1.234` is a whole number here. It is among such as `987`, and never among `0.123` or `1.2`. */
export function groupsThousands(cells: readonly string[]): boolean {
  const texts = cells.map((cell) => cell.trim());
  const unmarked = texts.filter((text) => /^-?[1-9]\d*$/.test(text));
  return (
    unmarked.length > texts.length / 20 &&
    texts.every((text) => /^-?(0|[1-9]\d{0,2}([.,]\d{3})*)$/.test(text))
  );
}

/** A CSV library would be several times slower on a million rows, and would stop at a serial log's first torn line. */
function splitAt(separator: string | RegExp): Splitter {
  return (line) => {
    if (!line.includes('"')) return line.split(separator);
    const cells = [''];
    line.split('"').forEach((part, index) => {
      const isQuoted = index % 2 === 1;
      const [first = '', ...rest] = isQuoted ? [part] : part.split(separator);
      cells.push((cells.pop() ?? '') + first, ...rest);
    });
    return cells;
  };
}

// A unit in brackets belongs to the name before it.
const splitAtSpaces = splitAt(/\s+(?![\s([])/);
const splitAtCommas = splitAt(',');

/** In order of preference. A comma comes late, since it may be the decimal mark. */
const SPLITTERS: readonly Splitter[] = [
  ...['\t', ';', '|', ', '].map(splitAt),
  splitAtCommas,
  (line) => splitAtSpaces(line.trim()),
];

/** Cut at its commas, `280,89 193,18 671,88` would pass for four numbers, two with a space in their thousands. */
const SPACED_DECIMAL_COMMAS = /\d,\d+ +[-+−]?\d+,\d+ +[-+−]?\d+,\d/;

/** For lines such as `X: 1.5  Y: -20.1  Z: 43.0 uT`. */
const pickOutNumbers: Splitter = (line) =>
  line.match(/(?<![\w.])[-+−]?\d+(\.\d+|,\d+(?=\s|$)(?<=[:=]\s?[-+−]?\d+,\d+))?(e[-+]?\d+)?/gi) ?? [];

/** How the rows of a table look. */
export interface Layout {
  split: Splitter;
  /** The columns that hold numbers in a typical row. */
  numericColumns: number[];
  /** The sampled rows that are typical. */
  rows: string[][];
}

function layoutWith(split: Splitter, lines: readonly string[]): Layout {
  const layouts = new Map<string, Layout>();
  for (const cells of lines.map(split)) {
    const numericColumns = cells.flatMap((cell, column) => (Number.isNaN(parseNumber(cell)) ? [] : [column]));
    if (numericColumns.length < 3) continue;
    const layout = layouts.get(numericColumns.join()) ?? { split, numericColumns, rows: [] };
    layouts.set(numericColumns.join(), layout);
    layout.rows.push(cells);
  }
  return commonest([...layouts.values()]) ?? { split, numericColumns: [], rows: [] };
}

const commonest = (layouts: Layout[]): Layout | undefined =>
  layouts.sort((a, b) => b.rows.length - a.rows.length)[0];

/** Finds the separator under which most of these lines are alike and have three numbers or more. */
export function detectLayout(lines: readonly string[]): Layout | undefined {
  const hasDecimalCommas = lines.filter((line) => SPACED_DECIMAL_COMMAS.test(line)).length > lines.length / 4;
  const splitters = SPLITTERS.filter((split) => !(hasDecimalCommas && split === splitAtCommas));
  const separated = commonest(splitters.map((split) => layoutWith(split, lines)));
  const isLabelled = (line: string): boolean => /[a-z]\s?[:=]\s*[-+−]?\d/i.test(line);
  const labelled = layoutWith(pickOutNumbers, lines.filter(isLabelled));
  return [separated, labelled].find(
    (layout) => layout && layout.rows.length >= Math.max(1, labelled.rows.length),
  );
}
