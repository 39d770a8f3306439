import type { Vec3 } from '../../../protos/reading';
import { dot } from '../../math/vector';

const DIRECTIONS = {
  '+X': [1, 0, 0],
  '+Y': [0, 1, 0],
  '+Z': [0, 0, 1],
  '-X': [-1, 0, 0],
  '-Y': [0, -1, 0],
  '-Z': [0, 0, -1],
} as const;

/** A face of the craft, in the frame of its board file. */
export type Face = keyof typeof DIRECTIONS;

/** The rows of `testModeMtq`. */
export const COIL_ROWS: readonly Face[] = ['+X', '+Y', '+Z', '-X', '-Y', '-Z'];

/** The rows of the coarse sun sensors. */
export const SUN_SENSOR_ROWS: readonly Face[] = ['-Z', '+X', '-Y', '+Y', '-X'];

/** The rows of a vector. */
export const AXES = ['x', 'y', 'z'] as const;

/** Whether a device's axis points out of this face. */
export const pointsTo = (direction: Vec3 | undefined, face: Face): boolean =>
  direction !== undefined && dot(direction, DIRECTIONS[face]) > 0.9;
