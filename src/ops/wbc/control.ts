import type { Vec3 } from '../../../protos/reading';
import { bangBang, bdot, bdotRate, saturate } from '../../adcs/control/classic-laws';
import type { DetumbleLaw } from '../../adcs/control/law';
import { clamp, RAD_PER_DEG, scale, ZERO } from '../../math/vector';
import { COIL_ROWS } from '../adcs/faces';
import { type Invalid, isInvalid } from '../parameters/declarations';
import { viewOf } from '../parameters/values';
import type { Estimates } from './determination';
import { CONTROLS, type WbcSettings } from './settings';

const LAWS: Readonly<Record<number, DetumbleLaw>> = {
  [CONTROLS.BangBang]: bangBang,
  [CONTROLS.Bdot]: bdot,
  [CONTROLS.BdotRate]: bdotRate,
};
const GAIN_AT = 6;
const STANDARD_GAIN = 256;
/** EIRSAT-1 has no +Z coil, yet swaps that row by default. We count it as reversed, so the default suits any board. */
const PLUS_Z_BIT = 0b00_1000;

/** What a law needs to know of the craft. */
export interface Plant {
  /** In N·m·s. */
  gain: number;
  /** In A·m². */
  maxDipole: Vec3;
}

/** The percent of each row, along the experiment's axes. */
function wanted(settings: WbcSettings, estimates: Estimates, { gain, maxDipole }: Plant): number[] | Invalid {
  const selected = settings.controlSelect.get();
  const params = viewOf(settings.controlParams.get());
  if (selected === CONTROLS.FixedDuty)
    return COIL_ROWS.map((_, row) => clamp(params.getInt8(row), -100, 100));
  const law = LAWS[selected];
  if (!law) return [];

  const usesRate = selected === CONTROLS.BdotRate;
  const { field } = estimates;
  const motion = usesRate ? estimates.rate : estimates.fieldRate;
  if (isInvalid(field)) return field;
  if (isInvalid(motion)) return motion;
  const dipole = law({
    field,
    fieldRate: usesRate ? ZERO : motion,
    rate: usesRate ? scale(motion, RAD_PER_DEG) : null,
    maxDipole,
    gain: (gain * (params.getUint16(GAIN_AT) || STANDARD_GAIN)) / STANDARD_GAIN,
  });
  const percents = saturate(dipole, maxDipole).map((part, axis) =>
    Math.round((100 * part) / (maxDipole[axis] || 1)),
  );
  return [...percents, ...percents];
}

/** Runs the selected law. Gives the rows of `testModeMtq`, or the reason that it lacks an input. */
export function control(settings: WbcSettings, estimates: Estimates, plant: Plant): number[] | Invalid {
  const percents = wanted(settings, estimates, plant);
  if (isInvalid(percents)) return percents;
  const swapped = settings.mtqPolaritySwitch.get() ^ PLUS_Z_BIT;
  return percents.map((percent, row) => (swapped & (0b10_0000 >> row) ? 0 - percent : percent + 0));
}
