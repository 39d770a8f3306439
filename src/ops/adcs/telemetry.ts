import type { MagnetometerCalibration } from '../../../managers/magnetometer/magnetometer-manager';
import type { Vec3 } from '../../../protos/reading';
import type { Board } from '../../board/board';
import { inverse, transform } from '../../math/matrix';
import { add, norm, RAD_PER_DEG, scale, subtract } from '../../math/vector';
import { type Gauge, mapValid } from '../gauge';
import { type Component, type Invalid, invalid } from '../parameters';
import { AXES, SUN_SENSOR_ROWS } from './faces';
import type { AdcsSensors } from './sensors';

const FULL_SCALE = 2 ** 16;
const BUS_ROWS = ['5V', '3V3'];
const GYRO_CELSIUS_PER_COUNT = 100 / 275;
const GYRO_COUNTS_AT_ZERO_CELSIUS = [512, 512, 531];

/** Declares a read-only vector. */
function declareVector(
  component: Component,
  name: string,
  { unit, description }: { unit: string; description: string },
  vector: () => Vec3 | Invalid,
): void {
  component.parameter(name, {
    type: 'float32',
    rowNames: AXES,
    unit,
    description,
    measure: (row) => mapValid(vector(), (value) => value[row] ?? NaN),
  });
}

/** Three rows of a parameter as a vector. */
export const vectorOf = ([x = 0, y = 0, z = 0]: readonly number[]): Vec3 => [x, y, z];

const valueAt = (gauges: readonly Gauge<number>[], row: number): number | Invalid =>
  gauges[row]?.value() ?? invalid('no such row');

/** The parameters of the health check that have conversions in the manual. */
export function declareHealth(adcs: Component, sensors: AdcsSensors): void {
  adcs.parameter('busVoltages', {
    type: 'uint16',
    rowNames: BUS_ROWS,
    unit: 'V',
    conversion: [{ scale: 10 / FULL_SCALE }, { scale: 6.2 / FULL_SCALE }],
    description: 'The voltage of each bus.',
    measure: (row) => valueAt(sensors.busVolts, row),
  });
  adcs.parameter('busCurrents', {
    type: 'uint16',
    rowNames: BUS_ROWS,
    unit: 'A',
    conversion: [{ scale: 0.394 / FULL_SCALE }, { scale: 2.5 / FULL_SCALE }],
    description: 'The current of each bus. Above 0.394 A and 2.5 A the counts end: see `busMilliamps`.',
    measure: (row) => mapValid(valueAt(sensors.busMilliamps, row), (milliamps) => milliamps / 1000),
  });
  // A few coils at full level, or a Pi, draw more from 5 V than the manual's counts can hold.
  adcs.parameter('busMilliamps', {
    type: 'float32',
    rowNames: BUS_ROWS,
    unit: 'mA',
    description: "The current of each bus, over its monitor's whole range.",
    measure: (row) => valueAt(sensors.busMilliamps, row),
  });
  sensors.magnetometerCelsius.forEach((gauge, index) =>
    adcs.parameter(`mtm${index + 1}Temperature`, {
      type: 'uint16',
      unit: '°C',
      conversion: { scale: 5 / (0.01 * FULL_SCALE), offset: -273.15 },
      description: `The temperature of magnetometer ${index + 1}.`,
      measure: () => gauge.value(),
    }),
  );
  adcs.parameter('rawGyroTemperature', {
    type: 'uint16',
    rowNames: AXES,
    unit: '°C',
    conversion: GYRO_COUNTS_AT_ZERO_CELSIUS.map((counts) => ({
      scale: GYRO_CELSIUS_PER_COUNT,
      offset: -counts * GYRO_CELSIUS_PER_COUNT,
    })),
    description: "The gyro's temperature. One chip serves all three rows.",
    measure: () => sensors.gyroCelsius.value(),
  });
}

