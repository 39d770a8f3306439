// Two laws as given in "Building a Better B-Dot", for checking the simulator.
import { Matrix, solve } from 'ml-matrix';
import type { Vec3 } from '../../protos/reading';
import { addScaled, cross, dot, scale, unit } from '../../src/math/vector';
import type { ReferenceLaw } from './ideal-flight';

const MICROTESLA_PER_TESLA = 1e6;
const LOOK_AHEAD_S = 600;
const LOOK_AHEAD_WEIGHT = 100;
const LOOK_AHEAD_GAIN = 3000;

/** Lowers its gain as the momentum lines up with the field. */
export const projection: ReferenceLaw = ({ field, momentum }) => {
  const gain = 0.05 * Math.exp(-4 * Math.abs(dot(unit(field), unit(momentum))));
  return scale(cross(momentum, field), (gain * MICROTESLA_PER_TESLA) / dot(field, field));
};

/** The matrix that takes v to v × b. */
const crossedWith = ([x, y, z]: Vec3): number[][] => [
  [0, z, -y],
  [-z, 0, x],
  [y, -x, 0],
];

/** Chooses the dipole together with a second one, to be applied ten minutes on. */
export const lookAhead: ReferenceLaw = ({ field, fieldDrift, momentum, maxDipole }) => {
  const later = scale(addScaled(field, fieldDrift(), LOOK_AHEAD_S), 1 / Math.sqrt(dot(field, field)));
  const stack = new Matrix([...crossedWith(unit(field)), ...crossedWith(later)]);
  const gram = stack.mmul(stack.transpose());
  const first = Matrix.diag([1, 1, 1, 0, 0, 0]);
  const left = Matrix.eye(6).add(first.mmul(gram).mmul(first)).add(Matrix.mul(gram, LOOK_AHEAD_WEIGHT));
  const right = Matrix.eye(6)
    .mul(LOOK_AHEAD_WEIGHT)
    .add(first)
    .mmul(stack.mmul(Matrix.columnVector([...momentum])));
  const solution = solve(left, right);
  const level = (axis: number): number => Math.tanh(LOOK_AHEAD_GAIN * solution.get(axis, 0));
  return [maxDipole[0] * level(0), maxDipole[1] * level(1), maxDipole[2] * level(2)];
};
