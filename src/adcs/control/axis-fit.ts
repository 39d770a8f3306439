import type { Vec3 } from '../../../protos/reading';
import { Covariance } from '../../math/covariance';
import { dot } from '../../math/vector';

/** Body x, y or z. */
export type Axis = 0 | 1 | 2;

/** The axis after each, in right-handed order. */
export const NEXT = [1, 2, 0] as const;
/** The axis after that. */
export const LAST = [2, 0, 1] as const;

const COLUMN_COUNT = 17;
const RESPONSE = COLUMN_COUNT - 1;
// Summing over about ten cycles undoes the noise that differencing the gyro adds.
const MEMORY = 0.9;

/** The fit of one gyro axis: its change in rate against the two torque terms and everything else that moves it. */
export class AxisFit {
  readonly #sums = new Float64Array(COLUMN_COUNT);
  #products = new Covariance(COLUMN_COUNT);
  #count = 0;

  constructor(
    /** The gyro axis. */
    readonly axis: Axis,
  ) {}

  /** Forgets every cycle. */
  clear(): void {
    this.#sums.fill(0);
    this.#products = new Covariance(COLUMN_COUNT);
    this.#count = 0;
  }

  /** Takes one cycle: its mean rate and field, dipole times duration, its length, and the change in rate. */
  add(rate: Vec3, field: Vec3, impulse: Vec3, seconds: number, change: number): void {
    const a = this.axis;
    const b = NEXT[a];
    const c = LAST[a];
    this.#accumulate(0, impulse[b] * field[c]);
    this.#accumulate(1, -impulse[c] * field[b]);
    // Euler's equations, for any inertia.
    this.#accumulate(2, rate[b] * rate[c] * seconds);
    this.#accumulate(3, rate[a] * rate[b] * seconds);
    this.#accumulate(4, rate[a] * rate[c] * seconds);
    this.#accumulate(5, rate[b] * rate[b] * seconds);
    this.#accumulate(6, rate[c] * rate[c] * seconds);
    this.#accumulate(7, rate[a] * rate[a] * seconds);
    // A residual dipole, and a hard-iron offset.
    this.#accumulate(8, field[b] * seconds);
    this.#accumulate(9, field[c] * seconds);
    this.#accumulate(10, impulse[b]);
    this.#accumulate(11, impulse[c]);
    // What the gyro's bias adds to those products, which is far more than the coils give.
    this.#accumulate(12, rate[b] * seconds);
    this.#accumulate(13, rate[c] * seconds);
    this.#accumulate(14, seconds);
    // What is lost by taking the mean of a nutating rate from its two ends.
    this.#accumulate(15, rate[b] * rate[c] * dot(rate, rate) * seconds ** 3);
    this.#accumulate(RESPONSE, change);
    this.#products.addOuterProduct(this.#sums, 1);
    this.#count++;
  }

  /** The least-squares coefficient of torque term 0 or 1, which should be 1 / J, and its size in standard errors. */
  solve(column: number): { coefficient: number; score: number } {
    const left = this.#products.clone();
    const isIndependent = (i: number): boolean => left.at(i, i) > 1e-8 * this.#products.at(i, i);
    for (let other = 0; other < RESPONSE; other++)
      if (other !== column && isIndependent(other)) left.eliminate(other);
    if (!isIndependent(column)) return { coefficient: 0, score: 0 };
    const spread = left.at(column, column);
    const coefficient = left.at(column, RESPONSE) / spread;
    left.eliminate(column);
    const noise = Math.max(left.at(RESPONSE, RESPONSE) / (this.#count - RESPONSE), 1e-12);
    return { coefficient, score: coefficient * Math.sqrt(spread / noise) };
  }

  #accumulate(column: number, value: number): void {
    this.#sums[column] = (this.#sums[column] ?? 0) * MEMORY + value;
  }
}
