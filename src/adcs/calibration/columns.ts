import { nearestName } from '../../nearest-name';

/** The positions of the x, y and z columns, from 0. */
export type Columns = readonly [number, number, number];

/** The user's say in which columns to read. */
export interface ColumnChoice {
  /** A magnetometer's name, or any part of its columns' names. */
  device?: string;
  /** Three names, or three positions counted from 1. */
  columns?: readonly string[];
}

const OWN_RECORDING = /^(.+)\.field_x_ut$/i;
const OTHER_SENSOR = /acc|gyr|rate|dipole|grav|^[agw][\W_]?x/i;
const MAGNETIC = /mag|field|compass|tesla|gauss|[uµμn]t\b|^[mbh][\W_]?x|^x[\W_]?[mbh]\b/i;

const MICROTESLA_PER_UNIT: readonly (readonly [string, number])[] = [
  ['[uµμ][ _]?t|micro ?teslas?', 1],
  ['n[ _]?t|nano ?teslas?', 1e-3],
  ['m[ _]?t|milli ?teslas?', 1e3],
  ['m[ _]?g|mgauss|milli ?gauss', 0.1],
  ['g|gauss', 100],
  ['t|teslas?', 1e6],
];

const normalise = (name: string): string => name.trim().toLowerCase().replace(/\s+/g, ' ');

/** How many µT one unit is, if a column's name ends in its unit. */
export function scaleInName(name: string): number | undefined {
  const endsIn = (unit: string): boolean => new RegExp(`[\\s_([/](${unit})[\\])]?$`).test(normalise(name));
  return MICROTESLA_PER_UNIT.find(([unit]) => endsIn(unit))?.[1];
}

/** Every set of three names that differ only in an x, a y and a z. */
export function findVectors(header: readonly string[]): Columns[] {
  const names = header.map(normalise);
  return names.flatMap((name, x) =>
    [...name.matchAll(/x/g)].flatMap(({ index }): Columns[] => {
      const sibling = (axis: string): number =>
        names.indexOf(name.slice(0, index) + axis + name.slice(index + 1));
      const [y, z] = [sibling('y'), sibling('z')];
      return y >= 0 && z >= 0 ? [[x, y, z]] : [];
    }),
  );
}

/** The magnetometer of one of our own recordings that a column belongs to. */
export const deviceOf = (xName: string): string | undefined => OWN_RECORDING.exec(xName.trim())?.[1];

/** Finds the columns that the user has asked for, by name or position. */
export function findAskedColumns(header: readonly string[], asked: readonly string[]): Columns {
  const [x = -1, y = -1, z = -1] = asked.map((name) => {
    if (/^[1-9]\d*$/.test(name)) return Number(name) - 1;
    const column = header.map(normalise).indexOf(normalise(name));
    if (column >= 0) return column;
    const nearest = nearestName(name, header);
    throw new Error(
      `no column is named "${name}". ${nearest ? `Did you mean "${nearest}"?` : 'Give its number.'}`,
    );
  });
  return [x, y, z];
}

/** Picks the magnetometer's columns from a header that names at least one vector. */
export function findMagnetometer(header: readonly string[], device: string | undefined): Columns {
  const nameOf = ([x]: Columns): string => header[x]?.trim() ?? '';
  const labelOf = (vector: Columns): string => deviceOf(nameOf(vector)) ?? nameOf(vector);
  const list = (vectors: Columns[]): string => vectors.map(labelOf).sort().join(', ');
  const firstOf = (...groups: Columns[][]): Columns[] => groups.find((group) => group.length > 0) ?? [];
  const all = findVectors(header);
  const possible = all.filter((vector) => !OTHER_SENSOR.test(nameOf(vector)));
  const likely = firstOf(
    all.filter((vector) => deviceOf(nameOf(vector)) !== undefined),
    possible.filter((vector) => MAGNETIC.test(nameOf(vector))),
    possible,
  );
  if (likely.length === 0)
    throw new Error(
      `no columns look like a magnetometer's (found ${list(all)}). Choose three with --columns.`,
    );
  const wanted = normalise(device ?? '');
  const [chosen, ...others] = firstOf(
    likely.filter((vector) => normalise(labelOf(vector)) === wanted),
    likely.filter((vector) => normalise(labelOf(vector)).includes(wanted)),
  );
  if (!chosen) throw new Error(`no magnetometer is named "${wanted}". The file has ${list(likely)}.`);
  if (others.length > 0)
    throw new Error(`it has several magnetometers: ${list(likely)}. Choose one with --device or --columns.`);
  return chosen;
}

/** Picks three unnamed columns. Among more, those that never fall are times, counters or constants. */
export function findBareColumns(
  numericColumns: readonly number[],
  valuesOf: (column: number) => number[],
): Columns {
  const everFalls = (column: number): boolean =>
    valuesOf(column).some((value, i, all) => value < (all[i - 1] ?? value));
  const [x, y, z, ...rest] = numericColumns.length === 3 ? numericColumns : numericColumns.filter(everFalls);
  if (x !== undefined && y !== undefined && z !== undefined && rest.length === 0) return [x, y, z];
  const example = numericColumns.slice(-3).map((column) => column + 1);
  throw new Error(
    `it has ${numericColumns.length} columns of numbers, and none named x, y and z. ` +
      `Choose the field's three, as in --columns ${example.join()}.`,
  );
}
