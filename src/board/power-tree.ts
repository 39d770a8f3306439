import { ActuatorManager } from '../../managers/core/actuator-manager';
import type { DeviceManager } from '../../managers/core/device-manager';
import { BurnwireManager } from '../../managers/burnwire/burnwire';
import { LoadSwitchManager } from '../../managers/load-switch/load-switch';
import type { Clock } from '../../protos/clock';
import { DeviceState } from '../../protos/device';
import type { BoardConfig } from './config';
import { switchesFeeding, switchesNeededBy } from './wiring';

/** One load switch, and what depends on it. */
interface Branch {
  loadSwitch: LoadSwitchManager;
  /** Those that it powers, and those behind a mux that it powers. */
  dependants: DeviceManager[];
  /** The coils that it powers. A burn wire is not among them: its pin would fire it again when power returned. */
  coils: ActuatorManager[];
  /** False from before it goes off until its load has had time to boot. */
  isUp: boolean;
  isConfirmedOff: boolean;
  settling?: { cancel: AbortController; done: Promise<void> };
}

/** Keeps devices in step with the switches that power them: out of use while off, and started when on. */
export class PowerTree {
  readonly #config: BoardConfig;
  readonly #clock: Clock;
  readonly #branches: readonly Branch[];
  readonly #startWaitingDevices: () => Promise<void>;
  #isStopped = false;

  constructor(
    config: BoardConfig,
    devices: readonly DeviceManager[],
    clock: Clock,
    startWaitingDevices: () => Promise<void>,
  ) {
    this.#config = config;
    this.#clock = clock;
    this.#startWaitingDevices = startWaitingDevices;
    this.#branches = devices
      .filter((device) => device instanceof LoadSwitchManager)
      .map((loadSwitch) => ({
        loadSwitch,
        // A switch's own pin is the computer's, and works whatever feeds the switch.
        dependants: devices.filter(
          (device) =>
            !(device instanceof LoadSwitchManager) &&
            switchesNeededBy(config, device.name).includes(loadSwitch.name),
        ),
        coils: devices
          .filter((device) => device instanceof ActuatorManager)
          .filter((device) => !(device instanceof BurnwireManager))
          .filter((coil) => switchesFeeding(config, coil.name).includes(loadSwitch.name)),
        isUp: false,
        isConfirmedOff: false,
      }));
    for (const branch of this.#branches) this.#follow(branch);
  }

  /** Whether every switch that a device needs is on. */
  isSupplied(device: DeviceManager): boolean {
    return this.#branches.every(({ isUp, dependants }) => isUp || !dependants.includes(device));
  }

  /** The switch that a device names. */
  switchOf(device: DeviceManager): LoadSwitchManager | undefined {
    const name = this.#config.devices[device.name]?.poweredBy;
    return this.#branches.find(({ loadSwitch }) => loadSwitch.name === name)?.loadSwitch;
  }

  /** Resolves once the devices of every switch that has just come on have been started. */
  async settled(): Promise<void> {
    for (const branch of this.#branches) await branch.settling?.done;
  }

  /** Starts nothing more. */
  stop(): void {
    this.#isStopped = true;
    for (const { settling } of this.#branches) settling?.cancel.abort();
  }

  #follow(branch: Branch): void {
    const { loadSwitch, dependants } = branch;
    loadSwitch.watcher = {
      willSwitch: async (isOn) => {
        if (isOn) {
          this.#setConfirmedOff(branch, false);
          return;
        }
        this.#takeDown(branch);
        // A coil that keeps its own power must be stopped while its mux can still be reached.
        const stranded = dependants
          .filter((device) => device instanceof ActuatorManager)
          .filter((actuator) => actuator.mayBeEnergised && !branch.coils.includes(actuator));
        await Promise.all(stranded.map((actuator) => actuator.off()));
      },
      didConfirm: (isOn) => {
        this.#setConfirmedOff(branch, !isOn);
        if (isOn) this.#bringUp(branch);
        else this.#takeDown(branch);
      },
    };
    loadSwitch.on('fault', () => {
      this.#setConfirmedOff(branch, false);
      // The load may have power all the same, and only trying will tell.
      if (loadSwitch.isEnabled) this.#bringUp(branch);
    });
    for (const device of dependants) {
      // Someone has called `init()` on a device without power.
      device.on('fault', () => branch.isUp || device.stop(DeviceState.Unknown));
    }
  }

  #setConfirmedOff(branch: Branch, isConfirmedOff: boolean): void {
    branch.isConfirmedOff = isConfirmedOff;
    for (const coil of branch.coils) {
      coil.setUnpowered(this.#branches.some((each) => each.isConfirmedOff && each.coils.includes(coil)));
    }
  }

  #takeDown(branch: Branch): void {
    branch.settling?.cancel.abort();
    branch.settling = undefined;
    if (!branch.isUp) return;
    branch.isUp = false;
    for (const device of branch.dependants) {
      if (device.getState() !== DeviceState.Disabled) device.stop(DeviceState.Unknown);
    }
  }

  #bringUp(branch: Branch): void {
    if (branch.settling || this.#isStopped) return;
    const cancel = new AbortController();
    const done = this.#clock.sleep(branch.loadSwitch.settleMs, cancel.signal).then(async () => {
      if (cancel.signal.aborted) return;
      branch.isUp = true;
      await this.#startWaitingDevices();
    });
    branch.settling = { cancel, done };
  }
}
