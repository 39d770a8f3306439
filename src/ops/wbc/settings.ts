// The parameter table of EIR-OPS-038.
import type { Vec3 } from '../../../protos/reading';
import { addScaled, scale, subtract } from '../../math/vector';
import { AXES, SUN_SENSOR_ROWS } from '../adcs/faces';
import { vectorOf } from '../adcs/telemetry';
import type { Component, Parameter } from '../parameters';

/** The unit of the time offsets. */
export const SLOT_MS = 50;
/** The slots in a cycle. */
export const SLOT_COUNT = 20;

/** The bits of `sensorSelect`. */
export const SENSORS = Object.freeze({
  mtm1: 0x80,
  mtm2: 0x40,
  gyro: 0x20,
  css: 0x10,
  fss: 0x08,
  attitude: 0x04,
});

/** The values of `controlSelect`. */
export const CONTROLS = Object.freeze({ None: 0, BangBang: 1, Bdot: 2, BdotRate: 3, FixedDuty: 4 });

type Setting = Parameter<number>;
type Offset = 'sensorRead' | 'determinationUpdate' | 'controlUpdate' | 'mtqWrite' | 'syncUpdate';
type Plain =
  | 'sensorSelect'
  | 'mtmSelect'
  | 'controlSelect'
  | 'mtqPolaritySwitch'
  | 'logEnabled'
  | 'logConfig'
  | 'logPeriod'
  | 'syncEnable'
  | 'syncPeriod';

/** The experiment's settings. Each is read afresh when it is used. */
export interface WbcSettings extends Record<Plain | `${Offset}Offset`, Setting> {
  controlParams: Parameter<Uint8Array>;
  /** Applies each sensor's calibration to its raw value. */
  calibrate: Record<'mtm1' | 'mtm2' | 'gyro', (raw: Vec3) => Vec3> & {
    css: (raw: number, row: number) => number;
  };
}

const fixedPoint = (fractionBits: number): { conversion: { scale: number } } => ({
  conversion: { scale: 2 ** -fractionBits },
});

function declareCalibration(
  wbc: Component,
  sensor: string,
  unit: string,
  offsetBits: number,
): (raw: Vec3) => Vec3 {
  const matrixBits = 13;
  const matrix = wbc.parameter(`${sensor}CalibrationMatrix`, {
    type: 'int16',
    rows: 9,
    ...fixedPoint(matrixBits),
    default: [-8192, 0, 0, 0, -8192, 0, 0, 0, 8192],
    description: `The matrix, column by column, in: calibrated ${sensor} = matrix · raw − offset.`,
  });
  const offset = wbc.parameter(`${sensor}CalibrationOffset`, {
    type: 'int16',
    rowNames: AXES,
    unit,
    ...fixedPoint(offsetBits),
    description: `The offset in: calibrated ${sensor} = matrix · raw − offset.`,
  });
  return ([x, y, z]) => {
    const cells = matrix.all();
    const column = (index: number): Vec3 => vectorOf(cells.slice(3 * index));
    const product = addScaled(addScaled(scale(column(0), x), column(1), y), column(2), z);
    return subtract(scale(product, 2 ** -matrixBits), scale(vectorOf(offset.all()), 2 ** -offsetBits));
  };
}

function declareSunCalibration(wbc: Component): (raw: number, row: number) => number {
  const [gainBits, offsetBits] = [14, 4];
  const gains = wbc.parameter('cssGains', {
    type: 'uint16',
    rowNames: SUN_SENSOR_ROWS,
    ...fixedPoint(gainBits),
    default: 2 ** gainBits,
    description: 'The gain of each coarse sun sensor in: calibrated = gain · raw − offset.',
  });
  const offsets = wbc.parameter('cssOffsets', {
    type: 'int16',
    rowNames: SUN_SENSOR_ROWS,
    unit: 'counts',
    ...fixedPoint(offsetBits),
    description: 'The offset of each coarse sun sensor in: calibrated = gain · raw − offset.',
  });
  return (raw, row) => (gains.get(row) * raw) / 2 ** gainBits - offsets.get(row) / 2 ** offsetBits;
}

/** Declares the table. */
export function declareSettings(wbc: Component): WbcSettings {
  const offset = (name: Offset, what: string, last = SLOT_COUNT - 1, initial = 0): Setting =>
    wbc.parameter(`${name}Offset`, {
      type: 'uint8',
      range: [0, last],
      default: initial,
      unit: 'ms',
      conversion: { scale: SLOT_MS },
      description: `How long after the start of a cycle ${what}.`,
    });
  return {
    sensorSelect: wbc.parameter('sensorSelect', {
      type: 'uint8',
      hex: true,
      default: 0b1111_1000,
      description:
        'What is read, from the highest bit: magnetometers 1 and 2, gyro, coarse and fine sun sensors, attitude.',
    }),
    sensorReadOffset: offset('sensorRead', 'the sensors are read'),
    determinationUpdateOffset: offset(
      'determinationUpdate',
      'the latest readings are calibrated and combined',
    ),
    mtmSelect: wbc.parameter('mtmSelect', {
      type: 'uint8',
      range: [0, 2],
      enumeration: { Average: 0, Mtm1: 1, Mtm2: 2 },
      description: 'The magnetometer that determination and control use.',
    }),
    calibrate: {
      mtm1: declareCalibration(wbc, 'mtm1', 'µT', 9),
      mtm2: declareCalibration(wbc, 'mtm2', 'µT', 9),
      gyro: declareCalibration(wbc, 'gyro', '°/s', 7),
      css: declareSunCalibration(wbc),
    },
    controlSelect: wbc.parameter('controlSelect', {
      type: 'uint8',
      range: [0, 4],
      enumeration: CONTROLS,
      description: 'The control law.',
    }),
    controlUpdateOffset: offset('controlUpdate', 'the control law runs'),
    mtqWriteOffset: offset('mtqWrite', "the law's latest output goes to the coils"),
    mtqPolaritySwitch: wbc.parameter('mtqPolaritySwitch', {
      type: 'uint8',
      hex: true,
      range: [0, 63],
      default: 0b11_1001,
      description:
        'The coils whose polarity is swapped, from the highest of six bits: +X, +Y, +Z, -X, -Y, -Z.',
    }),
    controlParams: wbc.parameter('controlParams', {
      type: 'bytes',
      length: 64,
      description:
        'Bytes 0-5: the signed percent of each coil row, for FixedDuty. ' +
        'Bytes 6-7: the gain of Bdot and BdotRate in 256ths of the standard one, or 0 for the standard one.',
    }),
    logEnabled: wbc.parameter('logEnabled', {
      type: 'flag',
      default: 1,
      description: 'Whether rows go to the WBC logger, which must be enabled too.',
    }),
    logConfig: wbc.parameter('logConfig', {
      type: 'uint32',
      hex: true,
      default: 0xffff_ffff,
      description: 'The items that are logged, from the highest bit. The others are stored as invalid.',
    }),
    logPeriod: wbc.parameter('logPeriod', {
      type: 'uint8',
      unit: 'cycles',
      default: 1,
      description: 'How often a row is logged. 0 logs none.',
    }),
    syncEnable: wbc.parameter('syncEnable', {
      type: 'flag',
      default: 1,
      description: "Whether the experiment's cycle is brought into step with the ADCS's.",
    }),
    syncUpdateOffset: offset('syncUpdate', 'a sync takes place', 255, 10),
    syncPeriod: wbc.parameter('syncPeriod', {
      type: 'uint16',
      range: [0, 32_767],
      unit: 'cycles',
      default: 16,
      description: 'How often a sync takes place. 0 is never.',
    }),
  };
}
