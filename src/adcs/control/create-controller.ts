import type { Orbit } from '../../../protos/orbit';
import type { Mat3, Reading, Vec3 } from '../../../protos/reading';
import { norm, RAD_PER_DEG, scale, subtract, ZERO } from '../../math/vector';
import type { Controller } from '../controller';
import { bangBang, bdot, bdotGain, bdotRate, saturate } from './classic-laws';
import type { DetumbleLaw, DetumbleLawName } from './law';

/** How to detumble, and what is known of the craft. */
export interface ControllerSettings {
  /** A built-in law, or your own. */
  law: DetumbleLawName | DetumbleLaw;
  /** The coils rest once the true rate is below this. */
  targetRateDegPerS: number;
  /** The largest share of the time for which the coils may be on, from 0 to 1. Default: 1. */
  maxDuty?: number;
  /** In kg·m². */
  inertia?: Mat3;
  /** Sets the gain. */
  orbit?: Orbit;
}

const CYCLE_MS = 500;
const LAWS = { auto: bdot, 'bang-bang': bangBang, bdot, 'bdot-rate': bdotRate };

/** Makes a controller for one flight. */
export function createController(settings: ControllerSettings): Controller {
  const law = typeof settings.law === 'string' ? LAWS[settings.law] : settings.law;
  const gain = 2 * bdotGain(settings.inertia, settings.orbit);
  const driveMs = CYCLE_MS * (settings.maxDuty ?? 1);
  const off = { dipole: ZERO, driveMs: 0, idleMs: CYCLE_MS };
  let previous: Reading<Vec3> | undefined;
  return {
    interrupt: () => (previous = undefined),
    decide({ field, fieldIsContinuous, rate, maxDipole }) {
      const before = fieldIsContinuous ? previous : undefined;
      previous = field;
      const rateDegPerS = rate && norm(rate.value) / RAD_PER_DEG;
      if (!before) return { activity: 'measuring', reason: 'Measuring the field.', ...off, rateDegPerS };
      if (rateDegPerS !== null && rateDegPerS < settings.targetRateDegPerS)
        return { activity: 'resting', reason: 'The rate is below the target.', ...off, rateDegPerS };
      const fieldRate = scale(
        subtract(field.value, before.value),
        1000 / (field.timestamp - before.timestamp),
      );
      const wanted = law({ field: field.value, fieldRate, rate: rate?.value ?? null, maxDipole, gain });
      return {
        activity: 'detumbling',
        reason: 'The rate is above the target.',
        dipole: saturate(wanted, maxDipole),
        driveMs,
        idleMs: CYCLE_MS - driveMs,
        rateDegPerS,
      };
    },
  };
}
