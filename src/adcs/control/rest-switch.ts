import type { Estimate } from './estimate';

// As shares of the target. The coils rest a little under it, so that nutation does not carry the rate back over.
const WITH_GYRO = { restShare: 0.85, resumeShare: 1.5, dwellMs: 0 };
// A magnetometer sees only part of the rate, and a spin about the field only once the field has turned away from it.
const WITHOUT_GYRO = { restShare: 0.7, resumeShare: 1.1, dwellMs: 900_000 };
// Where the gyro's bias cannot be learnt in full, as on a bench, the margin must not keep the coils on for ever.
const MAX_MARGIN_SHARE = 0.5;

/** Decides, with hysteresis, whether the rate calls for the coils. */
export class RestSwitch {
  readonly #targetRadPerS: number;
  #isActive = false;
  #hasBeenActive = false;
  #slowSinceMs: number | undefined;

  constructor(targetRadPerS: number) {
    this.#targetRadPerS = targetRadPerS;
  }

  /** Returns true while the craft needs detumbling. It changes only on evidence that clears the estimate's margin. */
  update(nowMs: number, { speed, speedMargin, mayBeAllBias }: Estimate, hasGyro: boolean): boolean {
    const target = this.#targetRadPerS;
    const { restShare, resumeShare, dwellMs } = hasGyro ? WITH_GYRO : WITHOUT_GYRO;
    if (speed === null) return this.#isActive;
    if (mayBeAllBias) {
      this.#isActive = false;
    } else if (!this.#isActive) {
      this.#isActive = speed - speedMargin > target * (this.#hasBeenActive ? resumeShare : 1);
      this.#hasBeenActive ||= this.#isActive;
      this.#slowSinceMs = undefined;
    } else if (speed + Math.min(speedMargin, MAX_MARGIN_SHARE * target) < target * restShare) {
      this.#slowSinceMs ??= nowMs;
      this.#isActive = nowMs - this.#slowSinceMs < dwellMs;
    } else {
      this.#slowSinceMs = undefined;
    }
    return this.#isActive;
  }
}
