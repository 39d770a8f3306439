import type { Clock } from '../../protos/clock';
import { type DeviceCounters, type DeviceEvents, type DeviceProto, DeviceState } from '../../protos/device';
import {
  type HardwareError,
  type HardwareErrorKind,
  HardwareInitializationError,
  toHardwareError,
} from '../../protos/errors';
import type { I2CBus } from '../../protos/i2c-bus';
import { systemClock } from '../../protos/system-clock';
import { hex } from './bytes';
import type { DeviceOptions } from './chip';
import { Deadline } from './deadline';
import { Lock } from './lock';
import { portOn } from './port';
import { Registers } from './registers';
import { SafeEmitter } from './safe-emitter';

const ATTEMPTS_PER_CALL = 2;

// Three failed calls in a row make a device Failed. A reset seen twice is certain, so it takes one call.
const STRIKES_TO_FAIL = 6;
const STRIKES: Partial<Record<HardwareErrorKind, number>> = { timeout: 2, reset: 3 };

/** A run of errors with no success between them. */
interface Streak {
  strikes: number;
}

/**
 * Owns the state, retries, deadlines and events of every manager. A subclass supplies register work that simply
 * throws on trouble, and reaches the hardware through `perform`, so it is safe to call in every state.
 */
export abstract class DeviceManager extends SafeEmitter<DeviceEvents> implements DeviceProto {
  /** {@inheritDoc DeviceProto.name} */
  readonly name: string;
  /** @internal */
  readonly clock: Clock;
  /** @internal */
  protected readonly deadline: Deadline;
  /**
   * Held over each piece of register work.
   * @internal
   */
  protected readonly lock = new Lock();
  /**
   * How often `verify` runs ahead of other work. It also runs after any error.
   * @internal
   */
  protected readonly verifyEveryMs: number = 1000;

  readonly #label: string;
  #state = DeviceState.Unknown;
  #lastError: HardwareError | null = null;
  readonly #counters: DeviceCounters = { errors: 0, failures: 0, recoveries: 0 };
  #hasFailed = false;
  readonly #calls: Streak = { strikes: 0 };
  // Kept apart, or sound settings would hide a chip whose data is bad.
  readonly #idleChecks: Streak = { strikes: 0 };
  #verifiedAtMs = -Infinity;
  #usedAtMs = -Infinity;
  #starting: Promise<void> | undefined;
  /** Rises when the device is taken out of use, so that an `init` in progress cannot undo that. */
  #stopCount = 0;

  /** @internal */
  constructor(options: DeviceOptions & { name: string; address?: number }) {
    super(options.logger);
    this.name = options.name;
    this.#label = options.address === undefined ? this.name : `${this.name} (${hex(options.address)})`;
    this.clock = options.clock ?? systemClock;
    this.deadline = new Deadline(this.clock);
  }

  /** {@inheritDoc DeviceProto.lastError} */
  get lastError(): HardwareError | null {
    return this.#lastError;
  }

