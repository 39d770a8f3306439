import { EigenvalueDecomposition, inverse, Matrix } from 'ml-matrix';
import type { Vec3 } from '../../../protos/reading';
import { add, distance, dot, norm, scale, subtract, ZERO } from '../../math/vector';
import { quantile } from './ellipsoid';

const [BANDS, SECTORS] = [6, 12];

/** The share of 72 equal patches of the sphere that hold one of these unit vectors. */
export function shareCovered(directions: readonly Vec3[]): number {
  const slot = (fraction: number, count: number): number => Math.min(count - 1, Math.floor(fraction * count));
  const patches = directions.map(
    ([x, y, z]) => slot((z + 1) / 2, BANDS) * SECTORS + slot(Math.atan2(y, x) / (2 * Math.PI) + 0.5, SECTORS),
  );
  return new Set(patches).size / (BANDS * SECTORS);
}

/** The nine ways in which an ellipsoid can differ from a sphere: spherical harmonics, each of mean square 1. */
function harmonics([x, y, z]: Vec3): number[] {
  const [r3, r5, r15] = [Math.sqrt(3), Math.sqrt(5), Math.sqrt(15)];
  const quadratic = [
    r15 * x * y,
    r15 * x * z,
    r15 * y * z,
    (r15 / 2) * (x * x - y * y),
    (r5 / 2) * (3 * z * z - 1),
  ];
  return [1, r3 * x, r3 * y, r3 * z, ...quadratic];
}

const meanProducts = (rows: Matrix): Matrix => rows.transpose().mmul(rows).div(rows.rows);

const eigen = (symmetric: Matrix): EigenvalueDecomposition =>
  new EigenvalueDecomposition(symmetric, { assumeSymmetric: true });

/**
 * How well these directions pin down the least certain of the fit's nine numbers: about 1 for the whole sphere,
 * 0.002 for half of it, and 0 for one or two circles, through which many ellipsoids pass.
 */
export function weakestConstraint(directions: readonly Vec3[]): number {
  const rows = new Matrix(directions.map(harmonics));
  // A loose fit can bend to meet a few outliers, which then pose as coverage. So the weightiest points do not count.
  const leverages = rows
    .mmul(inverse(meanProducts(rows).add(Matrix.eye(9, 9, 1e-9))))
    .mul(rows)
    .sum('row');
  const limit = quantile(leverages, 1 - Math.max(0.01, 6 / directions.length));
  const kept = leverages.flatMap((leverage, row) => (leverage <= limit ? [row] : []));
  return Math.min(...eigen(meanProducts(rows.subMatrixRow(kept))).realEigenvalues);
}

const mean = (points: readonly Vec3[]): Vec3 => scale(points.reduce(add, ZERO), 1 / points.length);

function nearestAxis(direction: Vec3): { sign: string; name: string } {
  const sizes = direction.map(Math.abs);
  const index = sizes.indexOf(Math.max(...sizes));
  return { sign: (direction[index] ?? 0) < 0 ? '-' : '+', name: 'xyz'.charAt(index) };
}

/** The axis about which the sensor was turned, if the points lie close to one plane. They are centred on the origin. */
export function soleAxisOfTurning(points: readonly Vec3[]): string | undefined {
  const reach = quantile(points.map(norm), 0.75);
  const near = points.filter((point) => norm(point) <= 2 * reach);
  const middle = mean(near);
  const spread = eigen(meanProducts(new Matrix(near.map((point) => [...subtract(point, middle)]))));
  // Eigenvalues rise, so the first vector is the thinnest direction.
  const [x = 0, y = 0, z = 0] = spread.eigenvectorMatrix.getColumn(0);
  const typical = (measure: (point: Vec3) => number): number => quantile(near.map(measure), 0.5);
  const thickness = typical((point) => Math.abs(dot(subtract(point, middle), [x, y, z])));
  return thickness < 0.15 * typical((point) => distance(point, middle))
    ? nearestAxis([x, y, z]).name
    : undefined;
}

/** The side, such as `-z`, that the field seldom pointed to, if these directions are lopsided. */
export function neglectedSide(directions: readonly Vec3[]): string | undefined {
  const lean = mean(directions);
  const { sign, name } = nearestAxis(scale(lean, -1));
  return norm(lean) > 0.3 ? sign + name : undefined;
}
