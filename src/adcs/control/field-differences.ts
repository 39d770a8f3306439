import type { Reading, Vec3 } from '../../../protos/reading';
import { clamp, distance, norm, scale, subtract } from '../../math/vector';

// What noise alone can put into a second difference, for a magnetometer with up to 0.5 µT on each axis.
const NOISE_MICROTESLA = 4.5;
const WEAKEST_FIELD_MICROTESLA = 18;
const STRONGEST_FIELD_MICROTESLA = 60;

/** The field's strength in µT, kept to what the Earth can give in case it holds a hard-iron offset. */
export const plausibleStrength = (field: Vec3): number =>
  clamp(norm(field), WEAKEST_FIELD_MICROTESLA, STRONGEST_FIELD_MICROTESLA);

/** How the field moved between its last samples. */
export interface FieldMotion {
  /** Ḃ in µT/s, which holds for the middle of the interval. */
  fieldRate: Vec3;
  /** The time between the last two samples. */
  seconds: number;
  /**
   * How far Ḃ has turned since the interval before, less what noise explains; null until there are three samples.
   * Ḃ turns with the craft whatever the angle between spin and field, and whatever the sensor's offset.
   */
  turnRad: number | null;
}

/** Differentiates the field over measured time. */
export class FieldDifferences {
  #sample: Reading<Vec3> | undefined;
  #fieldRate: Vec3 | undefined;

  /** Keeps the next sample from being compared with the last. */
  reset(): void {
    this.#sample = this.#fieldRate = undefined;
  }

  /** Takes a sample. Returns null if there is no earlier one to compare it with. */
  update(sample: Reading<Vec3>): FieldMotion | null {
    const [before, rateBefore] = [this.#sample, this.#fieldRate];
    this.#sample = sample;
    this.#fieldRate = undefined;
    if (!before || sample.timestamp <= before.timestamp) return null;

    const seconds = (sample.timestamp - before.timestamp) / 1000;
    const fieldRate = (this.#fieldRate = scale(subtract(sample.value, before.value), 1 / seconds));
    if (!rateBefore) return { fieldRate, seconds, turnRad: null };
    const changeSquared = distance(fieldRate, rateBefore) ** 2 - (NOISE_MICROTESLA / seconds) ** 2;
    const halfChord = changeSquared > 0 ? Math.sqrt(changeSquared) / (norm(fieldRate) + norm(rateBefore)) : 0;
    return { fieldRate, seconds, turnRad: 2 * Math.asin(Math.min(1, halfChord)) };
  }
}
