import type { Orbit } from '../../protos/orbit';
import type { Mat3, Vec3 } from '../../protos/reading';
import { saturate } from '../../src/adcs/control/classic-laws';
import type { DetumbleLawInput } from '../../src/adcs/control/law';
import { transform } from '../../src/math/matrix';
import { rotateBack } from '../../src/math/quaternion';
import { Random } from '../../src/math/random';
import { add, scale, subtract, ZERO } from '../../src/math/vector';
import { OrbitModel } from '../../src/orbit/orbit-model';
import { OrbitWorld } from '../../src/sim/physics/orbit-world';

/** A law that may also use the momentum, in N·m·s, and the field's true drift in inertial space, in µT/s. */
export type ReferenceLaw = (input: DetumbleLawInput & { momentum: Vec3; fieldDrift: () => Vec3 }) => Vec3;

/** A craft with ideal drivers: no chips, no estimator, and a fixed cycle. */
export interface SetUp {
  inertia: Mat3;
  maxDipole: Vec3;
  orbit: Orbit;
  gain: number;
  cycleMs: number;
  duty: number;
  fieldNoiseMicrotesla: number;
  /** Both the noise and the bias. */
  gyroErrorRadPerS: number;
  limitS: number;
  isDone: (rate: Vec3, firstRate: Vec3) => boolean;
}

/** Seconds until a tumble of 30°/s is done with, or null. */
export function flyIdeal(setUp: SetUp, law: ReferenceLaw, seed: number): number | null {
  const { inertia, maxDipole, orbit, gain, cycleMs, gyroErrorRadPerS } = setUp;
  let nowMs = 0;
  const world = new OrbitWorld({ clock: { now: () => nowMs }, seed, inertia, orbit, rateDegPerS: 30 });
  const model = new OrbitModel(orbit, world.placement);
  const fieldDrift = (): Vec3 => {
    const unixMs = world.startDate.getTime() + nowMs;
    return rotateBack(world.attitude(), subtract(model.field(unixMs + 1000), model.field(unixMs)));
  };
  const random = new Random(seed, 'sensors');
  const bias = random.normalVector(gyroErrorRadPerS);
  const firstRate = world.rate();
  let lastField = world.field();
  for (let cycle = 0; (nowMs = cycle * cycleMs) < 1000 * setUp.limitS; cycle++) {
    if (setUp.isDone(world.rate(), firstRate)) return nowMs / 1000;
    const field = add(world.field(), random.normalVector(setUp.fieldNoiseMicrotesla));
    const rate = add(add(world.rate(), bias), random.normalVector(gyroErrorRadPerS));
    const fieldRate = scale(subtract(field, lastField), 1000 / cycleMs);
    lastField = field;
    const momentum = transform(inertia, rate);
    world.setDipole(
      saturate(law({ field, fieldRate, rate, maxDipole, gain, momentum, fieldDrift }), maxDipole),
    );
    nowMs += cycleMs * setUp.duty;
    world.setDipole(ZERO);
  }
  return null;
}
