import type * as z from 'zod';
import type { MagnetometerProto } from '../../protos/magnetometer';
import type { Mat3, Reading, Vec3 } from '../../protos/reading';
import { type Axes, toBodyFrame } from '../core/axes';
import type { I2CDeviceOptions } from '../core/chip';
import { FreezeDetector, OutlierGate, possibleTemperature, reading } from '../core/data-checks';
import { DeviceManager } from '../core/device-manager';
import { fields, triple, vector } from '../core/schema';

/** Hard- and soft-iron correction, as `flatsat calibrate` prints it: calibrated = matrix · (raw − offset). */
export interface MagnetometerCalibration {
  /** In µT, in the body frame. */
  offset: Vec3;
  /** Default: no soft-iron correction. */
  matrix?: Mat3;
}

/** What every magnetometer's manager accepts. */
export interface MagnetometerOptions extends I2CDeviceOptions {
  /** Default: the chip's own axes, with x negated on the left-handed LIS2MDL. */
  axes?: Axes;
  /** Default: none. */
  calibration?: MagnetometerCalibration;
}

/**
 * One sample in the chip's own axes.
 * @internal
 */
export interface FieldSample {
  counts: Vec3;
  microteslaPerCount: number;
  isSaturated: boolean;
  timestamp: number;
}

const dot = (a: Vec3, b: Vec3): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

const determinant = ([a, b, c]: Mat3): number =>
  dot(a, [b[1] * c[2] - b[2] * c[1], b[2] * c[0] - b[0] * c[2], b[0] * c[1] - b[1] * c[0]]);

/** @internal */
export const calibrationSchema = (): z.ZodType<MagnetometerCalibration | undefined> =>
  fields({
    offset: vector(),
    matrix: triple(vector(), 'rows')
      .refine(
        (matrix) => determinant(matrix) > 0,
        'expected a positive determinant; this leaves the field mirrored or flat',
      )
      .optional(),
  }).optional();

/** Gives every magnetometer its axes, calibration and data checks. A chip supplies samples. */
export abstract class MagnetometerManager extends DeviceManager implements MagnetometerProto {
  /** {@inheritDoc MagnetometerProto.maxSampleAgeMs} */
  abstract readonly maxSampleAgeMs: number;
  /**
   * A chip that has reset still measures on request, perhaps on another range.
   * @internal
   */
  protected override readonly verifyEveryMs = 0;

  readonly #toBody: ReturnType<typeof toBodyFrame>;
  readonly #calibration: MagnetometerCalibration | undefined;
  readonly #freeze = new FreezeDetector();
  // A flip in the LIS2MDL's upper byte is 38 µT at least.
  readonly #fieldGate = new OutlierGate<Vec3>(35);
  readonly #temperatureGate = new OutlierGate<number>(5);

  /** @internal */
  constructor(options: MagnetometerOptions & { name: string; axes: Axes }) {
    super(options);
    this.#toBody = toBodyFrame(options.axes);
    this.#calibration = options.calibration;
  }

  /** {@inheritDoc MagnetometerProto.getMagneticField} */
  getMagneticField(): Promise<Reading<Vec3> | null> {
    return this.perform(async () => this.#fieldGate.confirm(await this.#field(), this.#field));
  }

  /** {@inheritDoc TemperatureSensorProto.getTemperature} */
  getTemperature(): Promise<Reading<number> | null> {
    const temperature = async (): Promise<Reading<number>> =>
      reading(possibleTemperature(await this.measureCelsius()), this.clock.now());
    return this.perform(async () => this.#temperatureGate.confirm(await temperature(), temperature));
  }

  /** @internal */
  protected abstract measureField(): Promise<FieldSample>;

  /** @internal */
  protected abstract measureCelsius(): Promise<number>;

  /** @internal */
  protected override probe(): Promise<unknown> {
    return this.#field();
  }

  readonly #field = async (): Promise<Reading<Vec3>> => {
    const { counts, microteslaPerCount, isSaturated, timestamp } = await this.measureField();
    if (!isSaturated) this.#freeze.check(counts, timestamp, 6);
    return reading(this.#calibrate(this.#toBody(counts, microteslaPerCount)), timestamp, isSaturated);
  };

  #calibrate(raw: Vec3): Vec3 {
    if (!this.#calibration) return raw;
    const { offset, matrix } = this.#calibration;
    const centred: Vec3 = [raw[0] - offset[0], raw[1] - offset[1], raw[2] - offset[2]];
    return matrix ? [dot(matrix[0], centred), dot(matrix[1], centred), dot(matrix[2], centred)] : centred;
  }
}
