import type { Vec3 } from '../../protos/reading';

/** A symmetric matrix in one flat array, for filters and fits that run every control cycle and must not allocate. */
export class Covariance {
  readonly #cells: Float64Array;
  readonly #column: Float64Array;

  /** Starts as all zeros. */
  constructor(
    /** The number of rows, and of columns. */
    readonly size: number,
  ) {
    this.#cells = new Float64Array(size * size);
    this.#column = new Float64Array(size);
  }

  /** One element. */
  at(row: number, column: number): number {
    return this.#cells[row * this.size + column] ?? 0;
  }

  /** Sets one element and its mirror image. */
  set(row: number, column: number, value: number): void {
    this.#cells[row * this.size + column] = this.#cells[column * this.size + row] = value;
  }

  /** Adds `factor` · v vᵀ. */
  addOuterProduct(v: Float64Array, factor: number): void {
    const { size } = this;
    const cells = this.#cells;
    for (let row = 0; row < size; row++) {
      const scaled = (v[row] ?? 0) * factor;
      for (let column = 0; column <= row; column++) {
        const index = row * size + column;
        cells[column * size + row] = cells[index] = (cells[index] ?? 0) + scaled * (v[column] ?? 0);
      }
    }
  }

  /** Changes variables: replaces the one at `target` by itself plus `factor` times the one at `source`. */
  mix(target: number, source: number, factor: number): void {
    const { size } = this;
    const cells = this.#cells;
    const variance =
      this.at(target, target) + factor * (2 * this.at(target, source) + factor * this.at(source, source));
    for (let other = 0; other < size; other++) {
      const index = target * size + other;
      cells[other * size + target] = cells[index] =
        (cells[index] ?? 0) + factor * (cells[source * size + other] ?? 0);
    }
    cells[target * size + target] = variance;
  }

  /** Changes variables: turns the three that start at `first` by a 3 x 3 matrix, given as its three columns. */
  turn(first: number, x: Vec3, y: Vec3, z: Vec3): void {
    const { size } = this;
    const cells = this.#cells;
    // Rows, then columns.
    for (let side = 0; side < 2; side++) {
      const stride = side === 0 ? size : 1;
      const step = side === 0 ? 1 : size;
      for (let other = 0, index = first * stride; other < size; other++, index += step) {
        const a = cells[index] ?? 0;
        const b = cells[index + stride] ?? 0;
        const c = cells[index + 2 * stride] ?? 0;
        cells[index] = x[0] * a + y[0] * b + z[0] * c;
        cells[index + stride] = x[1] * a + y[1] * b + z[1] * c;
        cells[index + 2 * stride] = x[2] * a + y[2] * b + z[2] * c;
      }
    }
  }

  /** Takes out of every variable what the one at `index` explains of it. */
  eliminate(index: number): void {
    for (let row = 0; row < this.size; row++) this.#column[row] = this.at(row, index);
    this.addOuterProduct(this.#column, -1 / this.at(index, index));
  }

  /** An independent copy. */
  clone(): Covariance {
    const copy = new Covariance(this.size);
    copy.#cells.set(this.#cells);
    return copy;
  }
}
