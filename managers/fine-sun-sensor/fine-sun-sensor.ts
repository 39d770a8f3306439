import { HardwareError } from '../../protos/errors';
import type { FineSunSensorProto, SunInView, SunNotInView } from '../../protos/fine-sun-sensor';
import type { Reading, Vec3 } from '../../protos/reading';
import { type Axis, axisSchema, directionOf } from '../core/axes';
import { int16LE, uint8 } from '../core/bytes';
import { type Chip, type I2CDeviceOptions, parseI2COptions } from '../core/chip';
import { reading } from '../core/data-checks';
import { DeviceManager } from '../core/device-manager';
import type { Registers } from '../core/registers';

/** Options for the fine sun sensor. */
export interface FineSunSensorOptions extends I2CDeviceOptions {
  /** The body direction along which it looks. */
  face: Axis;
}

const IDENTITY = { register: 0x00, value: 0xf5 };
const [REQUEST, RESULT] = [0x01, 0x02];
/** The request's number, the error code, two angles and a checksum that brings the sum of the bytes to 0xA5. */
const [RESULT_LENGTH, RESULT_SUM] = [7, 0xa5];
const CONVERSION_MS = 5;
const DEGREES_PER_COUNT = 0.01;

/** A two-axis sun sensor of our own design. It is no real part, and exists only in the simulator. */
export class FineSunSensorManager extends DeviceManager implements FineSunSensorProto {
  /** @internal */
  static readonly chip = {
    name: 'fine-sun-sensor',
    kind: 'fineSunSensor',
    addresses: [0x60],
    signature: {
      marks: [IDENTITY],
      placeholders: { face: { value: 'z', meaning: 'the body axis along which it looks' } },
    },
    settings: { face: axisSchema() },
  } as const satisfies Chip;

  /** {@inheritDoc FineSunSensorProto.face} */
  readonly face: Vec3;
  readonly #registers: Registers;

  /** Touches no hardware. A bad option throws a TypeError. */
  constructor(options: FineSunSensorOptions) {
    const parsed = parseI2COptions(FineSunSensorManager.chip, options);
    super(parsed);
    this.face = directionOf(parsed.face);
    this.#registers = this.connect(parsed);
  }

  /** {@inheritDoc FineSunSensorProto.communicationErrorCount} */
  get communicationErrorCount(): number {
    return this.counters.errors;
  }

  /** {@inheritDoc FineSunSensorProto.getSun} */
  getSun(): Promise<Reading<SunInView | SunNotInView> | null> {
    return this.perform(() => this.probe());
  }

  /**
   * It has no settings, so a reset loses nothing.
   * @internal
   */
  protected configure(): Promise<void> {
    return Promise.resolve();
  }

  /** @internal */
  protected verify(): Promise<void> {
    return this.#registers.identify(IDENTITY);
  }

  /** @internal */
  protected override async probe(): Promise<Reading<SunInView | SunNotInView>> {
    // A number other than the one it holds, so that a stopped sensor can never seem to have answered.
    const held = uint8(await this.#registers.read(RESULT, 1), 0);
    const number = (held % 0xff) + 1;
    await this.#registers.write(REQUEST, number);
    await this.clock.sleep(CONVERSION_MS);
    const bytes = await this.#registers.read(RESULT, RESULT_LENGTH);
    if ((bytes.reduce((sum, byte) => sum + byte) & 0xff) !== RESULT_SUM) {
      throw new HardwareError('bad-data', 'its reply fails its checksum. Check for a noisy bus.');
    }
    if (uint8(bytes, 0) !== number) {
      throw new HardwareError('not-ready', 'it takes no new sample. Cycle its power.');
    }
    return reading(this.#decode(bytes), this.clock.now());
  }

  #decode(bytes: Uint8Array): SunInView | SunNotInView {
    const errorCode = uint8(bytes, 1);
    if (errorCode === 10 || errorCode === 11 || errorCode === 12) return { errorCode };
    if (errorCode !== 0) throw new HardwareError('chip-fault', `it reports the unknown error ${errorCode}.`);
    const [alphaDeg, betaDeg] = [
      int16LE(bytes, 2) * DEGREES_PER_COUNT,
      int16LE(bytes, 4) * DEGREES_PER_COUNT,
    ];
    const [a, b] = [Math.tan((alphaDeg * Math.PI) / 180), Math.tan((betaDeg * Math.PI) / 180)];
    // The cross axes follow the face in the order x, y, z. The first takes its sign, to stay right-handed.
    const [x, y, z] = this.face;
    const length = Math.hypot(1, a, b);
    const along = (own: number, previous: number, next: number): number =>
      (own + a * previous + b * Math.abs(next)) / length;
    return { errorCode, alphaDeg, betaDeg, direction: [along(x, z, y), along(y, x, z), along(z, y, x)] };
  }
}
