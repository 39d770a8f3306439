import type { Mat3, Vec3 } from '../../../protos/reading';
import { transform, transpose } from '../../math/matrix';
import { normalize, type Quaternion } from '../../math/quaternion';
import { cross, unit } from '../../math/vector';

/** Two directions in one frame. They must not be parallel. */
export type Directions = readonly [trusted: Vec3, other: Vec3];

function frameOf([trusted, other]: Directions): Mat3 {
  const [first, second] = [unit(trusted), unit(cross(trusted, other))];
  return [first, second, cross(first, second)];
}

/** Each candidate is the quaternion times one of its own parts. That of the largest part loses no precision. */
function quaternionOf([[xx, xy, xz], [yx, yy, yz], [zx, zy, zz]]: Mat3): Quaternion {
  const candidates: [largest: number, Quaternion][] = [
    [xx + yy + zz, [1 + xx + yy + zz, zy - yz, xz - zx, yx - xy]],
    [xx - yy - zz, [zy - yz, 1 + xx - yy - zz, xy + yx, xz + zx]],
    [yy - xx - zz, [xz - zx, xy + yx, 1 + yy - xx - zz, yz + zy]],
    [zz - xx - yy, [yx - xy, xz + zx, yz + zy, 1 + zz - xx - yy]],
  ];
  const [w, x, y, z] = normalize(candidates.reduce((best, each) => (each[0] > best[0] ? each : best))[1]);
  return w < 0 ? [-w, -x, -y, -z] : [w, x, y, z];
}

/** Black's TRIAD: the rotation from body to inertial frame that matches the first direction exactly. */
export function triad(body: Directions, inertial: Directions): Quaternion {
  const fromFrame = transpose(frameOf(body));
  const [x, y, z] = transpose(frameOf(inertial));
  return quaternionOf([transform(fromFrame, x), transform(fromFrame, y), transform(fromFrame, z)]);
}
