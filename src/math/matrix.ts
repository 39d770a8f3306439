import type { Mat3, Vec3 } from '../../protos/reading';
import { cross, dot, scale } from './vector';

export const diagonal = ([x, y, z]: Vec3): Mat3 => [
  [x, 0, 0],
  [0, y, 0],
  [0, 0, z],
];

export const transform = (m: Mat3, v: Vec3): Vec3 => [dot(m[0], v), dot(m[1], v), dot(m[2], v)];

export const transpose = ([a, b, c]: Mat3): Mat3 => [
  [a[0], b[0], c[0]],
  [a[1], b[1], c[1]],
  [a[2], b[2], c[2]],
];

export const determinant = ([[a, b, c], [d, e, f], [g, h, i]]: Mat3): number =>
  a * (e * i - f * h) + b * (f * g - d * i) + c * (d * h - e * g);

/** The same matrix in new arrays of plain numbers. */
export const copyMatrix = (m: Mat3): Mat3 => transpose(transpose(m));

export function inverse(m: Mat3): Mat3 {
  const [a, b, c] = m;
  const factor = 1 / determinant(m);
  return transpose([scale(cross(b, c), factor), scale(cross(c, a), factor), scale(cross(a, b), factor)]);
}
