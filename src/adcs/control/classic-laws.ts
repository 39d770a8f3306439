import type { Orbit } from '../../../protos/orbit';
import type { Mat3, Vec3 } from '../../../protos/reading';
import { orbitElements } from '../../math/kepler';
import { clamp, cross, dot, scale, ZERO } from '../../math/vector';
import type { DetumbleLaw } from './law';

const MICROTESLA_PER_TESLA = 1e6;
// Too low a gain is slow, but too high a one locks the craft to the field. So assume a small craft: a 1U.
const DEFAULT_INERTIA_KG_M2 = 0.002;

/** What is assumed when no orbit is given. */
export const DEFAULT_ORBIT: Orbit = { altitudeKm: 500, inclinationDeg: 51.6 };

/** Avanzini and Giulietti's gain, 2n(1 + sin i) · J_min, in N·m·s. */
export function bdotGain(inertia?: Mat3, orbit: Orbit = DEFAULT_ORBIT): number {
  const { meanMotionRadPerS, inclinationRad } = orbitElements(orbit);
  const least = inertia ? Math.min(inertia[0][0], inertia[1][1], inertia[2][2]) : DEFAULT_INERTIA_KG_M2;
  return 2 * meanMotionRadPerS * (1 + Math.sin(inclinationRad)) * least;
}

function overFieldSquared(vector: Vec3, field: Vec3, gain: number): Vec3 {
  const squared = dot(field, field);
  return squared > 0 ? scale(vector, (gain * MICROTESLA_PER_TESLA) / squared) : ZERO;
}

/** m = −m_max · sign(Ḃ) on each axis. */
export const bangBang: DetumbleLaw = ({ fieldRate, maxDipole }) => [
  -maxDipole[0] * Math.sign(fieldRate[0]),
  -maxDipole[1] * Math.sign(fieldRate[1]),
  -maxDipole[2] * Math.sign(fieldRate[2]),
];

/** m = −k Ḃ / B². */
export const bdot: DetumbleLaw = ({ field, fieldRate, gain }) => overFieldSquared(fieldRate, field, -gain);

/** m = k (ω × B) / B², or `bdot` when there is no rate. */
export const bdotRate: DetumbleLaw = (input) =>
  input.rate ? overFieldSquared(cross(input.rate, input.field), input.field, input.gain) : bdot(input);

// The `||` turns NaN and -0 into 0.
const limit = (value: number, max: number): number => clamp(value, -max, max) || 0;

/** Limits a dipole to what each coil can give. A component that is not a number becomes 0. */
export const saturate = (dipole: Vec3, maxDipole: Vec3): Vec3 => [
  limit(dipole[0], maxDipole[0]),
  limit(dipole[1], maxDipole[1]),
  limit(dipole[2], maxDipole[2]),
];
