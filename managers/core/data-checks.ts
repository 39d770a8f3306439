import { HardwareError } from '../../protos/errors';
import type { Reading, Vec3 } from '../../protos/reading';

/** A reading, marked if it is saturated. */
export function reading<T>(value: T, timestamp: number, isSaturated = false): Reading<T> {
  return isSaturated ? { value, timestamp, saturated: true } : { value, timestamp };
}

/** Throws if the bytes from `start` on are all 0x00 or all 0xFF, as a stuck data line gives. */
export function rejectStuckBytes(bytes: Uint8Array, start = 0): void {
  const first = bytes[start];
  if (first !== 0x00 && first !== 0xff) return;
  for (let i = start + 1; i < bytes.length; i++) if (bytes[i] !== first) return;
  throw new HardwareError(
    'bad-data',
    `its data is all ${first === 0 ? 'zeros' : 'ones'}. Check SDA, the pull-ups and its supply.`,
  );
}

/** Throws on a temperature that no working chip could have. */
export function possibleTemperature(celsius: number): number {
  if (celsius >= -70 && celsius <= 140) return celsius;
  throw new HardwareError(
    'bad-data',
    `it reports an impossible ${celsius.toFixed(0)} °C. Check for a noisy bus.`,
  );
}

// Even a fast poller sees a value repeat for less than this.
const FROZEN_AFTER_MS = 2000;

/** Catches output that has stopped changing. A live sensor has noise, even at rest. */
export class FreezeDetector {
  #last: readonly number[] = [];
  #changedAtMs = 0;
  #repeatCount = 0;

  /** `repeatLimit` is how many repeats in a row the sensor's noise makes incredible. */
  check(counts: readonly number[], nowMs: number, repeatLimit: number): void {
    const last = this.#last;
    if (counts.some((count, i) => count !== last[i])) {
      this.#last = counts;
      this.#changedAtMs = nowMs;
      this.#repeatCount = 0;
    } else if (++this.#repeatCount >= repeatLimit && nowMs - this.#changedAtMs >= FROZEN_AFTER_MS) {
      throw new HardwareError(
        'bad-data',
        'its output is frozen: not even its noise changes. Cycle its power.',
      );
    }
  }
}

/**
 * Catches wild samples. After a jump it samples again at once: a real change is still there, and a flipped bit is
 * not. So no real motion is refused, however fast.
 */
export class OutlierGate<T extends number | Vec3> {
  readonly #jump: number;
  #last: T | undefined;

  /** A change of more than `jump`, in the reading's unit, needs a second opinion. */
  constructor(jump: number) {
    this.#jump = jump;
  }

  /** Gives `first`, or a later sample from `resample` that bears one of the earlier ones out. */
  confirm(first: Reading<T>, resample: () => Promise<Reading<T>>): Reading<T> | Promise<Reading<T>> {
    if (this.#last !== undefined && !this.#isNear(first.value, this.#last)) {
      return this.#resample([this.#last, first.value], resample);
    }
    this.#last = first.value;
    return first;
  }

  async #resample(seen: T[], resample: () => Promise<Reading<T>>): Promise<Reading<T>> {
    for (let i = 0; i < 2; i++) {
      const next = await resample();
      if (seen.some((value) => this.#isNear(value, next.value))) {
        this.#last = next.value;
        return next;
      }
      seen.push(next.value);
    }
    throw new HardwareError(
      'bad-data',
      'successive samples disagree wildly. Check for a noisy bus or long wires.',
    );
  }

  #isNear(a: number | Vec3, b: number | Vec3): boolean {
    if (typeof a === 'number' || typeof b === 'number') return Math.abs(Number(a) - Number(b)) <= this.#jump;
    return (a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2 <= this.#jump ** 2;
  }
}
