import { scale } from '../../math/vector';
import { RegisterModel } from '../hardware/chip-model';
import { directionOf } from '../hardware/sensing';

const [STATUS, MODE, LEVEL, LIBRARY, CLAMP, FEEDBACK, CONTROL_2, CONTROL_3] = [
  0, 1, 2, 3, 0x17, 0x1a, 0x1c, 0x1d,
];
const IDENTITY = 0xe0;
const DEFAULTS = {
  [STATUS]: IDENTITY,
  [MODE]: 0x40,
  [LIBRARY]: 0x01,
  0x16: 0x3e,
  [CLAMP]: 0x8c,
  [FEEDBACK]: 0x36,
  [CONTROL_2]: 0xf5,
  [CONTROL_3]: 0xa0,
  0x1e: 0x20,
};
const RESET_MS = 2;

/** A coil on a DRV2605L. It holds its level until told otherwise. Only real-time playback drives it. */
export class Model extends RegisterModel {
  readonly #axis = directionOf(this.context.entry.axis);
  /** The board file's `maxDipole` is for its `fullScaleVolts`, which the register can only approach. */
  readonly #dipolePerClampStep =
    Number(this.context.entry.maxDipole) /
    Math.round((Number(this.context.entry.fullScaleVolts) * 255) / 5.6);
  #resetEndsMs = Infinity;
  #dipole = 0;

  get isEnergised(): boolean {
    return this.#drive() !== 0;
  }

  reset(): void {
    this.loadDefaults(DEFAULTS);
    this.#resetEndsMs = Infinity;
    this.#updateOutput();
  }

  override write(bytes: Uint8Array): void {
    super.write(bytes);
    if (bytes.length > 1) this.#updateOutput();
  }

  onFaultChange(): void {
    this.#updateOutput();
  }

  protected catchUp(): void {
    if (this.context.clock.now() >= this.#resetEndsMs) this.reset();
  }

  protected override readRegister(address: number): number {
    if (address !== STATUS) return this.get(address);
    return this.context.faults.has('short') && this.isEnergised ? IDENTITY | 0x01 : IDENTITY;
  }

  protected writeRegister(address: number, value: number): void {
    if (address === STATUS || address > 0x20) return;
    this.registers[address] = value;
    if (address === MODE && value & 0x80) this.#resetEndsMs = this.context.clock.now() + RESET_MS;
  }

  /** The output, from -1 to 1 of full scale. */
  #drive(): number {
    const isPlaying = (this.get(MODE) & 0xc7) === 0x05;
    const isFloating = (this.get(LIBRARY) & 0x10) !== 0;
    // An LRA is driven with AC, which has no mean dipole.
    if (!isPlaying || isFloating || this.get(FEEDBACK) & 0x80) return 0;
    const control = this.get(CONTROL_3);
    const level = control & 0x08 ? this.get(LEVEL) - 0x7f : (this.get(LEVEL) << 24) >> 24;
    const canReverse = (control & 0x20) !== 0 && (this.get(CONTROL_2) & 0x80) !== 0;
    return Math.max(canReverse ? -1 : 0, Math.min(1, level / 127));
  }

  #updateOutput(): void {
    const { faults, environment } = this.context;
    const wiring = faults.has('open') || faults.has('short') ? 0 : faults.has('reversed') ? -1 : 1;
    const dipole = wiring * this.#drive() * this.get(CLAMP) * this.#dipolePerClampStep;
    if (dipole !== this.#dipole) environment.setCoilDipole(this, scale(this.#axis, dipole));
    this.#dipole = dipole;
  }
}
