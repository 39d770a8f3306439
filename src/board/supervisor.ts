import { setMaxListeners } from 'node:events';
import { backgroundSleep } from '../../managers/core/background-sleep';
import type { DeviceManager } from '../../managers/core/device-manager';
import type { Clock } from '../../protos/clock';
import { DeviceState } from '../../protos/device';
import type { PowerCycler } from './power-cycler';

const FIRST_RETRY_MS = 500;
const LONGEST_RETRY_MS = 10_000;
/** A device that fails again sooner than this is flapping, and keeps its back-off. */
const STEADY_MS = 60_000;
/** The back-off after three tries. Only then is a device's power cycled. */
const LAST_RESORT_MS = 4000;
const IDLE_CHECK_MS = 2000;

/** Brings failed devices back, and checks on those that nobody is reading. */
export class Supervisor {
  readonly #clock: Clock;
  readonly #devices: readonly DeviceManager[];
  readonly #cycler: PowerCycler;
  readonly #stop = new AbortController();
  readonly #backOffs = new Map<DeviceManager, { waitMs: number; recoveredAtMs: number }>();
  readonly #recovering = new Set<DeviceManager>();

  constructor(devices: readonly DeviceManager[], clock: Clock, cycler: PowerCycler) {
    this.#cycler = cycler;
    this.#clock = clock;
    this.#devices = devices;
    setMaxListeners(devices.length + 1, this.#stop.signal);
  }

  start(): void {
    void this.#watch();
  }

  stop(): void {
    this.#stop.abort();
  }

  /** Starts recovering `device` if it needs that. */
  attend(device: DeviceManager): void {
    if (this.#needsRecovery(device) && !this.#recovering.has(device)) void this.#recover(device);
  }

  async #watch(): Promise<void> {
    while (!this.#stop.signal.aborted) {
      // Not awaited: a hung device must not delay the others. A check in progress counts as use, so none pile up.
      for (const device of this.#devices) {
        this.attend(device);
        device.checkIfIdle(IDLE_CHECK_MS);
      }
      await backgroundSleep(this.#clock, IDLE_CHECK_MS, this.#stop.signal);
    }
  }

  #needsRecovery(device: DeviceManager): boolean {
    return device.getState() === DeviceState.Failed && !this.#stop.signal.aborted;
  }

  async #recover(device: DeviceManager): Promise<void> {
    this.#recovering.add(device);
    const last = this.#backOffs.get(device);
    let waitMs = last && this.#clock.now() - last.recoveredAtMs < STEADY_MS ? last.waitMs : FIRST_RETRY_MS;
    while (this.#needsRecovery(device)) {
      await backgroundSleep(this.#clock, waitMs, this.#stop.signal);
      waitMs = Math.min(2 * waitMs, LONGEST_RETRY_MS);
      // The cause of a rejection is kept in the device's `lastError`.
      if (this.#needsRecovery(device)) await device.init().catch(() => undefined);
      if (this.#needsRecovery(device)) await this.#cycler.consider(device, waitMs >= LAST_RESORT_MS);
    }
    this.#backOffs.set(device, { waitMs, recoveredAtMs: this.#clock.now() });
    this.#recovering.delete(device);
  }
}
