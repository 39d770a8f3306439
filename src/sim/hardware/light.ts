import { clamp, dot } from '../../math/vector';
import type { ChipContext } from './chip-model';
import { directionOf } from './sensing';

/** Sunlight above the atmosphere, square on. */
const SUN_LUX = 133_000;
const RELATIVE_NOISE = 0.002;

/** What a light sensor counts, by the cosine law. One with no `face` looks along +z. Earthshine is not modelled. */
export function senseLight(
  { environment, entry, faults, random, errors }: ChipContext,
  luxPerCount: number,
): number {
  if (faults.has('saturate')) return 0xffff;
  const sun = environment.world.sun();
  const lux =
    environment.ambientLux + (sun ? SUN_LUX * Math.max(0, dot(sun, directionOf(entry.face ?? 'z'))) : 0);
  const noise = 1 + RELATIVE_NOISE * errors.noiseFactor * random.normal();
  return clamp(Math.round((lux * noise) / luxPerCount), 0, 0xffff);
}
