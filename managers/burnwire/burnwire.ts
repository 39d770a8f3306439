import type { BurnwireProto } from '../../protos/burnwire';
import { DeviceState } from '../../protos/device';
import { messageOf } from '../../protos/errors';
import { ActuatorManager } from '../core/actuator-manager';
import { type Chip, parsePinOptions } from '../core/chip';
import { OutputPin, type PinDeviceOptions, pinSettings } from '../core/output-pin';
import { between, show } from '../core/schema';

/** Options for a burn wire. */
export interface BurnwireOptions extends PinDeviceOptions {
  /** The longest burn that it accepts, up to 60. Default 10. */
  maxSeconds?: number;
}

/**
 * Has something outside this process release the pin after `ms`, or as soon as the process dies. Gives the function
 * that calls it off.
 * @internal
 */
export type BurnGuard = (ms: number) => Promise<() => void>;

const DEFAULT_SECONDS = 5;
/** The guard waits this much longer than the burn, so that it acts only when this process has not. */
const GUARD_MARGIN_MS = 500;

/** A burn wire on a pin. The pin is claimed released, and only `burn()` ever asserts it. */
export class BurnwireManager extends ActuatorManager implements BurnwireProto {
  /** @internal */
  static readonly chip = {
    name: 'burn-wire',
    kind: 'burnWire',
    addresses: [],
    settings: { ...pinSettings, maxSeconds: between(0.01, 60, 'seconds').default(10) },
  } as const satisfies Chip;

  /** {@inheritDoc BurnwireProto.maxSeconds} */
  readonly maxSeconds: number;
  /** @internal */
  guard: BurnGuard | undefined;

  readonly #pin: OutputPin;
  #burning: AbortController | undefined;
  #isLit = false;

  /** Touches no hardware. A bad option throws a TypeError. */
  constructor(options: BurnwireOptions) {
    const parsed = parsePinOptions(BurnwireManager.chip, options, 'BurnwireManager');
    super(parsed);
    this.maxSeconds = parsed.maxSeconds;
    this.#pin = new OutputPin(parsed, this.deadline);
  }

  /** {@inheritDoc BurnwireProto.burn} */
  burn(seconds = Math.min(DEFAULT_SECONDS, this.maxSeconds), signal?: AbortSignal): Promise<boolean> {
    if (!Number.isFinite(seconds) || seconds <= 0 || seconds > this.maxSeconds) {
      throw new TypeError(
        `burn: expected above 0 and up to ${this.maxSeconds} seconds (maxSeconds), got ${show(seconds)}`,
      );
    }
    if (this.#burning || signal?.aborted || this.getState() !== DeviceState.Initialized)
      return Promise.resolve(false);
    const burning = (this.#burning = new AbortController());
    const abort = (): void => burning.abort();
    const onExit = (): void => this.#pin.releaseNow();
    signal?.addEventListener('abort', abort);
    process.on('exit', onExit);
    return this.#burnFor(seconds * 1000, burning.signal).finally(() => {
      signal?.removeEventListener('abort', abort);
      process.off('exit', onExit);
      this.#burning = undefined;
    });
  }

  /** {@inheritDoc DeviceProto.close} */
  override async close(): Promise<void> {
    await super.close();
    await this.lock.hold(() => this.#pin.close());
    this.deadline.rest();
  }

  /** @internal */
  protected async configure(): Promise<void> {
    // A new claim mends a pin that another program has changed. One that may be on is never let go.
    if (!this.mayBeEnergised) await this.#pin.close();
    await this.deenergise();
    this.setMayBeEnergised(false);
  }

  /** @internal */
  protected async verify(): Promise<void> {
    const isAsserted = await this.#pin.read();
    if (isAsserted === this.#isLit) return;
    this.setMayBeEnergised(true);
    this.failOff();
    throw this.#pin.stuck(isAsserted);
  }

  /** @internal */
  protected async deenergise(): Promise<void> {
    this.#burning?.abort();
    this.#isLit = false;
    await this.#pin.write(false);
    await this.verify();
  }

  async #burnFor(ms: number, signal: AbortSignal): Promise<boolean> {
    const dismissGuard = await this.guard?.(ms + GUARD_MARGIN_MS).catch((error: unknown) => {
      // A deployment matters more than the second line of defence.
      this.logger.warn({ device: this.name }, `${this.name} burns without its guard: ${messageOf(error)}`);
    });
    let endMs = 0;
    const isLit = await this.perform(async () => {
      if (signal.aborted) return false;
      this.setMayBeEnergised((this.#isLit = true));
      endMs ||= this.clock.now() + ms;
      await this.#pin.write(true);
      await this.#pin.expect(true);
      return true;
    });
    if (isLit) await this.clock.sleep(endMs - this.clock.now(), signal);
    const wasWhole = isLit === true && !signal.aborted;
    const isOff = !this.mayBeEnergised || (await this.off());
    if (isOff) dismissGuard?.();
    return wasWhole && isOff;
  }
}
