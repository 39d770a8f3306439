import type { Mat3, Vec3 } from '../../../protos/reading';
import { inverse, transform, transpose } from '../../math/matrix';
import { add, cross, scale } from '../../math/vector';
import type { ChipContext } from './chip-model';

/** The unit vector of a board file's signed axis, such as `-z`. */
export function directionOf(axis: unknown): Vec3 {
  const text = String(axis);
  const along = (letter: string): number => (text.endsWith(letter) ? (text.startsWith('-') ? -1 : 1) : 0);
  return [along('x'), along('y'), along('z')];
}

/**
 * The body-to-chip matrix. The board file places two of the chip's axes and the silicon's handedness fixes the third,
 * so a manager that gets the handedness wrong reads a mirrored world.
 */
export function mounting({ entry }: ChipContext, handedness: 'right' | 'left'): Mat3 {
  const [, y, z] = entry.axes as readonly string[];
  const [alongY, alongZ] = [directionOf(y), directionOf(z)];
  return transpose([scale(cross(alongY, alongZ), handedness === 'right' ? 1 : -1), alongY, alongZ]);
}

/** Adds noise, and any fault of the sensing element, to a vector in counts. */
export function sense({ random, faults, errors }: ChipContext, counts: Vec3, noiseCounts: number): Vec3 {
  const noisy = add(counts, random.normalVector(noiseCounts * errors.noiseFactor));
  if (faults.isEmpty) return noisy;
  if (faults.has('saturate')) return [1e9, noisy[1], -1e9];
  if (faults.strikes('outlier')) return add(noisy, scale(random.direction(), 10_000 + random.below(10_000)));
  return faults.has('mirrored') ? [-noisy[0], noisy[1], noisy[2]] : noisy;
}

/** What a chip's thermometer reads. */
export function senseCelsius({ environment, faults, random, errors }: ChipContext, noiseC: number): number {
  return faults.has('impossible')
    ? 150
    : environment.temperatureC + noiseC * errors.noiseFactor * random.normal();
}

/** The field at one magnetometer, in its own axes, bent by the iron that the board file's calibration describes. */
export class FieldProbe {
  readonly #context: ChipContext;
  readonly #toChip: Mat3;
  readonly #softIron: Mat3 | undefined;
  readonly #hardIronUt: Vec3;

  constructor(context: ChipContext, handedness: 'right' | 'left') {
    const { hardIronUt } = context.errors;
    const calibration = context.entry.calibration as { offset: Vec3; matrix?: Mat3 } | undefined;
    const uncalibrated =
      typeof hardIronUt === 'number' ? scale(context.random.direction(), hardIronUt) : hardIronUt;
    this.#context = context;
    this.#toChip = mounting(context, handedness);
    this.#softIron = calibration?.matrix && inverse(calibration.matrix);
    this.#hardIronUt = calibration ? add(uncalibrated, calibration.offset) : uncalibrated;
  }

  microtesla(startMs: number, endMs: number): Vec3 {
    const field = this.#context.environment.fieldDuring(startMs, endMs);
    const bent = add(this.#softIron ? transform(this.#softIron, field) : field, this.#hardIronUt);
    return transform(this.#toChip, this.#context.faults.has('offset') ? add(bent, [120, 0, 160]) : bent);
  }
}

/** When a sensor's conversions end, whether it runs continuously or once. */
export class ConversionTimer {
  #nextMs = Infinity;
  #periodMs = Infinity;

  /** The first conversion ends at `firstMs`. Without a period it is the only one. */
  start(firstMs: number, periodMs = Infinity): void {
    this.#nextMs = firstMs;
    this.#periodMs = periodMs;
  }

  stop(): void {
    this.#nextMs = Infinity;
  }

  /** The end of the latest conversion since the last call, if there has been one. */
  latest(nowMs: number): number | undefined {
    if (nowMs < this.#nextMs) return undefined;
    const skippedMs =
      this.#periodMs === Infinity ? 0 : Math.floor((nowMs - this.#nextMs) / this.#periodMs) * this.#periodMs;
    const endMs = this.#nextMs + skippedMs;
    this.#nextMs = endMs + this.#periodMs;
    return endMs;
  }
}
