import type { Vec3 } from '../../protos/reading';
import { unit } from './vector';

/** Repeatable random numbers. Each `stream` of a seed is independent, so adding a device disturbs no other. */
export class Random {
  #state: number;
  #spareNormal: number | undefined;

  constructor(seed: number, stream = '') {
    let hash = 0x811c9dc5;
    for (const character of `${seed}/${stream}`) hash = Math.imul(hash ^ character.charCodeAt(0), 0x01000193);
    this.#state = hash;
  }

  /** Uniform in [0, 1): a Weyl sequence through a 32-bit integer hash. */
  uniform(): number {
    let mixed = (this.#state = (this.#state + 0x9e3779b9) | 0);
    mixed = Math.imul(mixed ^ (mixed >>> 16), 0x21f0aaad);
    mixed = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
    return ((mixed ^ (mixed >>> 15)) >>> 0) / 2 ** 32;
  }

  /** A whole number from 0 to `count` - 1. */
  below(count: number): number {
    return Math.floor(this.uniform() * count);
  }

  /** Mean 0, standard deviation 1, by Marsaglia's polar method. */
  normal(): number {
    const spare = this.#spareNormal;
    this.#spareNormal = undefined;
    if (spare !== undefined) return spare;
    for (;;) {
      const u = 2 * this.uniform() - 1;
      const v = 2 * this.uniform() - 1;
      const radiusSquared = u * u + v * v;
      if (radiusSquared >= 1 || radiusSquared === 0) continue;
      const factor = Math.sqrt((-2 * Math.log(radiusSquared)) / radiusSquared);
      this.#spareNormal = v * factor;
      return u * factor;
    }
  }

  /** Three independent normal values with standard deviation `sigma`. */
  normalVector(sigma: number): Vec3 {
    return [sigma * this.normal(), sigma * this.normal(), sigma * this.normal()];
  }

  /** A unit vector, uniform on the sphere. */
  direction(): Vec3 {
    return unit(this.normalVector(1));
  }
}
