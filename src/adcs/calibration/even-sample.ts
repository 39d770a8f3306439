import type { Vec3 } from '../../../protos/reading';
import type { Random } from '../../math/random';
import { scale, subtract } from '../../math/vector';
import { quantile } from './ellipsoid';

/** More points than this add time and no accuracy that a magnetometer could keep. */
const MAX_POINTS = 8000;
const MAX_CANDIDATES = 100_000;
const CELLS_PER_HALF_WIDTH = 6;

/** Points in units of `size`, measured from `origin`. */
export interface Sample {
  points: Vec3[];
  origin: Vec3;
  size: number;
}

function atMost(count: number, points: readonly Vec3[], random: Random): readonly Vec3[] {
  // Not every nth: that can fall in step with a steady spin.
  return points.length <= count ? points : points.filter(() => random.uniform() * points.length < count);
}

function middleOf(points: readonly Vec3[], trim: number): { origin: Vec3; size: number } {
  const along = (axis: 0 | 1 | 2): { middle: number; halfWidth: number } => {
    const values = points.map((point) => point[axis]);
    const [low, high] = [quantile(values, trim), quantile(values, 1 - trim)];
    return { middle: (low + high) / 2, halfWidth: (high - low) / 2 };
  };
  const [x, y, z] = [along(0), along(1), along(2)];
  return {
    origin: [x.middle, y.middle, z.middle],
    size: Math.max(x.halfWidth, y.halfWidth, z.halfWidth) || 1,
  };
}

/**
 * Picks distinct readings, only so many from any one place, so that time spent lying on the bench does not outvote
 * the turning. They are centred and scaled, which keeps the fit exact however large the offset.
 * @param trim - The share at each end of each axis to ignore when sizing the cloud.
 */
export function evenSample(readings: readonly Vec3[], trim: number, random: Random): Sample {
  const candidates = atMost(MAX_CANDIDATES, readings, random);
  const { origin, size } = middleOf(candidates, trim);
  const perCell = Math.max(4, candidates.length / 1000);
  const cells = new Map<string, Vec3[]>();
  for (const reading of candidates) {
    const point = scale(subtract(reading, origin), 1 / size);
    const key = point.map((value) => Math.round(value * CELLS_PER_HALF_WIDTH)).join();
    const cell = cells.get(key) ?? [];
    cells.set(key, cell);
    const isRepeat = ([x, y, z]: Vec3): boolean => x === point[0] && y === point[1] && z === point[2];
    if (cell.length < perCell && !cell.some(isRepeat)) cell.push(point);
  }
  return { points: [...atMost(MAX_POINTS, [...cells.values()].flat(), random)], origin, size };
}
