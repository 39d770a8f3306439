// Section D of EIR-OPS-006.4: what the operator and the ADCS engineer look for in downlinked rows.
import type { Span } from '../parameters';
import type { Vec3 } from '../../../protos/reading';
import { fromRotationVector, rotateBack } from '../../math/quaternion';
import { distance, interpolate, norm, RAD_PER_DEG, scale } from '../../math/vector';
import { SUN_SENSOR_ROWS } from '../adcs/faces';
import type { LoggedRows } from '../loggers/logged-rows';
import { ADCS, only, type Operator } from './common-steps';
import { median } from './log-window';

/** The limits that the manual leaves to the operator. */
export interface AssessmentLimits {
  idle5vMilliamps: number;
  idle3v3Milliamps: number;
  /** Empty: the sensors are compared with their own median. */
  referenceCelsius: string;
  maxRawFieldUt: number;
}

const BUSES = [
  { title: '5 V bus', volts: [4.85, 5.15] },
  { title: '3V3 bus', volts: [3.135, 3.465] },
] as const;
const CURRENT_TOLERANCE = 0.3;
const TEMPERATURE_TOLERANCE_CELSIUS = 15;
const MOST_INVALID_SHARE = 0.05;
const LOW_ORBIT_FIELD_UT: Span = [15, 67];
/** A gyro's bias can be this large, so a slower turn cannot be told from none. */
const GYRO_DOUBT_DEG_PER_S = 2.5;
/** The field is followed for this long, so that its turn stands out from its noise. */
const FOLLOW_ROWS = 4;

const figure = (value: number): string => String(Number(value.toPrecision(4)));
const spanOf = (values: readonly number[]): Span => [
  values.reduce((a, b) => Math.min(a, b)),
  values.reduce((a, b) => Math.max(a, b)),
];

/** Judges logged rows. Each method records its checks, and throws at one that fails. */
export class Assessment {
  readonly #operator: Operator;
  readonly #rows: LoggedRows;

  constructor(operator: Operator, rows: LoggedRows) {
    this.#operator = operator;
    this.#rows = rows;
  }

