import { HardwareError } from '../../protos/errors';
import type { Reading } from '../../protos/reading';
import type { TemperatureSensorProto } from '../../protos/temperature-sensor';
import { type Chip, type I2CDeviceOptions, parseI2COptions } from '../core/chip';
import { possibleTemperature, reading } from '../core/data-checks';
import { DeviceManager } from '../core/device-manager';
import { checkedWord, signed, Words } from '../core/words';

const [TEMPERATURE, CONFIG] = [0, 1];
/** It has no identity register. These bits of CONFIG are read-only. */
const FIXED_BITS = { register: CONFIG, length: 2, mask: 0x600f, value: 0x6000 };
/** 12 bits at 8 Hz. The chip starts at 4 Hz, so a reset shows. */
const SETTINGS = 0x60c0;
/** All but the one-shot and alert flags, which the chip changes itself. */
const SETTINGS_MASK = 0x7fdf;
const FULL_SCALE = 0x7ff0;
/** One period, and the longest conversion. */
const FIRST_SAMPLE_MS = 125 + 35;

/** TI's TMP112 thermometer, at 1/16 °C up to 128 °C. */
export class TMP112Manager extends DeviceManager implements TemperatureSensorProto {
  /** @internal */
  static readonly chip = {
    name: 'tmp112',
    kind: 'temperatureSensor',
    addresses: [0x48, 0x49, 0x4a, 0x4b],
    signature: { marks: [FIXED_BITS], doubt: 'it has no identity register, and a TMP102 looks the same' },
    settings: {},
  } as const satisfies Chip;

  /**
   * After a reset it reads 0 °C until its first conversion.
   * @internal
   */
  protected override readonly verifyEveryMs = 0;
  readonly #words: Words;
  readonly #temperature = checkedWord(
    () => this.#words.read(TEMPERATURE),
    () => this.verify(),
    255,
  );

  /** Touches no hardware. A bad option throws a TypeError. */
  constructor(options: I2CDeviceOptions) {
    const parsed = parseI2COptions(TMP112Manager.chip, options);
    super(parsed);
    this.#words = new Words(this.connect(parsed), 'high');
  }

  /** {@inheritDoc TemperatureSensorProto.getTemperature} */
  getTemperature(): Promise<Reading<number> | null> {
    return this.perform(() => this.probe());
  }

  /** @internal */
  protected async configure(): Promise<void> {
    // Its only reset is the general call, which would reset its neighbours too.
    await this.#words.identify(FIXED_BITS);
    await this.#words.write(CONFIG, SETTINGS);
    await this.clock.sleep(FIRST_SAMPLE_MS);
  }

  /** @internal */
  protected verify(): Promise<void> {
    return this.#words.expect(CONFIG, SETTINGS, SETTINGS_MASK);
  }

  /** @internal */
  protected override async probe(): Promise<Reading<number>> {
    const word = await this.#temperature();
    // Bit 0 marks the 13-bit format, which would read as half the temperature.
    if (word & 0x0f)
      throw new HardwareError('bad-data', 'its sample is not in the 12-bit format that was set.');
    return reading(possibleTemperature(signed(word) / 256), this.clock.now(), word === FULL_SCALE);
  }
}
