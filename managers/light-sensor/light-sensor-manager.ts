import type { LightSensorProto } from '../../protos/light-sensor';
import type { Reading, Vec3 } from '../../protos/reading';
import { type Axis, directionOf } from '../core/axes';
import type { I2CDeviceOptions } from '../core/chip';
import { reading } from '../core/data-checks';
import { DeviceManager } from '../core/device-manager';
import { checkedWord } from '../core/words';

/** What every light sensor's manager accepts. */
export interface LightSensorOptions extends I2CDeviceOptions {
  /** The body direction along which it looks. With one, it serves as a coarse sun sensor. */
  face?: Axis;
}

const SATURATED_COUNTS = 0xffff;

/** Gives every light sensor its face, scale and data checks. A chip supplies counts. */
export abstract class LightSensorManager extends DeviceManager implements LightSensorProto {
  /** {@inheritDoc LightSensorProto.face} */
  readonly face: Vec3 | undefined;
  /**
   * A chip that has reset is shut down, which looks like darkness.
   * @internal
   */
  protected override readonly verifyEveryMs = 0;

  readonly #luxPerCount: number;
  readonly #counts = checkedWord(
    () => this.readCounts(),
    () => this.verify(),
    60,
  );

  /** @internal */
  constructor(options: I2CDeviceOptions & { name: string; face?: Axis }, luxPerCount: number) {
    super(options);
    this.face = options.face && directionOf(options.face);
    this.#luxPerCount = luxPerCount;
  }

  /** {@inheritDoc LightSensorProto.getLight} */
  getLight(): Promise<Reading<number> | null> {
    return this.perform(() => this.#measure(1));
  }

  /** {@inheritDoc LightSensorProto.getLux} */
  getLux(): Promise<Reading<number> | null> {
    return this.perform(() => this.#measure(this.#luxPerCount));
  }

  /**
   * Resolves once the output holds a fresh sample.
   * @internal
   */
  protected abstract convert(): Promise<void>;

  /** @internal */
  protected abstract readCounts(): Promise<number>;

  /** @internal */
  protected override probe(): Promise<unknown> {
    return this.#measure(1);
  }

  async #measure(unitsPerCount: number): Promise<Reading<number>> {
    await this.convert();
    const counts = await this.#counts();
    return reading(counts * unitsPerCount, this.clock.now(), counts === SATURATED_COUNTS);
  }
}
