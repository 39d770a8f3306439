import { HardwareError, toHardwareError } from '../../protos/errors';
import type { MagnetorquerProto } from '../../protos/magnetorquer';
import type { Vec3 } from '../../protos/reading';
import { ActuatorManager } from '../core/actuator-manager';
import { type Axis, axisSchema, directionOf } from '../core/axes';
import { uint8 } from '../core/bytes';
import { type Chip, type I2CDeviceOptions, parseI2COptions } from '../core/chip';
import { type Bits, lostSetting, type Registers, wrongChip } from '../core/registers';
import { between } from '../core/schema';

/** Options for a coil on a DRV2605L. */
export interface DRV2605LOptions extends I2CDeviceOptions {
  /** The dipole at full level, in A·m²: turns × area × `fullScaleVolts` / resistance. */
  maxDipole: number;
  /** The body axis along which a positive level points. Default `x`; a board file must give it. */
  axis?: Axis;
  /** The output at full level. The chip cannot exceed its supply. Default 3.3. */
  fullScaleVolts?: number;
}

const [STATUS, MODE, LEVEL] = [0x00, 0x01, 0x02];
const [OVERDRIVE_CLAMP, FEEDBACK, CONTROL2, CONTROL3] = [0x17, 0x1a, 0x1c, 0x1d];
const SOFT_RESET = { register: MODE, value: 0x80, mask: 0x80 };
const [DRV2605L_ID, DRV2605_ID] = [7, 3];
const [OVERCURRENT, OVERHEATED] = [0x01, 0x02];
const [REAL_TIME_PLAYBACK, STANDBY] = [0x05, 0x40];
const FULL_LEVEL = 127;
const VOLTS_PER_STEP = 5.6 / 255;

/** One coil on TI's DRV2605L haptic driver, run open-loop with signed levels. */
export class DRV2605LManager extends ActuatorManager implements MagnetorquerProto {
  /** @internal */
  static readonly chip = {
    name: 'drv2605l',
    kind: 'magnetorquer',
    addresses: [0x5a],
    signature: {
      marks: [{ register: CONTROL2, value: 0xf5 }],
      doubt: 'reading its identity would clear its fault flags, but a control register is a DRV2605L’s',
      placeholders: {
        axis: { value: 'x', meaning: 'the signed body axis along which a positive level points' },
        maxDipole: { value: 0.01, meaning: 'turns × area × volts / resistance, in A·m²' },
      },
    },
    settings: {
      axis: axisSchema(),
      maxDipole: between(0.0001, 100, 'A·m²'),
      fullScaleVolts: between(0.1, 5.6, 'V').default(3.3),
    },
  } as const satisfies Chip;

  /** {@inheritDoc MagnetorquerProto.axis} */
  readonly axis: Vec3;
  /** {@inheritDoc MagnetorquerProto.maxDipole} */
  readonly maxDipole: number;
  /**
   * Every change of level reads the mode back, which shows a reset sooner.
   * @internal
   */
  protected override readonly verifyEveryMs = 10_000;

  readonly #registers: Registers;
  readonly #settings: readonly Bits[];
  #level = 0;
  #mode = STANDBY;
  /** False from a write until its read-back: the chip could hold either the old or the new level and mode. */
  #isOutputKnown = false;

