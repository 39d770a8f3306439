import type { Reading, Vec3 } from '../../../protos/reading';
import { distance, interpolate } from '../../math/vector';

const SMOOTHING_WEIGHT = 0.2;
// Well clear of the smoothed noise. In orbit the field moves this far in about a minute, even if the craft does not turn.
const MOVED_MICROTESLA = 3;
const STILL_AFTER_MS = 300_000;

/** Notices a field that stands still in the body frame, as on a bench. */
export class Stillness {
  #field: { smoothed: Vec3; anchor: Vec3 } | undefined;
  #movedAtMs = -Infinity;
  #isStill = true;

  /** Whether the field has not moved since the first sample, or for some minutes. */
  get isStill(): boolean {
    return this.#isStill;
  }

  /** Keeps the next sample from being compared with earlier ones. */
  skip(): void {
    this.#field = undefined;
  }

  /** Takes one cycle's sample, in µT. */
  update({ value, timestamp }: Reading<Vec3>): void {
    const field = (this.#field ??= { smoothed: value, anchor: value });
    field.smoothed = interpolate(field.smoothed, value, SMOOTHING_WEIGHT);
    if (distance(field.smoothed, field.anchor) > MOVED_MICROTESLA) {
      field.smoothed = field.anchor = value;
      this.#movedAtMs = timestamp;
    }
    this.#isStill = timestamp - this.#movedAtMs >= STILL_AFTER_MS;
  }
}