  /** {@inheritDoc DeviceProto.counters} */
  get counters(): Readonly<DeviceCounters> {
    return { ...this.#counters };
  }

  /** {@inheritDoc DeviceProto.getState} */
  getState(): DeviceState {
    return this.#state;
  }

  /** {@inheritDoc DeviceProto.init} */
  init(): Promise<void> {
    return (this.#starting ??= this.#start(this.#stopCount));
  }

  /** {@inheritDoc DeviceProto.disable} */
  async disable(): Promise<void> {
    this.stop(DeviceState.Disabled);
    await this.lock.hold(() => Promise.resolve());
  }

  /** {@inheritDoc DeviceProto.close} */
  async close(): Promise<void> {
    await this.disable();
    this.deadline.rest();
  }

  /**
   * Checks a working device that nobody has used for `idleMs`, so that its state stays true.
   * @internal
   */
  checkIfIdle(idleMs: number): void {
    if (this.#state !== DeviceState.Initialized || this.clock.now() - this.#usedAtMs < idleMs) return;
    this.#verifiedAtMs = -Infinity;
    this.#usedAtMs = this.clock.now();
    void this.perform(() => Promise.resolve(), this.#idleChecks);
  }

  /**
   * Takes the device out of use without counting a failure. Unknown is for one whose power is switched off.
   * @internal
   */
  stop(state: DeviceState.Disabled | DeviceState.Unknown): void {
    this.#stopCount++;
    this.#starting = undefined;
    this.#enter(state);
  }

  /**
   * Identifies, resets and configures the chip.
   * @internal
   */
  protected abstract configure(): Promise<void>;

  /**
   * Throws if the chip is gone or has lost the settings that `configure` made.
   * @internal
   */
  protected abstract verify(): Promise<void>;

  /**
   * Takes a sample. A chip that failed on its data must pass this to come back, since its settings prove nothing.
   * @internal
   */
  protected probe(): Promise<unknown> {
    return Promise.resolve();
  }

  /** @internal */
  protected connect({ bus, address }: { bus: I2CBus; address: number }): Registers {
    return new Registers(portOn(bus, this.deadline), address, this.clock);
  }

  /**
   * Runs register work on a working device, with one retry. Gives null in place of any trouble.
   * @internal
   */
  protected async perform<T>(work: () => Promise<T>, streak = this.#calls): Promise<T | null> {
    if (!this.#isWorking()) return null;
    if (!this.lock.tryAcquire()) await this.lock.acquire();
    try {
      for (let attempt = 0; attempt < ATTEMPTS_PER_CALL && this.#isWorking(); attempt++) {
        try {
          const nowMs = (this.#usedAtMs = this.clock.now());
          if (nowMs - this.#verifiedAtMs >= this.verifyEveryMs) {
            await this.verify();
            this.#verifiedAtMs = nowMs;
          }
          const result = await work();
          streak.strikes = this.#idleChecks.strikes = 0;
          return this.#isWorking() ? result : null;
        } catch (error) {
          // A second call on top of a hung one would only pile up.
          if (this.noteError(error, streak).kind === 'timeout') break;
        }
      }
      return null;
    } finally {
      this.lock.release();
    }
  }

  /**
   * Records trouble met outside `perform`. Repeated trouble makes a working device Failed.
   * @internal
   */
  protected noteError(thrown: unknown, streak = this.#calls): HardwareError {
    const error = (this.#lastError = toHardwareError(thrown));
    this.#counters.errors++;
    this.#verifiedAtMs = -Infinity;
    streak.strikes += STRIKES[error.kind] ?? 1;
    if (streak.strikes >= STRIKES_TO_FAIL && this.#isWorking()) this.#fail(error);
    return error;
  }

  /**
   * Records success outside `perform`.
   * @internal
   */
  protected noteSuccess(): void {
    this.#calls.strikes = 0;
    this.#usedAtMs = this.clock.now();
  }

  /**
   * Runs on leaving Initialized, before any listener.
   * @internal
   */
  protected onUnusable(): void {
    // Only actuators have anything to do.
  }

  #isWorking(): boolean {
    return this.#state === DeviceState.Initialized;
  }

  async #start(stopCount: number): Promise<void> {
    await this.lock.acquire();
    const error = await this.#bringUp();
    this.lock.release();
    if (stopCount !== this.#stopCount) {
      throw new HardwareInitializationError(
        'not-ready',
        `${this.name} was taken out of use while it started.`,
      );
    }
    this.#starting = undefined;
    if (error) {
      const message = `${this.#label} did not start: ${error.message}`;
      const failure = new HardwareInitializationError(error.kind, message, { cause: error.cause ?? error });
      this.#fail(failure);
      throw failure;
    }
    this.#calls.strikes = this.#idleChecks.strikes = 0;
    this.#usedAtMs = this.clock.now();
    if (this.#hasFailed) {
      this.#hasFailed = false;
      this.#counters.recoveries++;
      this.logger.info({ device: this.name }, `${this.name} is working again`);
    }
    this.#enter(DeviceState.Initialized);
  }

  async #bringUp(): Promise<HardwareError | undefined> {
    for (let attempt = 1; ; attempt++) {
      try {
        await this.configure();
        await this.verify();
        if (this.#hasFailed) await this.probe();
        return undefined;
      } catch (thrown) {
        const error = toHardwareError(thrown);
        this.#counters.errors++;
        if (attempt === ATTEMPTS_PER_CALL || error.kind === 'timeout') return error;
      }
    }
  }

  #fail(error: HardwareError): void {
    this.#lastError = error;
    if (this.#state === DeviceState.Failed) return;
    this.#hasFailed = true;
    this.#counters.failures++;
    const isStartUp = error instanceof HardwareInitializationError;
    const message = isStartUp ? error.message : `${this.#label} failed: ${error.message}`;
    this.logger.error({ device: this.name, kind: error.kind }, message);
    this.#enter(DeviceState.Failed);
    this.announce('fault', error);
  }

  #enter(state: DeviceState): void {
    const previous = this.#state;
    if (state === previous) return;
    this.#state = state;
    if (previous === DeviceState.Initialized) this.onUnusable();
    this.announce('stateChange', state, previous);
  }
}
