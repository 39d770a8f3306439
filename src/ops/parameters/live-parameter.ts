import { messageOf } from '../../../protos/errors';
import { checkRows, checkSet, numbersIn } from './checks';
import { type Invalid, invalid, isInvalid, type Parameter, type ParameterDeclaration } from './declarations';
import { demand, describeParameter } from './describe';
import { conversionOf, describeRow, type ParameterInfo, type RowReading, rowTitle } from './dictionary';
import { NackError, refusingAs } from './nack';
import { isFloat, normalised, type RawValue, sizeOf, type Span, typeProblem, valueProblem } from './values';

/** A declared parameter and its present values. */
export class LiveParameter implements Parameter<RawValue> {
  /** Its entry in the dictionary. */
  readonly info: ParameterInfo;
  readonly #declaration: ParameterDeclaration;
  /** Absent when the component keeps the values. */
  readonly #stored: (RawValue | Invalid)[] | undefined;

  constructor(name: string, declaration: ParameterDeclaration) {
    const info = (this.info = describeParameter(name, declaration));
    this.#declaration = declaration;
    if (declaration.get ?? declaration.measure) return;
    const initial = declaration.default ?? (info.type === 'bytes' ? new Uint8Array(sizeOf(info)) : 0);
    this.#stored = numbersIn(info.rows).map((_, i) => {
      const value = (Array.isArray(initial) ? initial[i] : initial) as RawValue;
      const problem = info.writable ? valueProblem(info, value) : typeProblem(info, value);
      demand(problem === undefined, name, `default: ${problem ?? ''}`);
      return normalised(info, value);
    });
  }

  /** A row's value, or why it has none. Never throws, so that one bad getter cannot stop a logger. */
  sample(row: number): RawValue | Invalid {
    if (this.#stored) return this.#stored[row - this.info.rows[0]] ?? invalid('no such row');
    try {
      const value = this.#declaration.get ? this.#declaration.get(row) : this.#measure(row);
      if (isInvalid(value)) return value;
      const problem = typeProblem(this.info, value);
      return problem === undefined ? value : invalid(`out of range: ${problem}`);
    } catch (error) {
      return invalid(messageOf(error));
    }
  }

  /** Rows in detail. */
  read(rows?: Span): RowReading[] {
    return numbersIn(checkRows(this.info.name, this.info.rows, rows)).map((row) => {
      const sample = this.sample(row);
      if (isInvalid(sample)) return { row, valid: false, cause: sample.invalid };
      return describeRow(this.info, row, normalised(this.info, sample));
    });
  }

  /** Carries out a Set, of all its rows or none. */
  async set(given: RawValue | readonly RawValue[], rows?: Span): Promise<void> {
    const { values, firstRow } = checkSet(this.info, given, rows);
    const { set } = this.#declaration;
    if (set) await refusingAs(this.info.name, () => set(values, firstRow));
    if (this.#stored) values.forEach((value, i) => this.store(value, firstRow + i));
  }

  /** The present value of a row. */
  get(row = this.info.rows[0]): RawValue {
    const sample = this.sample(row);
    if (!isInvalid(sample)) return sample;
    throw new NackError('invalid-data', `${rowTitle(this.info, row)} is invalid: ${sample.invalid}`);
  }

  /** The present values of all rows. */
  all(): RawValue[] {
    return numbersIn(this.info.rows).map((row) => this.get(row));
  }

  /** Changes a stored row. */
  store(value: RawValue | Invalid, row = this.info.rows[0]): void {
    const { info } = this;
    const index = row - info.rows[0];
    if (this.#stored?.[index] === undefined) throw new TypeError(`${info.name} has no stored row ${row}`);
    if (isInvalid(value)) {
      this.#stored[index] = value;
      return;
    }
    const problem = typeProblem(info, value);
    this.#stored[index] = problem ? invalid(`out of range: ${problem}`) : normalised(info, value);
  }

  #measure(row: number): number | Invalid {
    const value: unknown = this.#declaration.measure?.(row);
    if (typeof value !== 'number') return isInvalid(value) ? value : invalid('no reading');
    const conversion = conversionOf(this.info, row);
    const counts = conversion ? (value - (conversion.offset ?? 0)) / conversion.scale : value;
    const raw = isFloat(this.info.type) ? counts : Math.round(counts);
    if (!conversion || typeProblem(this.info, raw) === undefined) return raw;
    const measured = `${Number(value.toPrecision(4))} ${this.info.unit ?? ''}`.trim();
    return invalid(`out of range: its counts cannot hold ${measured}`);
  }
}
