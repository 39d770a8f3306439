import type { Clock } from '../../protos/clock';
import { HardwareError, toHardwareError } from '../../protos/errors';
import { hex, uint8 } from './bytes';
import { type Port, requireLength } from './port';

/** Bits of one byte-wide register, and the value that they should have. */
export interface Bits {
  register: number;
  value: number;
  /** Default: all eight. */
  mask?: number;
}

/** The registers of one chip. Everything here rejects on trouble; the manager's base class catches it. */
export class Registers {
  readonly #port: Port;
  readonly #address: number;
  readonly #clock: Clock;

  constructor(port: Port, address: number, clock: Clock) {
    this.#port = port;
    this.#address = address;
    this.#clock = clock;
  }

  /** Reads in one burst, after any `writes`, which then share one selection of a mux channel. */
  async read(register: number, length: number, writes?: readonly Uint8Array[]): Promise<Uint8Array> {
    const pointer = new Uint8Array(1);
    pointer[0] = register;
    return requireLength(await this.#port.transfer(this.#address, pointer, length, writes), length);
  }

  write(register: number, ...bytes: number[]): Promise<unknown> {
    return this.#port.transfer(this.#address, new Uint8Array([register, ...bytes]), 0);
  }

  async apply(settings: readonly Bits[]): Promise<void> {
    for (const { register, value } of settings) await this.write(register, value);
  }

  /** Checks settings, listed in register order, in one burst. `burstFlag` is set in the pointer. */
  async expect(settings: readonly Bits[], burstFlag = 0): Promise<void> {
    const first = settings[0]?.register ?? 0;
    const bytes = await this.read(first | burstFlag, (settings.at(-1)?.register ?? 0) - first + 1);
    for (const { register, value, mask = 0xff } of settings) {
      const actual = uint8(bytes, register - first);
      if (((actual ^ value) & mask) !== 0) throw lostSetting(register, actual, value);
    }
  }

  /** Checks the identity register. */
  async identify({ register, value, mask = 0xff }: Bits): Promise<void> {
    const actual = uint8(await this.read(register, 1), 0);
    if ((actual & mask) !== value) throw wrongChip(register, actual, value);
  }

  /** Polls until the bits have their value. `what` completes "gave up waiting for". */
  async waitFor(bits: Bits, everyMs: number, limitMs: number, what: string): Promise<void> {
    const giveUpMs = this.#clock.now() + limitMs;
    for (;;) {
      // Judged before the read, so that a stalled host still takes one last look.
      const isLastLook = this.#clock.now() >= giveUpMs;
      if ((uint8(await this.read(bits.register, 1), 0) & (bits.mask ?? 0xff)) === bits.value) return;
      if (isLastLook) throw new HardwareError('not-ready', `gave up waiting for ${what}. Check its supply.`);
      await this.#clock.sleep(everyMs);
    }
  }

  /** Writes `value` to start a reset, and waits for the bit in `mask` to clear itself. */
  async reset({ register, value, mask }: Required<Bits>): Promise<void> {
    await this.write(register, value);
    for (let triesLeft = 3; ; triesLeft--) {
      await this.#clock.sleep(5);
      try {
        await this.waitFor({ register, mask, value: 0 }, 5, 100, 'its reset to finish');
        return;
      } catch (error) {
        // A chip may not acknowledge while it reboots.
        const { kind } = toHardwareError(error);
        if (triesLeft === 0 || (kind !== 'no-answer' && kind !== 'transfer')) throw error;
      }
    }
  }
}

export function lostSetting(register: number, actual: number, expected: number): HardwareError {
  return new HardwareError(
    'reset',
    `lost its settings: register ${hex(register)} reads ${hex(actual)}, not ${hex(expected)}. ` +
      'Check its supply for brown-outs, and that no other program is using it.',
  );
}

export function wrongChip(register: number, actual: number, expected: number): HardwareError {
  return new HardwareError(
    'wrong-chip',
    `a different chip answers: identity register ${hex(register)} reads ${hex(actual)}, not ${hex(expected)}. ` +
      'Check the chip and address; `flatsat scan` shows what is there.',
  );
}
