import { RegisterModel } from '../hardware/chip-model';
import { senseLight } from '../hardware/light';
import { ConversionTimer } from '../hardware/sensing';

const [CONFIG_0, CONFIG_1, LAST_WRITABLE, LIGHT, IDENTITY, STATUS] = [0x00, 0x01, 0x07, 0x10, 0x14, 0x17];
const [TRIGGERED, TRIGGER, READY] = [0x08, 0x04, 0x08];

/** The VEML6031X00. Frozen, it stops converting. Its infrared channel and thresholds are not modelled. */
export class Model extends RegisterModel {
  readonly #timer = new ConversionTimer();

  reset(): void {
    this.loadDefaults({ [CONFIG_0]: 0x01, [CONFIG_1]: 0x80, [IDENTITY]: 0x01 });
    this.#timer.stop();
  }

  protected writeRegister(address: number, value: number): void {
    if (address <= LAST_WRITABLE) this.registers[address] = value;
    if (address > CONFIG_1) return;
    const config = this.get(CONFIG_0);
    const isIdle =
      config & 0x01 || this.get(CONFIG_1) & 0x80 || (config & (TRIGGERED | TRIGGER)) === TRIGGERED;
    const timeMs = this.#integrationMs();
    if (isIdle) this.#timer.stop();
    else this.#timer.start(this.context.clock.now() + timeMs, config & TRIGGERED ? Infinity : timeMs);
  }

  protected override readRegister(address: number): number {
    const value = this.get(address);
    if (address === STATUS) this.registers[STATUS] = 0;
    return value;
  }

  protected catchUp(): void {
    if (this.#timer.latest(this.context.clock.now()) === undefined || this.context.faults.has('freeze'))
      return;
    const config = this.get(CONFIG_1);
    const sensitivity = ([1, 2, 0.66, 0.5][(config >> 3) & 3] ?? 1) / (config & 0x40 ? 4 : 1);
    const counts = senseLight(this.context, 2.72 / (this.#integrationMs() * sensitivity));
    this.registers.set([counts, counts >> 8], LIGHT);
    this.registers[STATUS] = READY;
    this.registers[CONFIG_0] = this.get(CONFIG_0) & ~TRIGGER;
  }

  #integrationMs(): number {
    return 3.125 * 2 ** ((this.get(CONFIG_0) >> 4) & 7);
  }
}
