import { LuDecomposition, Matrix } from 'ml-matrix';
import type { Mat3, Vec3 } from '../../../protos/reading';
import { diagonal, inverse, transform } from '../../math/matrix';
import type { Random } from '../../math/random';
import { distance, dot, norm, scale, subtract, add } from '../../math/vector';

/** The points for which `shape · (point − centre)` has length 1. `shape` is symmetric. */
export interface Ellipsoid {
  centre: Vec3;
  shape: Mat3;
}

/** An ellipsoid, and how far from it a point may lie without being an outlier. */
export interface RobustFit {
  ellipsoid: Ellipsoid;
  tolerance: number;
}

const SPHERE_TRIALS = 200;
const SPHERE_JUDGES = 300;
const MAX_STEPS = 60;
const OUTLIER_SIGMAS = 4;
/** The standard deviation of normal noise, over the median of its size. */
const SIGMA_PER_MEDIAN = 1.4826;
/** A point this close, as a share of the cloud's size, is never an outlier. */
const MIN_TOLERANCE = 0.01;
const DERIVATIVE_STEP = 1e-6;

/** The value below which the share `fraction` of `values` lies. */
export function quantile(values: readonly number[], fraction: number): number {
  return Float64Array.from(values).sort()[Math.round(fraction * (values.length - 1))] ?? NaN;
}

/** How far a point is outside the surface, to first order. Unlike an algebraic error, it favours no size of ellipsoid. */
export function heightAbove({ centre, shape }: Ellipsoid, point: Vec3): number {
  const mapped = transform(shape, subtract(point, centre));
  const length = norm(mapped);
  return length === 0 ? -1 / shape[0][0] : ((length - 1) * length) / norm(transform(shape, mapped));
}

const medianMiss = (ellipsoid: Ellipsoid, points: readonly Vec3[]): number =>
  quantile(
    points.map((point) => Math.abs(heightAbove(ellipsoid, point))),
    0.5,
  );

function sphereThrough(a: Vec3, b: Vec3, c: Vec3, d: Vec3): Ellipsoid {
  const [u, v, w] = [subtract(b, a), subtract(c, a), subtract(d, a)];
  const centre = add(a, scale(transform(inverse([u, v, w]), [dot(u, u), dot(v, v), dot(w, w)]), 0.5));
  const curvature = 1 / distance(a, centre);
  return { centre, shape: diagonal([curvature, curvature, curvature]) };
}

/** Least median of squares: a start that outliers cannot pull, however wild they are. */
function bestSphere(points: readonly Vec3[], random: Random): Ellipsoid | undefined {
  const pick = (): Vec3 => points[random.below(points.length)] ?? [NaN, NaN, NaN];
  const judges = Array.from({ length: SPHERE_JUDGES }, pick);
  let best: Ellipsoid | undefined;
  let bestMiss = Infinity;
  for (let trial = 0; trial < SPHERE_TRIALS; trial++) {
    const sphere = sphereThrough(pick(), pick(), pick(), pick());
    const miss = medianMiss(sphere, judges);
    if (miss < bestMiss) [best, bestMiss] = [sphere, miss];
  }
  return best;
}

/** Adds a change to the nine free numbers. */
function nudge({ centre, shape }: Ellipsoid, change: readonly number[]): Ellipsoid {
  const [x = 0, y = 0, z = 0, xx = 0, yy = 0, zz = 0, xy = 0, xz = 0, yz = 0] = change;
  return {
    centre: add(centre, [x, y, z]),
    shape: [add(shape[0], [xx, xy, xz]), add(shape[1], [xy, yy, yz]), add(shape[2], [xz, yz, zz])],
  };
}

const sumOfSquares = (values: readonly number[]): number =>
  values.reduce((sum, value) => sum + value * value, 0);

/** One Levenberg-Marquardt step, or undefined when there is nothing left to gain. */
function improve(ellipsoid: Ellipsoid, points: readonly Vec3[]): Ellipsoid | undefined {
  const heightsOf = (candidate: Ellipsoid): number[] => points.map((point) => heightAbove(candidate, point));
  const heights = heightsOf(ellipsoid);
  const cost = sumOfSquares(heights);
  const slopes = new Matrix(
    Matrix.eye(9, 9, DERIVATIVE_STEP)
      .to2DArray()
      .map((change) => heightsOf(nudge(ellipsoid, change))),
  )
    .subRowVector(heights)
    .div(DERIVATIVE_STEP);
  const curvature = slopes.mmul(slopes.transpose());
  const downhill = slopes.mmul(Matrix.columnVector(heights)).neg();
  for (let damping = 1e-8; damping < 100; damping *= 10) {
    const equations = new LuDecomposition(Matrix.eye(9, 9, damping * points.length).add(curvature));
    if (equations.isSingular()) continue;
    const next = nudge(ellipsoid, equations.solve(downhill).to1DArray());
    if (sumOfSquares(heightsOf(next)) < cost * (1 - 1e-7)) return next;
  }
  return undefined;
}

/**
 * Fits an ellipsoid by distance, leaving outliers out. The points should be near the origin and about 1 in size.
 * Gives undefined when they lie exactly in a plane.
 */
export function fitEllipsoid(points: readonly Vec3[], random: Random): RobustFit | undefined {
  let fit: RobustFit | undefined;
  let next = bestSphere(points, random);
  for (let step = 0; next && step < MAX_STEPS; step++) {
    const ellipsoid = next;
    const tolerance = Math.max(
      MIN_TOLERANCE,
      OUTLIER_SIGMAS * SIGMA_PER_MEDIAN * medianMiss(ellipsoid, points),
    );
    fit = { ellipsoid, tolerance };
    const inliers = points.filter((point) => Math.abs(heightAbove(ellipsoid, point)) <= tolerance);
    next = inliers.length > 0 ? improve(ellipsoid, inliers) : undefined;
  }
  return fit;
}
