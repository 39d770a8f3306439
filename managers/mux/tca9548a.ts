import { HardwareError } from '../../protos/errors';
import type { I2CBus } from '../../protos/i2c-bus';
import type { MuxProto } from '../../protos/mux';
import { hex, uint8 } from '../core/bytes';
import { type Chip, type I2CDeviceOptions, parseI2COptions } from '../core/chip';
import { DeviceManager } from '../core/device-manager';
import { Lock } from '../core/lock';
import { Channel, type Port, portOn, requireLength } from '../core/port';
import { parseOptions, whole } from '../core/schema';

const CHANNEL_COUNT = 8;
const NO_BYTES = new Uint8Array(0);

/** What the muxes on one bus share: one channel between them may be open, or equal addresses would collide. */
interface Junction {
  lock: Lock;
  /** Deselects a mux whose last deselect failed. */
  closeLeftOpen?: () => Promise<unknown>;
}

// Keyed by bus, so boards share nothing through it, and managers made by hand still take turns.
const junctions = new WeakMap<I2CBus, Junction>();

/** TI's TCA9548A eight-channel multiplexer. A channel is connected only for the length of each transfer. */
export class TCA9548AManager extends DeviceManager implements MuxProto {
  /** @internal */
  static readonly chip = {
    name: 'tca9548a',
    kind: 'mux',
    addresses: [0x70, 0x71, 0x72, 0x73, 0x74, 0x75, 0x76, 0x77],
    signature: {
      marks: [],
      doubt: 'it has no identity register, but it switches channels as a TCA9548A does',
    },
    settings: {},
  } as const satisfies Chip;

  readonly #port: Port;
  readonly #address: number;
  readonly #junction: Junction;
  readonly #channels: readonly Channel[];
  #isClosed = false;

  /** Touches no hardware. A bad option throws a TypeError. */
  constructor(options: I2CDeviceOptions) {
    const parsed = parseI2COptions(TCA9548AManager.chip, options);
    super(parsed);
    this.#port = portOn(parsed.bus, this.deadline);
    this.#address = parsed.address;
    this.#junction = junctions.get(parsed.bus) ?? { lock: new Lock() };
    junctions.set(parsed.bus, this.#junction);
    this.#channels = Array.from({ length: CHANNEL_COUNT }, (_, index) => {
      return new Channel((address, write, length, before) =>
        this.#relay(index, address, write, length, before),
      );
    });
  }

  /** Channel 0 to 7, as a bus. It is tried even while the mux is Failed or Disabled, so that a coil can stop. */
  channel(index: number): I2CBus {
    return this.#channels[
      parseOptions('TCA9548AManager.channel', whole(0, CHANNEL_COUNT - 1), index)
    ] as Channel;
  }

  /** {@inheritDoc DeviceProto.close} */
  override async close(): Promise<void> {
    this.#isClosed = true;
    await this.#junction.lock.hold(() => Promise.resolve());
    await super.close();
  }

  /**
   * The chip has no identity or reset. Selecting a channel as a test could connect one that holds SDA low.
   * @internal
   */
  protected configure(): Promise<void> {
    this.#isClosed = false;
    return this.#junction.lock.hold(async () => {
      const selected = await this.#deselectAndReadBack();
      if (selected === 0) return;
      const message = `a different chip answers: its channels read ${hex(selected)} after writing 0. Check the address.`;
      throw new HardwareError('wrong-chip', message);
    });
  }

  /** @internal */
  protected verify(): Promise<void> {
    return this.#junction.lock.hold(async () => {
      if ((await this.#deselectAndReadBack()) === 0) return;
      throw new HardwareError('bad-data', 'it does not deselect its channels. Check SDA and its supply.');
    });
  }

  async #deselectAndReadBack(): Promise<number> {
    await this.#deselect();
    return uint8(requireLength(await this.#port.transfer(this.#address, NO_BYTES, 1), 1), 0);
  }

  readonly #deselect = (): Promise<unknown> => this.#port.transfer(this.#address, new Uint8Array(1), 0);

  /** A selection takes effect at STOP, so it needs a transfer of its own. */
  async #relay(
    index: number,
    address: number,
    write: Uint8Array,
    readLength: number,
    before: readonly Uint8Array[] | undefined,
  ): Promise<Uint8Array> {
    if (this.#isClosed)
      throw new HardwareError('bus-unavailable', `it is behind ${this.name}, which is closed.`);
    const junction = this.#junction;
    if (!junction.lock.tryAcquire()) await junction.lock.acquire();
    let isAddressingMux = true;
    try {
      if (junction.closeLeftOpen && junction.closeLeftOpen !== this.#deselect) {
        await junction.closeLeftOpen().catch(() => undefined);
      }
      junction.closeLeftOpen = this.#deselect;
      const selection = new Uint8Array(1);
      selection[0] = 1 << index;
      await this.#port.transfer(this.#address, selection, 0);
      isAddressingMux = false;
      const bytes = await this.#port.transfer(address, write, readLength, before);
      isAddressingMux = true;
      await this.#deselect();
      junction.closeLeftOpen = undefined;
      this.noteSuccess();
      return bytes;
    } catch (error) {
      if (isAddressingMux) throw this.#blameMux(error);
      await this.#deselect().then(
        () => (junction.closeLeftOpen = undefined),
        (cause: unknown) => this.#blameMux(cause),
      );
      throw error;
    } finally {
      junction.lock.release();
    }
  }

  #blameMux(thrown: unknown): HardwareError {
    const cause = this.noteError(thrown);
    if (cause.kind === 'bus-unavailable') return cause;
    return new HardwareError(
      cause.kind,
      `it is behind ${this.name}, which cannot be reached: ${cause.message}`,
      {
        cause,
      },
    );
  }
}