  /** Touches no hardware. A bad option throws a TypeError. */
  constructor(options: DRV2605LOptions) {
    const parsed = parseI2COptions(DRV2605LManager.chip, { axis: 'x', ...options });
    super(parsed);
    this.axis = directionOf(parsed.axis);
    this.maxDipole = parsed.maxDipole;
    this.#registers = this.connect(parsed);
    this.#settings = [
      { register: OVERDRIVE_CLAMP, value: Math.round(parsed.fullScaleVolts / VOLTS_PER_STEP) },
      // A DC load (ERM), bidirectional input, then open loop with signed levels. Closed loop cannot reverse.
      { register: FEEDBACK, value: 0x36, mask: 0x80 },
      { register: CONTROL2, value: 0xf5 },
      { register: CONTROL3, value: 0xa0 },
    ];
  }

  /** {@inheritDoc MagnetorquerProto.dipole} */
  get dipole(): number {
    return (this.#level / FULL_LEVEL) * this.maxDipole;
  }

  /** {@inheritDoc MagnetorquerProto.setDipole} */
  async setDipole(dipole: number): Promise<boolean> {
    const isValid = Number.isFinite(dipole);
    const magnitude = isValid ? Math.round(FULL_LEVEL * Math.min(1, Math.abs(dipole) / this.maxDipole)) : 0;
    const isConfirmed = await this.perform(() => this.#drive(dipole < 0 ? 0 - magnitude : magnitude));
    if (!isConfirmed) this.failOff();
    return isValid && isConfirmed === true;
  }

  /** @internal */
  protected async configure(): Promise<void> {
    const status = uint8(await this.#registers.read(STATUS, 1), 0);
    if (!isOurChip(status)) throw wrongChip(STATUS, status, DRV2605L_ID << 5);
    // The chip holds its level when its host dies, so it may be on now.
    await this.deenergise();
    await this.#registers.reset(SOFT_RESET);
    await this.#registers.apply(this.#settings);
    await this.#drive(0);
  }

  /** @internal */
  protected async verify(): Promise<void> {
    await this.#registers.expect(this.#settings);
    if (this.#isOutputKnown)
      this.#checkOutput(await this.#registers.read(STATUS, 3), this.#mode, this.#level);
  }

  /** @internal */
  protected async deenergise(): Promise<void> {
    this.#isOutputKnown = false;
    await this.#registers.write(LEVEL, 0).catch((error: unknown) => {
      // Standby alone stops the coil, so it is still worth a try, unless the chip is hung.
      if (toHardwareError(error).kind === 'timeout') throw error;
    });
    const mode = STANDBY | REAL_TIME_PLAYBACK;
    const output = await this.#registers.read(STATUS, 3, [Uint8Array.of(MODE, mode)]);
    this.#checkOutput(output, mode, 0);
  }

  async #drive(level: number): Promise<true> {
    const writes = [new Uint8Array([LEVEL, level])];
    if (this.#mode !== REAL_TIME_PLAYBACK) {
      // Writing the mode would hide a reset that happened in standby.
      await this.#registers.expect(this.#settings);
      writes.push(Uint8Array.of(MODE, REAL_TIME_PLAYBACK));
    }
    if (level !== 0) this.setMayBeEnergised(true);
    this.#isOutputKnown = false;
    this.#checkOutput(await this.#registers.read(STATUS, 3, writes), REAL_TIME_PLAYBACK, level);
    return true;
  }

  /** Takes STATUS, MODE and LEVEL as read back, and records them if they are as they should be. */
  #checkOutput(output: Uint8Array, mode: number, level: number): void {
    const [status, actualMode, actualLevel] = [uint8(output, 0), uint8(output, 1), uint8(output, 2)];
    if (actualLevel !== 0) this.setMayBeEnergised(true);
    if (!isOurChip(status) || actualMode === 0xff) {
      throw new HardwareError(
        'bad-data',
        'its status makes no sense. Check SDA, the pull-ups and its supply.',
      );
    }
    if (actualMode !== mode) throw lostSetting(MODE, actualMode, mode);
    if (actualLevel !== (level & 0xff)) throw lostSetting(LEVEL, actualLevel, level & 0xff);
    if (level !== 0 && status & (OVERCURRENT | OVERHEATED)) {
      const fault = status & OVERCURRENT ? 'over-current' : 'overheating';
      throw new HardwareError(
        'chip-fault',
        `it reports ${fault}. Check the coil for a short: it needs over 4 Ω.`,
      );
    }
    this.#mode = mode;
    this.#level = level;
    this.#isOutputKnown = true;
    this.setMayBeEnergised(level !== 0);
  }
}

const isOurChip = (status: number): boolean => status >> 5 === DRV2605L_ID || status >> 5 === DRV2605_ID;
