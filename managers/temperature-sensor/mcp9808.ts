import type { Reading } from '../../protos/reading';
import type { TemperatureSensorProto } from '../../protos/temperature-sensor';
import { type Chip, type I2CDeviceOptions, parseI2COptions } from '../core/chip';
import { possibleTemperature, reading } from '../core/data-checks';
import { DeviceManager } from '../core/device-manager';
import type { Registers } from '../core/registers';
import { checkedWord, Words } from '../core/words';

const [CONFIG, UPPER_LIMIT, TEMPERATURE, MANUFACTURER, DEVICE, RESOLUTION] = [1, 2, 5, 6, 7, 8];
const IDENTITY = [
  { register: MANUFACTURER, length: 2, value: 0x0054 },
  { register: DEVICE, length: 2, mask: 0xff00, value: 0x0400 },
];
const [SHUTDOWN, WINDOW_LOCK] = [0x0100, 0x0040];
const SIXTEENTHS = 3;
const CONVERSION_MS = 250;
/** 125 °C. The alert is off, so this limit does nothing but vanish in a reset, after which the chip reads 0 °C. */
const RESET_MARKER = 0x07d0;

/** Microchip's MCP9808 thermometer, at 1/16 °C. */
export class MCP9808Manager extends DeviceManager implements TemperatureSensorProto {
  /** @internal */
  static readonly chip = {
    name: 'mcp9808',
    kind: 'temperatureSensor',
    addresses: [0x18, 0x19, 0x1a, 0x1b, 0x1c, 0x1d, 0x1e, 0x1f],
    signature: { marks: IDENTITY },
    settings: {},
  } as const satisfies Chip;

  /**
   * A chip that is shut down keeps its last value.
   * @internal
   */
  protected override readonly verifyEveryMs = 0;
  readonly #registers: Registers;
  readonly #words: Words;
  readonly #temperature = checkedWord(
    () => this.#words.read(TEMPERATURE),
    () => this.#identify().then(() => this.verify()),
    15,
  );
  #marker = RESET_MARKER;

  /** Touches no hardware. A bad option throws a TypeError. */
  constructor(options: I2CDeviceOptions) {
    const parsed = parseI2COptions(MCP9808Manager.chip, options);
    super(parsed);
    this.#registers = this.connect(parsed);
    this.#words = new Words(this.#registers, 'high');
  }

  /** {@inheritDoc TemperatureSensorProto.getTemperature} */
  getTemperature(): Promise<Reading<number> | null> {
    return this.perform(() => this.probe());
  }

  /** @internal */
  protected async configure(): Promise<void> {
    await this.#identify();
    await this.#words.write(CONFIG, 0);
    await this.#registers.write(RESOLUTION, SIXTEENTHS);
    // A lock that another program set holds until the power is cycled.
    const isLocked = ((await this.#words.read(CONFIG)) & WINDOW_LOCK) !== 0;
    this.#marker = isLocked ? await this.#words.read(UPPER_LIMIT) : RESET_MARKER;
    await this.#words.write(UPPER_LIMIT, this.#marker);
    await this.clock.sleep(CONVERSION_MS);
  }

  /** @internal */
  protected async verify(): Promise<void> {
    await this.#words.expect(UPPER_LIMIT, this.#marker);
    await this.#words.expect(CONFIG, 0, SHUTDOWN);
  }

  /** @internal */
  protected override async probe(): Promise<Reading<number>> {
    // The top three bits are alert flags, and bit 12 is the sign.
    const sixteenths = ((await this.#temperature()) << 19) >> 19;
    return reading(possibleTemperature(sixteenths / 16), this.clock.now());
  }

  async #identify(): Promise<void> {
    for (const mark of IDENTITY) await this.#words.identify(mark);
  }
}
