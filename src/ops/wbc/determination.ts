import type { SunInView, SunNotInView } from '../../../protos/fine-sun-sensor';
import type { Reading, Vec3 } from '../../../protos/reading';
import { CoarseSun } from '../../adcs/attitude/coarse-sun';
import type { Quaternion } from '../../math/quaternion';
import { add, RAD_PER_DEG, scale, subtract, ZERO } from '../../math/vector';
import { SUN_SENSOR_ROWS } from '../adcs/faces';
import type { AdcsSensors } from '../adcs/sensors';
import { type Gauge, mapValid } from '../gauge';
import { type Invalid, invalid, isInvalid } from '../parameters/declarations';
import { SENSORS, type WbcSettings } from './settings';

type Maybe<T> = T | Invalid;
type Pair<T> = readonly [Maybe<T>, Maybe<T>];

/** One read of the selected sensors, in the frame of the board file. */
export interface Readings {
  /** In µT. */
  fields: Pair<Reading<Vec3>>;
  /** In °/s. */
  rate: Maybe<Vec3>;
  coarseSun: readonly Maybe<number>[];
  fineSun: Maybe<SunInView | SunNotInView>;
}

/** What follows from one read, in the experiment's frame. */
export interface Estimates {
  fields: Pair<Vec3>;
  /** In µT/s. */
  fieldRates: Pair<Vec3>;
  /** Those of the magnetometers that `mtmSelect` chooses. */
  field: Maybe<Vec3>;
  fieldRate: Maybe<Vec3>;
  /** In °/s. */
  rate: Maybe<Vec3>;
  coarseSun: readonly Maybe<number>[];
  /** From the frame of the board file to the inertial frame. */
  attitude: Maybe<Quaternion>;
}

/** Finds the attitude from the field and the Sun's direction in the body frame, or says why it cannot. */
export type FindAttitude = (field: Vec3, sun: Vec3) => Maybe<Quaternion>;

const NOT_SELECTED = invalid('sensorSelect leaves it out');

/** Readings and estimates that all lack a value, for one reason. */
export function nothing(why: Invalid): { readings: Readings; estimates: Estimates } {
  const shared = { fields: [why, why] as const, rate: why, coarseSun: SUN_SENSOR_ROWS.map(() => why) };
  return {
    readings: { ...shared, fineSun: why },
    estimates: { ...shared, fieldRates: [why, why], field: why, fieldRate: why, attitude: why },
  };
}

/** Reads the sensors that `mask` selects. The coils must be off. */
export async function readSensors(
  { fields, rate, coarseSun, fineSun }: AdcsSensors,
  mask: number,
): Promise<Readings> {
  const read = async <T>(
    bit: number,
    gauge: Pick<Gauge<T>, 'refresh' | 'reading'>,
  ): Promise<Maybe<Reading<T>>> => {
    // The ADCS's own telemetry has no other chance to read the fields with the coils off.
    if ((mask | SENSORS.mtm1 | SENSORS.mtm2) & bit) await gauge.refresh();
    return mask & bit ? gauge.reading() : NOT_SELECTED;
  };
  const valueOf = <T>(reading: Maybe<Reading<T>>): Maybe<T> => mapValid(reading, ({ value }) => value);
  const [first, second, turning, fine, coarse] = await Promise.all([
    read(SENSORS.mtm1, fields[0]),
    read(SENSORS.mtm2, fields[1]),
    read(SENSORS.gyro, rate),
    read(SENSORS.fss, fineSun),
    Promise.all(coarseSun.map((gauge) => read(SENSORS.css, gauge))),
  ]);
  return {
    fields: [first, second],
    rate: mapValid(turning, ({ value }) => scale(value, 1 / RAD_PER_DEG)),
    coarseSun: coarse.map(valueOf),
    fineSun: valueOf(fine),
  };
}

/** The experiment's frame is half a turn about z from the board file's, which is what the default matrices say. */
const toBoardFrame = ([x, y, z]: Vec3): Vec3 => [-x, -y, z];

function chosen(pair: Pair<Vec3>, mtmSelect: number): Maybe<Vec3> {
  if (mtmSelect !== 0) return mtmSelect === 1 ? pair[0] : pair[1];
  const valid = pair.filter((each): each is Vec3 => !isInvalid(each));
  return valid.length > 0 ? scale(valid.reduce(add, ZERO), 1 / valid.length) : pair[0];
}

/** Calibrates each read, and works out the field's rate of change and the attitude. */
export class Determination {
  readonly #settings: WbcSettings;
  readonly #findAttitude: FindAttitude;
  readonly #coarseSun = new CoarseSun();
  #previous: Readings | undefined;

  constructor(settings: WbcSettings, findAttitude: FindAttitude) {
    this.#settings = settings;
    this.#findAttitude = findAttitude;
  }

  update(readings: Readings): Estimates {
    const { calibrate, mtmSelect } = this.#settings;
    const fields = [this.#field(readings, 0), this.#field(readings, 1)] as const;
    const fieldRates = [this.#fieldRate(readings, 0), this.#fieldRate(readings, 1)] as const;
    const field = chosen(fields, mtmSelect.get());
    const coarseSun = readings.coarseSun.map((raw, row) =>
      mapValid(raw, (counts) => calibrate.css(counts, row)),
    );
    this.#previous = readings;
    return {
      fields,
      fieldRates,
      field,
      fieldRate: chosen(fieldRates, mtmSelect.get()),
      rate: mapValid(readings.rate, calibrate.gyro),
      coarseSun,
      attitude: this.#attitude(field, readings.fineSun, coarseSun),
    };
  }

  #calibration(index: 0 | 1): (raw: Vec3) => Vec3 {
    return this.#settings.calibrate[index === 0 ? 'mtm1' : 'mtm2'];
  }

  #field({ fields }: Readings, index: 0 | 1): Maybe<Vec3> {
    return mapValid(fields[index], ({ value }) => this.#calibration(index)(value));
  }

  /** Both readings get today's calibration, so that changing it does not look like motion. */
  #fieldRate({ fields }: Readings, index: 0 | 1): Maybe<Vec3> {
    const [now, before] = [fields[index], this.#previous?.fields[index]];
    if (isInvalid(now)) return now;
    if (!before || isInvalid(before) || before.timestamp >= now.timestamp)
      return invalid('it needs two readings in a row');
    const calibrate = this.#calibration(index);
    return scale(
      subtract(calibrate(now.value), calibrate(before.value)),
      1000 / (now.timestamp - before.timestamp),
    );
  }

  #attitude(
    field: Maybe<Vec3>,
    fineSun: Readings['fineSun'],
    coarseSun: readonly Maybe<number>[],
  ): Maybe<Quaternion> {
    if (!(this.#settings.sensorSelect.get() & SENSORS.attitude)) return NOT_SELECTED;
    const fine = !isInvalid(fineSun) && fineSun.errorCode === 0 ? fineSun.direction : null;
    const [minusZ = 0, plusX = 0, minusY = 0, plusY = 0, minusX = 0] = coarseSun.map(Number);
    const coarse = coarseSun.some(isInvalid)
      ? null
      : this.#coarseSun.direction({ minusZ, plusX, minusY, plusY, minusX }, fine);
    const sun = fine ?? coarse;
    if (!sun) return invalid('the sun sensors give no direction');
    return mapValid(field, (value) => this.#findAttitude(toBoardFrame(value), sun));
  }
}