  async executionCount(which: string): Promise<void> {
    const counts = await this.#series('Execution count', 'executionCount', 0);
    const passed = counts.every((count, i) => count > (counts[i - 1] ?? -1));
    this.#check(
      `Execution count in the ${which} rows`,
      'increasing',
      `${counts[0] ?? ''} to ${counts.at(-1) ?? ''}`,
      passed,
    );
  }

  async busVoltages(): Promise<void> {
    for (const [row, { title, volts }] of BUSES.entries())
      this.#within(`${title} voltage`, await this.#series(title, 'busVoltages', row), volts, 'V');
  }

  async busCurrents(limits: AssessmentLimits): Promise<void> {
    for (const [row, { title }] of BUSES.entries()) {
      const idle = row === 0 ? limits.idle5vMilliamps : limits.idle3v3Milliamps;
      const milliamps = median(await this.#series(title, 'busMilliamps', row));
      this.#within(
        `${title} current`,
        [milliamps],
        [idle * (1 - CURRENT_TOLERANCE), idle * (1 + CURRENT_TOLERANCE)],
        'mA',
      );
    }
  }

  async temperatures({ referenceCelsius }: AssessmentLimits): Promise<void> {
    const readings = new Map<string, number[]>();
    for (const [title, name, row] of [
      ['Magnetometer 1', 'mtm1Temperature', 0],
      ['Magnetometer 2', 'mtm2Temperature', 0],
      ['Gyro X', 'rawGyroTemperature', 0],
      ['Gyro Y', 'rawGyroTemperature', 1],
      ['Gyro Z', 'rawGyroTemperature', 2],
    ] as const)
      readings.set(title, await this.#series(title, name, row));
    const reference =
      referenceCelsius === ''
        ? median([...readings.values()].slice(0, 3).map(median))
        : Number(referenceCelsius);
    const limits: Span = [
      reference - TEMPERATURE_TOLERANCE_CELSIUS,
      reference + TEMPERATURE_TOLERANCE_CELSIUS,
    ];
    for (const [title, celsius] of readings) this.#within(`${title} temperature`, celsius, limits, '°C');
  }

  async fineSunErrorCount(): Promise<void> {
    const [least, most] = spanOf(await this.#series('Fine sun sensor', 'fssCommErrorCount', 0));
    this.#check('Fine sun sensor communication errors', 'static', `${least} to ${most}`, least === most);
  }

  async gyro(): Promise<void> {
    for (const [title, name] of [
      ['Raw gyro rate', 'rawGyroRate'],
      ['Calibrated gyro rate', 'gyroRate'],
    ] as const) {
      const totals = (await this.#vectors('Gyro', name)).filter((each) => each !== null).map(norm);
      this.#within(title, totals, [0, 30], '°/s');
      const count = new Set(totals).size;
      this.#check(
        title,
        'changing, if only by noise',
        count > 1 ? `${count} different values` : 'frozen',
        count > 1,
      );
    }
  }

  async magnetometers({ maxRawFieldUt }: AssessmentLimits): Promise<void> {
    const rates = await this.#vectors('Gyro', 'gyroRate');
    const sizes = (vectors: (Vec3 | null)[]): number[] => vectors.filter((each) => each !== null).map(norm);
    const tolerance = GYRO_DOUBT_DEG_PER_S + 0.1 * median(sizes(rates));
    for (const number of [1, 2]) {
      const title = `Magnetometer ${number}`;
      const [raw, fields] = [
        await this.#vectors(title, `rawMtm${number}Field`),
        await this.#vectors(title, `mtm${number}Field`),
      ];
      this.#within(`${title} raw field`, sizes(raw), [0, maxRawFieldUt], 'µT');
      this.#within(`${title} calibrated field`, sizes(fields), LOW_ORBIT_FIELD_UT, 'µT');
      this.#within(
        `${title} B-dot, less what the gyro predicts`,
        [unexplainedDegPerS(fields, rates)],
        [0, tolerance],
        '°/s',
      );
    }
  }

  async sunSensors(): Promise<void> {
    const codes = [...new Set(await this.#series('Fine sun sensor', 'fssErrorCode', 0))];
    this.#check(
      'Fine sun sensor error code',
      '0, 10, 11 or 12',
      codes.join(', '),
      codes.every((code) => [0, 10, 11, 12].includes(code)),
    );
    const isTurning = median(await this.#series('Gyro', 'totalRate', 0)) > GYRO_DOUBT_DEG_PER_S;
    for (const [row, face] of SUN_SENSOR_ROWS.entries()) {
      const title = `Coarse sun sensor ${face}`;
      const [least, most] = spanOf(await this.#series(title, 'rawCss', row));
      const actual = most === 0 ? 'dark' : `${least} to ${most} counts`;
      this.#check(
        title,
        isTurning ? 'varying or dark' : 'any, on a craft at rest',
        actual,
        !isTurning || most === 0 || most > least,
      );
    }
  }

  #check(what: string, expected: string, actual: string, passed: boolean): void {
    this.#operator.context.check({ what, expected, actual, passed });
  }

  #within(what: string, values: readonly number[], [low, high]: Span, unit: string): void {
    const [least, most] = spanOf(values);
    const actual = [...new Set([figure(least), figure(most)])].join(' to ');
    this.#check(
      what,
      `${figure(low)} to ${figure(high)} ${unit}`,
      `${actual} ${unit}`,
      least >= low && most <= high,
    );
  }

  /** The valid values of a column. If too many are not, it fails, and asks the craft why. */
  async #series(title: string, name: string, row: number): Promise<number[]> {
    const values = this.#rows.column(`${ADCS}.${name}`, row).filter((value) => value !== null);
    const invalidCount = this.#rows.length - values.length;
    if (invalidCount <= MOST_INVALID_SHARE * this.#rows.length) return values;
    const [now] = await this.#operator.ops.read(`${ADCS}.${name}`, only(row));
    const cause = now && !now.valid ? `: ${now.cause}` : '';
    this.#check(
      `${title} (${name})`,
      'valid data',
      `${invalidCount} of ${this.#rows.length} rows invalid${cause}`,
      false,
    );
    return values;
  }

  async #vectors(title: string, name: string): Promise<(Vec3 | null)[]> {
    await this.#series(title, name, 0);
    const [xs = [], ys = [], zs = []] = [0, 1, 2].map((row) => this.#rows.column(`${ADCS}.${name}`, row));
    return xs.map((x, i) => (x === null ? null : [x, ys[i] ?? NaN, zs[i] ?? NaN]));
  }
}

/** How fast the field turns beyond what the gyro accounts for. The rows are a second apart. */
function unexplainedDegPerS(fields: readonly (Vec3 | null)[], rates: readonly (Vec3 | null)[]): number {
  const errors = fields.flatMap((start, first) => {
    let predicted = start;
    for (let i = first; i < first + FOLLOW_ROWS && predicted; i++) {
      const [before, after] = [rates[i], rates[i + 1]];
      if (!before || !after) return [];
      predicted = rotateBack(
        fromRotationVector(scale(interpolate(before, after, 0.5), RAD_PER_DEG)),
        predicted,
      );
    }
    const end = fields[first + FOLLOW_ROWS];
    return predicted && end ? [distance(predicted, end) / norm(end) / FOLLOW_ROWS / RAD_PER_DEG] : [];
  });
  return median(errors);
}
