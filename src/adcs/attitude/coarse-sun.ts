import type { Vec3 } from '../../../protos/reading';
import { norm, unit } from '../../math/vector';

/** The calibrated light on five faces, in any one unit. */
export type FaceLight = Readonly<Record<'plusX' | 'minusX' | 'plusY' | 'minusY' | 'minusZ', number>>;

/** A face with less than this share of the light may be seeing only noise. */
const LIT_SHARE = 0.02;
/** With the Sun nearer than 6° to +Z, the five faces are too dark to tell it from an eclipse. */
const LEAST_SIDE_SHARE = 0.1;

/**
 * Finds the Sun by the cosine law. With no sensor on +Z, a Sun on that side is placed by how much of its full
 * light is missing, and the full light is learnt whenever the whole direction is known.
 */
export class CoarseSun {
  #fullLight: number | undefined;

  /** The unit vector towards the Sun, or null. `known` is the direction from a better sensor, if there is one. */
  direction(light: FaceLight, known: Vec3 | null): Vec3 | null {
    const [x, y] = [light.plusX - light.minusX, light.plusY - light.minusY];
    const side = Math.hypot(x, y);
    const seen: Vec3 = [x, y, -light.minusZ];
    if (norm(seen) <= LEAST_SIDE_SHARE * (this.#fullLight ?? 0)) return null;
    if (light.minusZ > LIT_SHARE * side) {
      this.#fullLight = norm(seen);
      return unit(seen);
    }
    const knownSide = known ? Math.hypot(known[0], known[1]) : 0;
    if (knownSide > 3 * LEAST_SIDE_SHARE) this.#fullLight = side / knownSide;
    // More than the full light means that it was learnt from something dimmer than the Sun.
    if (this.#fullLight === undefined || side > 1.1 * this.#fullLight) return null;
    return unit([x, y, Math.sqrt(Math.max(0, this.#fullLight ** 2 - side ** 2))]);
  }
}
