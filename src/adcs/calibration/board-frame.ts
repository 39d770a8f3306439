import type { Mat3, Vec3 } from '../../../protos/reading';
import { transform } from '../../math/matrix';
import { scale } from '../../math/vector';
import { scaleInName } from './columns';
import type { FieldLog } from './field-log';
import type { IronFit } from './fit';

/** What goes under `calibration:` in a board file. */
export interface Correction {
  offset: Vec3;
  matrix: Mat3;
}

/** Earth's field is 22 to 67 µT at the surface. A building's steel widens that. */
const [WEAKEST_FIELD_UT, STRONGEST_FIELD_UT] = [15, 100];

/** Whether Earth's field could have this strength in µT. */
export const isEarthLike = (strength: number): boolean =>
  strength >= WEAKEST_FIELD_UT && strength <= STRONGEST_FIELD_UT;

/** Whether every value is a whole number, as a chip's counts are. */
export const looksLikeCounts = ({ readings }: FieldLog): boolean =>
  readings.every((reading) => reading.every(Number.isInteger));

/** How many µT one unit of the log is: by its columns' names, or 1 if the numbers look like µT. Otherwise undefined. */
export function inferScale(log: FieldLog, fit: IronFit): number | undefined {
  return (
    scaleInName(log.columns[0] ?? '') ??
    (isEarthLike(fit.fieldStrength) && !looksLikeCounts(log) ? 1 : undefined)
  );
}

/** Reads axes such as `-x,y,z` into the matrix that takes a chip's vector to the body frame. Undefined if malformed. */
export function parseAxes(text: string): Mat3 | undefined {
  const names = text.toLowerCase().replace(/[\s[\]+]/g, '');
  if (!/^(-?[xyz],){2}-?[xyz]$/.test(names) || new Set(names.match(/[xyz]/g)).size < 3) return undefined;
  const row = (index: number): Vec3 => {
    const name = names.split(',')[index];
    const along = (axis: string): number => Number(name === axis) - Number(name === `-${axis}`);
    return [along('x'), along('y'), along('z')];
  };
  return [row(0), row(1), row(2)];
}

/** The same correction for readings in µT and in the body frame: `axes · offset`, and `axes · matrix · axesᵀ`. */
export function toBoardFrame(
  { offset, matrix }: Correction,
  microteslaPerUnit: number,
  axes: Mat3,
): Correction {
  // `matrix` is symmetric, so a row of the product can be had as a column.
  const row = (axis: Vec3): Vec3 => transform(axes, transform(matrix, axis));
  return {
    offset: scale(transform(axes, offset), microteslaPerUnit),
    matrix: [row(axes[0]), row(axes[1]), row(axes[2])],
  };
}
