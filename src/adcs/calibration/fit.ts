import { EigenvalueDecomposition } from 'ml-matrix';
import type { Mat3, Vec3 } from '../../../protos/reading';
import { determinant, transform } from '../../math/matrix';
import { Random } from '../../math/random';
import { add, norm, scale, subtract, unit } from '../../math/vector';
import { neglectedSide, shareCovered, soleAxisOfTurning, weakestConstraint } from './coverage';
import { type Ellipsoid, fitEllipsoid, heightAbove } from './ellipsoid';
import { evenSample, type Sample } from './even-sample';

/** A hard- and soft-iron correction, in the units and axes of the readings: calibrated = matrix · (raw − offset). */
export interface IronFit {
  /** The hard iron. */
  offset: Vec3;
  /** Undoes the soft iron. It is symmetric, with determinant 1, so it neither turns nor rescales the field. */
  matrix: Mat3;
  /** The mean strength of the calibrated field. */
  fieldStrength: number;
  /** The standard deviation of the raw field's strength, as a percentage of its mean. Outliers are left out. */
  scatterBeforePercent: number;
  /** The same for the calibrated field. */
  scatterAfterPercent: number;
  /** How much of the sphere of directions the readings reach. */
  coveragePercent: number;
  /** How many readings lay too far from the rest to be used. */
  outliers: number;
  /** Reasons to record again, though the fit is usable. */
  warnings: string[];
}

const MIN_READINGS = 30;
const MAX_SCATTER = 0.12;
const NOTABLE_SCATTER = 0.03;
const MAX_OUTLIER_SHARE = 0.25;
const NOTABLE_OUTLIER_SHARE = 0.05;
/** Soft iron stretches by tens of percent. A flatter ellipsoid is a disc drawn around a circle. */
const MAX_AXIS_RATIO = 4;
const MIN_CONSTRAINT = 0.001;
const NOTABLE_CONSTRAINT = 0.05;
/** The uncertainty allowed in the worst direction, as a share of the field. */
const MAX_UNCERTAINTY = 0.02;
/** Drift and disturbances do not average out, so a long log counts as this many readings at most. */
const MAX_INDEPENDENT_READINGS = 200;
/** The first suits a log with many outliers, the last one in which the sensor mostly lay still. */
const TRIMS = [0.1, 0.01, 0.001];

const HOW_TO_RECORD =
  'Record again for a minute, turning the craft slowly about all three axes so that each face points up, down and sideways.';
const KEEP_STEADY = 'Stay in one spot, away from steel and magnets, with the coils off.';

const percent = (share: number): string => `${(100 * share).toFixed(share < 0.1 ? 1 : 0)}%`;

function spreadOf(values: readonly number[]): { mean: number; scatter: number } {
  const mean = values.reduce((sum, value) => sum + value, 0) / values.length;
  const variance = values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / values.length;
  return { mean, scatter: Math.sqrt(variance) / mean };
}

function isPlausible({ shape }: Ellipsoid): boolean {
  const rows = shape.map((row) => [...row]);
  const stretches = new EigenvalueDecomposition(rows, { assumeSymmetric: true }).realEigenvalues;
  return Math.max(...stretches) < MAX_AXIS_RATIO * Math.min(...stretches);
}

function coverageAdvice(directions: readonly Vec3[]): string {
  const side = neglectedSide(directions);
  return (
    `the readings reach ${percent(shareCovered(directions))} of all directions` +
    `${side ? `, with few on the ${side} side` : ''}. ${HOW_TO_RECORD}`
  );
}

/** A trustworthy fit to a sample, in the sample's units. */
interface Accepted {
  ellipsoid: Ellipsoid;
  tolerance: number;
  directions: Vec3[];
  constraint: number;
}

