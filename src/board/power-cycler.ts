import { BurnwireManager } from '../../managers/burnwire/burnwire';
import { ActuatorManager } from '../../managers/core/actuator-manager';
import type { DeviceManager } from '../../managers/core/device-manager';
import type { Clock } from '../../protos/clock';
import { DeviceState } from '../../protos/device';
import type { PowerTree } from './power-tree';

// Each cycle interrupts the healthy devices on the switch, so one that is dead for good soon gets few.
const FIRST_HOLD_OFF_MS = 30_000;
const LONGEST_HOLD_OFF_MS = 3_600_000;

/** The supervisor's last step: cycles the switch that powers a device which `init()` does not bring back. */
export class PowerCycler {
  readonly #tree: PowerTree;
  readonly #devices: readonly DeviceManager[];
  readonly #clock: Clock;
  readonly #lastCycles = new Map<DeviceManager, { atMs: number; holdOffMs: number }>();

  constructor(tree: PowerTree, devices: readonly DeviceManager[], clock: Clock) {
    this.#tree = tree;
    this.#devices = devices;
    this.#clock = clock;
  }

  /** Call after each failed `init()`. An actuator that may be on does not wait for `isLastResort`. */
  async consider(device: DeviceManager, isLastResort: boolean): Promise<void> {
    const loadSwitch = this.#tree.switchOf(device);
    if (!loadSwitch?.isEnabled || loadSwitch.getState() !== DeviceState.Initialized) return;
    const isStuckOn = device instanceof ActuatorManager && device.mayBeEnergised;
    const tell = (what: string): void =>
      device.logger.warn({ device: device.name }, `${what} ${loadSwitch.name}, to deal with ${device.name}`);
    if (isStuckOn && device instanceof BurnwireManager) {
      tell('Switching off');
      await loadSwitch.disableLoad();
      return;
    }
    const [nowMs, last] = [this.#clock.now(), this.#lastCycles.get(device)];
    // Cycling a load does nothing for a pin, which is the computer's own.
    if (device instanceof BurnwireManager || !(isLastResort || isStuckOn)) return;
    if (last && nowMs - last.atMs < last.holdOffMs) return;
    for (const sharer of this.#devices) {
      if (this.#tree.switchOf(sharer) === loadSwitch && sharer.getState() === DeviceState.Failed) {
        this.#charge(sharer, nowMs);
      }
    }
    tell('Power-cycling');
    await loadSwitch.resetLoad();
  }

  /** The hold-off doubles while cycles keep being needed, and starts afresh after a spell without. */
  #charge(device: DeviceManager, atMs: number): void {
    const last = this.#lastCycles.get(device);
    const isRepeat = last !== undefined && atMs - last.atMs < 2 * last.holdOffMs;
    const holdOffMs = isRepeat ? Math.min(2 * last.holdOffMs, LONGEST_HOLD_OFF_MS) : FIRST_HOLD_OFF_MS;
    this.#lastCycles.set(device, { atMs, holdOffMs });
  }
}
