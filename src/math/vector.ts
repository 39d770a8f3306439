import type { Vec3 } from '../../protos/reading';

// V8 stores frozen arrays, and those that a parser builds, as boxed numbers. Once such an array has passed through
// one of these functions, it boxes every later argument too, which slows the whole simulator by a third. So `ZERO` is
// not frozen, parsed matrices go through `copyMatrix`, and the checks that run on parsed input share no code with the rest.
export const ZERO: Vec3 = [0, 0, 0];
export const RAD_PER_DEG = Math.PI / 180;

export const add = (a: Vec3, b: Vec3): Vec3 => [a[0] + b[0], a[1] + b[1], a[2] + b[2]];

export const subtract = (a: Vec3, b: Vec3): Vec3 => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];

export const scale = (a: Vec3, factor: number): Vec3 => [a[0] * factor, a[1] * factor, a[2] * factor];

export const dot = (a: Vec3, b: Vec3): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

export const cross = (a: Vec3, b: Vec3): Vec3 => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];

export const norm = (a: Vec3): number => Math.sqrt(dot(a, a));

export const distance = ([ax, ay, az]: Vec3, [bx, by, bz]: Vec3): number =>
  Math.sqrt((ax - bx) ** 2 + (ay - by) ** 2 + (az - bz) ** 2);

/** The direction of `a`; zero for the zero vector. */
export function unit(a: Vec3): Vec3 {
  const length = norm(a);
  return length > 0 ? scale(a, 1 / length) : ZERO;
}

export const clamp = (value: number, low: number, high: number): number =>
  Math.min(high, Math.max(low, value));

/** `a` plus `factor` times `b`. */
export const addScaled = (a: Vec3, b: Vec3, factor: number): Vec3 => [
  a[0] + b[0] * factor,
  a[1] + b[1] * factor,
  a[2] + b[2] * factor,
];

/** The point that lies `fraction` of the way from `a` to `b`. */
export const interpolate = (a: Vec3, b: Vec3, fraction: number): Vec3 => [
  a[0] + (b[0] - a[0]) * fraction,
  a[1] + (b[1] - a[1]) * fraction,
  a[2] + (b[2] - a[2]) * fraction,
];