/** Fits a sample, or gives the reason why its fit cannot be trusted. */
function judge({ points }: Sample, random: Random): Accepted | string {
  if (points.length < MIN_READINGS)
    return `Too little coverage: the readings hardly change. ${HOW_TO_RECORD}`;
  const refuse = (reason: string): string => {
    const axis = soleAxisOfTurning(points);
    if (axis === undefined) return reason;
    return `Too little coverage: the readings lie near one plane, as when turning about ${axis} alone. ${HOW_TO_RECORD}`;
  };
  const shapeless =
    'The readings do not outline an ellipsoid: there is too little coverage, the field changed, or the columns read ' +
    `are not a magnetometer's. ${HOW_TO_RECORD} ${KEEP_STEADY}`;
  const fit = fitEllipsoid(points, random);
  if (!fit || !isPlausible(fit.ellipsoid)) return refuse(shapeless);
  const { centre, shape } = fit.ellipsoid;
  const fields = points
    .filter((point) => Math.abs(heightAbove(fit.ellipsoid, point)) <= fit.tolerance)
    .map((point) => transform(shape, subtract(point, centre)));
  const { scatter } = spreadOf(fields.map(norm));
  if (!(scatter <= MAX_SCATTER) || fields.length < (1 - MAX_OUTLIER_SHARE) * points.length)
    return refuse(shapeless);
  const directions = fields.map(unit);
  const constraint = weakestConstraint(directions);
  const uncertainty = scatter / Math.sqrt(constraint * Math.min(fields.length, MAX_INDEPENDENT_READINGS));
  if (constraint < MIN_CONSTRAINT || uncertainty > MAX_UNCERTAINTY)
    return refuse(`Too little coverage for a sure fit: ${coverageAdvice(directions)}`);
  return { ...fit, directions, constraint };
}

/** Takes a fit back to the readings' units, and measures it on all of them. */
function summarise(readings: readonly Vec3[], { origin, size }: Sample, accepted: Accepted): IronFit {
  const { ellipsoid, tolerance, directions, constraint } = accepted;
  const { centre, shape } = ellipsoid;
  const offset = add(origin, scale(centre, size));
  const gain = 1 / Math.cbrt(determinant(shape));
  const matrix: Mat3 = [scale(shape[0], gain), scale(shape[1], gain), scale(shape[2], gain)];
  const inliers = readings.filter(
    (reading) => Math.abs(heightAbove(ellipsoid, scale(subtract(reading, origin), 1 / size))) <= tolerance,
  );
  const outliers = readings.length - inliers.length;
  const after = spreadOf(inliers.map((reading) => norm(transform(matrix, subtract(reading, offset)))));
  const warnings: string[] = [];
  if (constraint < NOTABLE_CONSTRAINT) warnings.push(`Coverage is thin: ${coverageAdvice(directions)}`);
  if (after.scatter > NOTABLE_SCATTER)
    warnings.push(`The calibrated field still varies by ${percent(after.scatter)}. ${KEEP_STEADY}`);
  if (outliers > NOTABLE_OUTLIER_SHARE * readings.length)
    warnings.push(`${percent(outliers / readings.length)} of the readings were outliers. ${KEEP_STEADY}`);
  return {
    offset,
    matrix,
    fieldStrength: after.mean,
    scatterBeforePercent: 100 * spreadOf(inliers.map(norm)).scatter,
    scatterAfterPercent: 100 * after.scatter,
    coveragePercent: 100 * shareCovered(directions),
    outliers,
    warnings,
  };
}

/**
 * Fits hard and soft iron to readings taken while turning in a steady field. The same readings give the same fit.
 * @throws Error, with advice, when the readings cannot determine one.
 */
export function fitIron(readings: readonly Vec3[]): IronFit {
  if (readings.length < MIN_READINGS)
    throw new Error(
      `Too few readings: ${readings.length}, where a fit needs ${MIN_READINGS}. ${HOW_TO_RECORD}`,
    );
  const random = new Random(1);
  const refusals: string[] = [];
  for (const trim of TRIMS) {
    const sample = evenSample(readings, trim, random);
    const verdict = judge(sample, random);
    if (typeof verdict !== 'string') return summarise(readings, sample, verdict);
    refusals.push(verdict);
  }
  throw new Error(refusals[0]);
}
