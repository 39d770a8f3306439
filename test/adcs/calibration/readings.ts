import { inverse, transform } from '../../../src/math/matrix';
import { Random } from '../../../src/math/random';
import { add, scale } from '../../../src/math/vector';

export const FIELD_UT = 48;
export const OFFSET = [31.5, -112.25, 64];
/** Symmetric, with determinant 1 to within 1e-4. */
export const CORRECTION = [
  [1.1, 0.05, -0.03],
  [0.05, 0.92, 0.08],
  [-0.03, 0.08, 0.9987],
];

const anyDirection = (random) => random.direction();

/** Directions within `degrees` of the equator. */
export const band = (degrees) => (random) => {
  const [z, angle] = [
    (2 * random.uniform() - 1) * Math.sin((degrees * Math.PI) / 180),
    2 * Math.PI * random.uniform(),
  ];
  return [Math.sqrt(1 - z * z) * Math.cos(angle), Math.sqrt(1 - z * z) * Math.sin(angle), z];
};

/** What a sensor with known iron reads as the field points each way. */
export function readings({
  count = 400,
  seed = 1,
  noise = 0.3,
  offset = OFFSET,
  correction = CORRECTION,
  direction = anyDirection,
} = {}) {
  const random = new Random(seed);
  const distortion = inverse(correction);
  return Array.from({ length: count }, (_, i) =>
    add(
      add(transform(distortion, scale(direction(random, i), FIELD_UT)), offset),
      random.normalVector(noise),
    ),
  );
}

/** The largest difference between two vectors or matrices. */
export const worstError = (a, b) => Math.max(...a.flat().map((value, i) => Math.abs(value - b.flat()[i])));
