import type { Vec3 } from '../../../protos/reading';
import { distance, dot, norm, RAD_PER_DEG, scale, unit } from '../../math/vector';
import type { CoilResponse } from './coil-response';
import { fail, notJudged, type Outcome, pass } from './finding';

/** µ0 / 4π. A dipole's field at a distance is at least this times its size, over the distance cubed. */
const UT_M3_PER_AM2 = 0.1;
/** Nothing in a 1U is much further apart. A coil that could not be seen from here is not called dead. */
const NEAR_M = 0.1;
const SAME_DIRECTION_DEG = 30;
/** Warm copper and a low supply take up to a quarter off. */
const [WEAKEST, STRONGEST] = [0.6, 1 / 0.6];

/** A coil's field now, and what the baseline leads one to expect. */
export interface Comparison {
  name: string;
  fieldUt: Vec3;
  expectedUt: Vec3;
  limitUt: number;
}

const degreesBetween = (a: Vec3, b: Vec3): number =>
  Math.acos(Math.max(-1, Math.min(1, dot(unit(a), unit(b))))) / RAD_PER_DEG;

function isAlike(a: Vec3, b: Vec3): boolean {
  const ratio = norm(a) / norm(b);
  return degreesBetween(a, b) <= SAME_DIRECTION_DEG && ratio >= WEAKEST && ratio <= STRONGEST;
}

/** Whether the coil makes a field, both ways. `expectedUt` is from the baseline, if there is one. */
export function judgeLife(
  { fieldUt, imbalanceUt, limitUt }: CoilResponse,
  maxDipole: number,
  magnetometer: string,
  expectedUt: Vec3 | undefined,
): Outcome {
  const sizeUt = norm(fieldUt);
  if (sizeUt > limitUt) {
    if (norm(imbalanceUt) < Math.max(sizeUt / 2, 2 * limitUt))
      return pass(`±${sizeUt.toFixed(2)} µT at ${magnetometer}`);
    return fail(
      'much stronger one way',
      'Check both of the driver’s outputs for a short to ground or supply.',
    );
  }
  const unseen = `no field above ${limitUt.toFixed(2)} µT at ${magnetometer}`;
  const repair = 'Measure the coil’s resistance, and check its connector and solder joints.';
  if (expectedUt && norm(expectedUt) > 2 * limitUt) return fail(`dead: ${unseen}`, repair);
  const reachM = Math.cbrt((UT_M3_PER_AM2 * maxDipole) / limitUt);
  if (reachM < NEAR_M) return notJudged(`${unseen}, but so weak a coil could be lost in this much noise`);
  const reach = `${(100 * reachM).toFixed(0)} cm`;
  return fail(`dead: ${unseen}`, `${repair} If it is over ${reach} from ${magnetometer}, bring it closer.`);
}

/** Whether a live coil does what it did for the baseline. `all` has every coil that can be compared. */
export function judgeAgainstBaseline(
  { fieldUt, expectedUt, limitUt }: Comparison,
  all: readonly Comparison[],
): Outcome {
  const ratio = norm(fieldUt) / norm(expectedUt);
  const degrees = degreesBetween(fieldUt, expectedUt);
  const figures = `${(100 * ratio).toFixed(0)}% of the baseline, ${degrees.toFixed(0)}° from it`;
  // For a faint coil, noise alone can change the size and direction by much. The baseline has its share too.
  if (isAlike(fieldUt, expectedUt) || distance(fieldUt, expectedUt) < Math.SQRT2 * limitUt)
    return pass(figures);
  const isReversed = degrees >= 180 - SAME_DIRECTION_DEG;
  // A coil that still matches its own baseline is in its place, whatever it resembles.
  const other = all.find(
    (coil) => !isAlike(coil.fieldUt, coil.expectedUt) && isAlike(fieldUt, coil.expectedUt),
  );
  if (other) {
    return fail(
      `swapped: it makes the field of ${other.name}`,
      'Exchange the connectors, or the `bus` of each in the board file.' +
        (isReversed ? ' These two oppose each other, so both may be reversed instead.' : ''),
    );
  }
  if (isReversed) {
    return fail(
      `reversed${isAlike(fieldUt, scale(expectedUt, -1)) ? '' : `: ${figures}`}`,
      'Swap its two wires, or change the sign of its `axis`. As it is, it would spin the craft up.',
    );
  }
  const ifMoved = 'If it or the magnetometer was moved on purpose, delete the baseline and save a new one.';
  if (degrees > SAME_DIRECTION_DEG)
    return fail(`turned: ${figures}`, `Check how both are mounted. ${ifMoved}`);
  return ratio < 1
    ? fail(`weaker: ${figures}`, `Check its supply and resistance, and for a bad joint. ${ifMoved}`)
    : fail(`stronger: ${figures}`, `Check its supply and \`fullScaleVolts\`. ${ifMoved}`);
}