/** Declares the rates. Gives the size of the calibrated one in °/s, which is infinite while the gyro is clipped. */
export function declareRates(adcs: Component, { rate }: AdcsSensors): () => number | Invalid {
  const bias = adcs.parameter('gyroBias', {
    type: 'float32',
    rowNames: AXES,
    unit: '°/s',
    range: [-20, 20],
    description: 'Taken off `rawGyroRate` to give `gyroRate`. The controllers estimate their own.',
  });
  const raw = (): Vec3 | Invalid => mapValid(rate.value(), (value) => scale(value, 1 / RAD_PER_DEG));
  const calibrated = (): Vec3 | Invalid => mapValid(raw(), (value) => subtract(value, vectorOf(bias.all())));
  const total = (): number | Invalid => mapValid(calibrated(), norm);
  declareVector(adcs, 'rawGyroRate', { unit: '°/s', description: 'The rate as the gyro gives it.' }, raw);
  declareVector(adcs, 'gyroRate', { unit: '°/s', description: 'The rate, less `gyroBias`.' }, calibrated);
  adcs.parameter('totalRate', {
    type: 'float32',
    unit: '°/s',
    description: 'The size of `gyroRate`.',
    measure: total,
  });
  return () => (rate.isSaturated ? Infinity : total());
}

/** Declares the fields. A manager gives only the calibrated one, so the raw one is worked back from it. */
export function declareFields(adcs: Component, { fields }: AdcsSensors, board: Board): void {
  fields.forEach((gauge, index) => {
    const entry = board.config.devices[gauge.device?.name ?? ''];
    const calibration = entry?.calibration as MagnetometerCalibration | undefined;
    const undo = (field: Vec3): Vec3 => {
      if (!calibration) return field;
      return add(
        calibration.matrix ? transform(inverse(calibration.matrix), field) : field,
        calibration.offset,
      );
    };
    const about = (when: string): { unit: string; description: string } => ({
      unit: 'µT',
      description: `The field at magnetometer ${index + 1}, ${when} the board file's calibration.`,
    });
    declareVector(adcs, `rawMtm${index + 1}Field`, about('before'), () => mapValid(gauge.value(), undo));
    declareVector(adcs, `mtm${index + 1}Field`, about('after'), () => gauge.value());
  });
}

/** Declares the sun sensors. */
export function declareSunSensors(adcs: Component, { coarseSun, fineSun }: AdcsSensors): void {
  adcs.parameter('rawCss', {
    type: 'uint16',
    rowNames: SUN_SENSOR_ROWS,
    unit: 'counts',
    description: 'The light on each coarse sun sensor.',
    measure: (row) => valueAt(coarseSun, row),
  });
  adcs.parameter('cssErrorCount', {
    type: 'uint32',
    rowNames: SUN_SENSOR_ROWS,
    description: 'The exchanges with each coarse sun sensor that went wrong since boot.',
    get: (row) => coarseSun[row]?.device?.counters.errors ?? valueAt(coarseSun, row),
  });
  adcs.parameter('fssAngles', {
    type: 'float32',
    rowNames: ['alpha', 'beta'],
    unit: '°',
    description: "The Sun's angles from the fine sun sensor's boresight.",
    measure: (row) =>
      mapValid(fineSun.value(), (sun) =>
        sun.errorCode === 0 ? (row === 0 ? sun.alphaDeg : sun.betaDeg) : invalid('the Sun is not in view'),
      ),
  });
  adcs.parameter('fssErrorCode', {
    type: 'uint8',
    enumeration: { SunInView: 0, Dark: 10, OutOfView: 11, TooBright: 12 },
    description: 'What the fine sun sensor sees.',
    get: () => mapValid(fineSun.value(), ({ errorCode }) => errorCode),
  });
  adcs.parameter('fssCommErrorCount', {
    type: 'uint32',
    description: 'The exchanges with the fine sun sensor that went wrong since it first worked.',
    get: () => fineSun.device?.communicationErrorCount ?? invalid('the board has no fine sun sensor'),
  });
}
