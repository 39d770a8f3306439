import type * as z from 'zod';
import type { Vec3 } from '../../protos/reading';
import { oneOf, triple } from './schema';

/** A signed axis. */
export type Axis = 'x' | 'y' | 'z' | '+x' | '+y' | '+z' | '-x' | '-y' | '-z';

/** The signed chip axes that lie along body x, y and z. */
export type Axes = readonly [Axis, Axis, Axis];

const DIRECTIONS: Readonly<Record<Axis, Vec3>> = {
  x: [1, 0, 0],
  y: [0, 1, 0],
  z: [0, 0, 1],
  '+x': [1, 0, 0],
  '+y': [0, 1, 0],
  '+z': [0, 0, 1],
  '-x': [-1, 0, 0],
  '-y': [0, -1, 0],
  '-z': [0, 0, -1],
};

export const directionOf = (axis: Axis): Vec3 => [...DIRECTIONS[axis]];

/** @internal */
export const axisSchema = (): z.ZodType<Axis> =>
  oneOf(['x', 'y', 'z', '-x', '-y', '-z', '+x', '+y', '+z']).transform(
    (axis) => axis.replace('+', '') as Axis,
  );

/** 1 for a rotation, -1 for a mirroring, and 0 if an axis is used twice. */
function handedness(axes: Axes): number {
  const [a, b, c] = [DIRECTIONS[axes[0]], DIRECTIONS[axes[1]], DIRECTIONS[axes[2]]];
  return (
    a[0] * (b[1] * c[2] - b[2] * c[1]) +
    a[1] * (b[2] * c[0] - b[0] * c[2]) +
    a[2] * (b[0] * c[1] - b[1] * c[0])
  );
}

/**
 * The `axes` setting. It must have the handedness of `usual`, which is the chip's own.
 * @internal
 */
export function axesSchema(usual: Axes): z.ZodType<Axes> {
  const chipIs = handedness(usual) > 0 ? 'right-handed' : 'left-handed';
  return triple(axisSchema(), 'axes, such as [x, -z, y]')
    .superRefine((axes, context) => {
      if (handedness(axes) === handedness(usual)) return;
      const reason =
        handedness(axes) === 0
          ? 'repeats an axis; expected each of x, y and z once'
          : `leaves the readings mirrored, which would spin the craft up. This chip is ${chipIs}: ` +
            `expected a rotation of [${usual.join(', ')}], so change one sign or swap two axes`;
      context.addIssue({ code: 'custom', message: `[${axes.join(', ')}] ${reason}` });
    })
    .default(usual);
}

/** Makes the function that turns a chip's counts into a body-frame vector of `unitsPerCount`. */
export function toBodyFrame(axes: Axes): (counts: Vec3, unitsPerCount: number) => Vec3 {
  const [x, y, z] = [DIRECTIONS[axes[0]], DIRECTIONS[axes[1]], DIRECTIONS[axes[2]]];
  // Adding zero turns -0 into 0.
  const along = (d: Vec3, v: Vec3): number => d[0] * v[0] + d[1] * v[1] + d[2] * v[2] + 0;
  return (counts, scale) => [along(x, counts) * scale, along(y, counts) * scale, along(z, counts) * scale];
}
