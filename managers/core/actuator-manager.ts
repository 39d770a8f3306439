import type { ActuatorProto } from '../../protos/actuator';
import { type DeviceEvents, DeviceState } from '../../protos/device';
import type { HardwareError } from '../../protos/errors';
import { backgroundSleep } from './background-sleep';
import { DeadlineError } from './deadline';
import { DeviceManager } from './device-manager';

const FIRST_RETRY_MS = 20;
const LONGEST_RETRY_MS = 500;
const TRIES_AT_CLOSE = 3;

/** Makes an actuator fail off: it is switched off on leaving use, and retried until the hardware confirms. */
export abstract class ActuatorManager extends DeviceManager implements ActuatorProto {
  #mayBeEnergised = false;
  #isUnpowered = false;
  #isRetrying = false;
  #closing = new AbortController();

  /** {@inheritDoc ActuatorProto.mayBeEnergised} */
  get mayBeEnergised(): boolean {
    return this.#mayBeEnergised && !this.#isUnpowered;
  }

  /** De-energises it, in any state. Resolves to whether the hardware confirmed. */
  override off(): Promise<boolean>;
  /** Removes a listener. */
  override off<E extends keyof DeviceEvents>(event: E, listener: DeviceEvents[E]): this;
  override off<E extends keyof DeviceEvents>(event?: E, listener?: DeviceEvents[E]): Promise<boolean> | this {
    return typeof event === 'string' && listener ? super.off(event, listener) : this.#turnOff();
  }

  /** {@inheritDoc DeviceProto.init} */
  override init(): Promise<void> {
    if (this.#closing.signal.aborted) this.#closing = new AbortController();
    return super.init();
  }

  /** {@inheritDoc DeviceProto.disable} */
  override async disable(): Promise<void> {
    const wasWorking = this.getState() === DeviceState.Initialized;
    await super.disable();
    if (wasWorking || this.#mayBeEnergised) await this.#turnOff();
  }

  /** {@inheritDoc DeviceProto.close} */
  override async close(): Promise<void> {
    this.#closing.abort();
    for (let tries = 1; tries < TRIES_AT_CLOSE; tries++) {
      await this.disable();
      if (!this.#mayBeEnergised) break;
      await this.clock.sleep(FIRST_RETRY_MS);
    }
    await super.close();
    if (this.#mayBeEnergised) {
      this.logger.error({ device: this.name }, `${this.name} may still be energised. Cut its power.`);
    }
  }

  /**
   * While its supply is confirmed off it is off, though it cannot say so itself.
   * @internal
   */
  setUnpowered(isUnpowered: boolean): void {
    if (isUnpowered || this.#isUnpowered) this.#mayBeEnergised = false;
    this.#isUnpowered = isUnpowered;
  }

  /**
   * Switches the hardware off and reads that back. It must work on a chip in any condition.
   * @internal
   */
  protected abstract deenergise(): Promise<void>;

  /**
   * Call with true before anything that energises, and with false once the hardware has confirmed that it is off.
   * @internal
   */
  protected setMayBeEnergised(mayBeEnergised: boolean): void {
    this.#mayBeEnergised = mayBeEnergised;
  }

  /**
   * Switches off in the background, so that a hung actuator does not hold up its caller.
   * @internal
   */
  protected failOff(): void {
    if (!this.#isRetrying) void this.#retryUntilOff();
  }

  /** @internal */
  protected override onUnusable(): void {
    this.failOff();
  }

  /** @internal */
  protected override noteError(...args: Parameters<DeviceManager['noteError']>): HardwareError {
    const error = super.noteError(...args);
    if (error instanceof DeadlineError && this.#mayBeEnergised) {
      error.whenCallEnds(() => {
        // The abandoned write may have landed after the one that switched off.
        this.#mayBeEnergised = true;
        this.failOff();
      });
    }
    return error;
  }

  async #turnOff(): Promise<boolean> {
    const isConfirmed =
      (await this.#tryOff()) || (this.lastError?.kind !== 'timeout' && (await this.#tryOff()));
    if (!isConfirmed) this.failOff();
    return isConfirmed;
  }

  #tryOff(): Promise<boolean> {
    return this.lock.hold(async () => {
      try {
        if (!this.#isUnpowered) await this.deenergise();
        this.#mayBeEnergised = false;
        return true;
      } catch (error) {
        this.noteError(error);
        return false;
      }
    });
  }

  async #retryUntilOff(): Promise<void> {
    this.#isRetrying = true;
    let waitMs = FIRST_RETRY_MS;
    while (this.#mayBeEnergised && !this.#closing.signal.aborted) {
      if (await this.#tryOff()) continue;
      if (waitMs === FIRST_RETRY_MS) {
        this.logger.error(
          { device: this.name },
          `${this.name} may still be energised; retrying until it stops`,
        );
      }
      await backgroundSleep(this.clock, waitMs, this.#closing.signal);
      waitMs = Math.min(2 * waitMs, LONGEST_RETRY_MS);
    }
    this.#isRetrying = false;
  }
}
