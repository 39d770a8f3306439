import type { Vec3 } from '../../../protos/reading';
import { transform } from '../../math/matrix';
import { rotate } from '../../math/quaternion';
import { cross, dot, norm } from '../../math/vector';
import { OrbitModel } from '../../orbit/orbit-model';
import type { OrbitWorld } from '../physics/orbit-world';

const DIRECTION_COUNT = 1000;
const STEP_S = 10;
const GOLDEN_ANGLE_RAD = Math.PI * (3 - Math.sqrt(5));
const TESLA_PER_MICROTESLA = 1e-6;

function spreadDirections(): Vec3[] {
  return Array.from({ length: DIRECTION_COUNT }, (_, i) => {
    const z = 1 - (2 * i + 1) / DIRECTION_COUNT;
    const radius = Math.sqrt(1 - z * z);
    return [radius * Math.cos(i * GOLDEN_ANGLE_RAD), radius * Math.sin(i * GOLDEN_ANGLE_RAD), z];
  });
}

/**
 * A time in seconds that no law can beat, from the world's present state; null if it is over `limitS`.
 *
 * Along any fixed direction λ, a dipole of size m takes out momentum no faster than m |λ × B|, and all of λ · h must
 * go. This credits the coils with their largest dipole whichever way it points, and leaves out gravity gradient.
 */
export function physicalBoundS(
  world: OrbitWorld,
  { dipoleAm2, targetRadPerS, limitS }: { dipoleAm2: number; targetRadPerS: number; limitS: number },
): number | null {
  const momentum = rotate(world.attitude(), transform(world.inertia, world.rate()));
  // No principal moment exceeds the largest row sum.
  const largestInertia = Math.max(
    ...world.inertia.map(([a, b, c]) => Math.abs(a) + Math.abs(b) + Math.abs(c)),
  );
  const orbit = new OrbitModel(world.orbit, world.placement);
  let debts = spreadDirections().map((direction) => ({
    direction,
    left: dot(direction, momentum) - largestInertia * targetRadPerS,
  }));
  for (let seconds = 0; seconds <= limitS; seconds += STEP_S) {
    const field = orbit.field(world.startDate.getTime() + 1000 * (seconds + STEP_S / 2));
    for (const debt of debts)
      debt.left -= dipoleAm2 * norm(cross(debt.direction, field)) * TESLA_PER_MICROTESLA * STEP_S;
    debts = debts.filter(({ left }) => left > 0);
    if (debts.length === 0) return seconds;
  }
  return null;
}
