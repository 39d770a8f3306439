import type { Vec3 } from '../../protos/reading';
import { norm } from './vector';

/** A rotation as a unit quaternion, `[w, x, y, z]`. */
export type Quaternion = readonly [number, number, number, number];

/** No rotation. */
export const IDENTITY: Quaternion = [1, 0, 0, 0];

/** The rotation `b` followed by the rotation `a`. */
export const multiply = (a: Quaternion, b: Quaternion): Quaternion => [
  a[0] * b[0] - a[1] * b[1] - a[2] * b[2] - a[3] * b[3],
  a[0] * b[1] + a[1] * b[0] + a[2] * b[3] - a[3] * b[2],
  a[0] * b[2] - a[1] * b[3] + a[2] * b[0] + a[3] * b[1],
  a[0] * b[3] + a[1] * b[2] - a[2] * b[1] + a[3] * b[0],
];

/** Scales `q` to unit length. */
export function normalize(q: Quaternion): Quaternion {
  const length = Math.sqrt(q[0] * q[0] + q[1] * q[1] + q[2] * q[2] + q[3] * q[3]);
  return [q[0] / length, q[1] / length, q[2] / length, q[3] / length];
}

/** The right-handed turn about `turnRad` by its length. */
export function fromRotationVector(turnRad: Vec3): Quaternion {
  const angle = norm(turnRad);
  const factor = angle > 0 ? Math.sin(angle / 2) / angle : 0;
  return [Math.cos(angle / 2), turnRad[0] * factor, turnRad[1] * factor, turnRad[2] * factor];
}

function rotateBy(w: number, x: number, y: number, z: number, v: Vec3): Vec3 {
  const tx = 2 * (y * v[2] - z * v[1]);
  const ty = 2 * (z * v[0] - x * v[2]);
  const tz = 2 * (x * v[1] - y * v[0]);
  return [v[0] + w * tx + y * tz - z * ty, v[1] + w * ty + z * tx - x * tz, v[2] + w * tz + x * ty - y * tx];
}

/** Turns `v` by `q`. For an attitude, that takes it from the body frame to the inertial frame. */
export const rotate = (q: Quaternion, v: Vec3): Vec3 => rotateBy(q[0], q[1], q[2], q[3], v);

/** Undoes `rotate`. */
export const rotateBack = (q: Quaternion, v: Vec3): Vec3 => rotateBy(-q[0], q[1], q[2], q[3], v);
