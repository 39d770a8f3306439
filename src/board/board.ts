import { ActuatorManager } from '../../managers/core/actuator-manager';
import type { DeviceManager } from '../../managers/core/device-manager';
import { SafeEmitter } from '../../managers/core/safe-emitter';
import type { Clock } from '../../protos/clock';
import { type DeviceProto, DeviceState } from '../../protos/device';
import { type HardwareError, HardwareInitializationError } from '../../protos/errors';
import type { I2CBus } from '../../protos/i2c-bus';
import type { DeviceKind, DeviceKinds } from '../../protos/kinds';
import type { Logger } from '../../protos/logger';
import { managerClassFor } from './chip-table';
import type { CheckedConfig } from './config';
import { PowerCycler } from './power-cycler';
import { BatteryWatch, type PowerHealth } from './power-health';
import { PowerTree } from './power-tree';
import { Supervisor } from './supervisor';

/** What a board emits. */
export type BoardEvents = {
  /** Any device's `stateChange`. */
  stateChange: (device: DeviceProto, state: DeviceState, previous: DeviceState) => void;
  /** Any device's `fault`. */
  fault: (device: DeviceProto, error: HardwareError) => void;
  /** Once for each change of `powerHealth`. */
  powerHealth: (health: PowerHealth, previous: PowerHealth) => void;
  /** `close()` has begun. Services on the board stop. */
  close: () => void;
};

/** @internal */
export interface BoardParts {
  config: CheckedConfig;
  clock: Clock;
  logger: Logger | undefined;
  /** In the board file's order. */
  devices: readonly DeviceManager[];
  /** The buses that the board opened itself, and so must close. */
  ownBuses: readonly I2CBus[];
}

/** The devices of a board file, running under a supervisor that brings failed ones back. */
export class Board extends SafeEmitter<BoardEvents> {
  /** The board file's `name`. */
  readonly name: string;
  /** The clock that its devices and services run on. */
  readonly clock: Clock;
  /** @internal */
  readonly config: CheckedConfig;

  readonly #parts: BoardParts;
  readonly #supervisor: Supervisor;
  readonly #power: PowerTree;
  readonly #battery: BatteryWatch;
  #closing: Promise<void> | undefined;
  #isClosed = false;

  /** @internal */
  constructor(parts: BoardParts) {
    super(parts.logger);
    this.name = parts.config.name;
    this.clock = parts.clock;
    this.config = parts.config;
    this.#parts = parts;
    const { config, devices, clock } = parts;
    this.#power = new PowerTree(config, devices, clock, () => this.#startWaitingDevices());
    this.#supervisor = new Supervisor(devices, clock, new PowerCycler(this.#power, devices, clock));
    this.#battery = new BatteryWatch(this.devices('powerMonitor'), config.power, clock, (previous) =>
      this.#onBatteryPoll(previous),
    );
  }

  /** The battery's condition, judged four times a second against the board file's `power` section. */
  get powerHealth(): PowerHealth {
    return this.#battery.health;
  }

  /** Why no coil may be driven now, as a sentence, or undefined. Ask before each drive: the board turns them off. */
  coilObstacle(): string | undefined {
    return this.#battery.coilObstacle();
  }

  /** Pets every watchdog. Call it about once a second, from the loop whose death should reset the computer. */
  async petWatchdogs(): Promise<void> {
    await Promise.all(this.devices('watchdog').map((watchdog) => watchdog.pet()));
  }

  /** @internal */
  get isClosed(): boolean {
    return this.#isClosed;
  }

  /** A device by name: the same object for the board's life, through failure and recovery. */
  device(name: string): DeviceProto;
  /** The same, typed as its kind's proto. Throws if it is of another kind. */
  device<Kind extends DeviceKind>(name: string, kind: Kind): DeviceKinds[Kind];
  device(name: string, kind?: DeviceKind): DeviceProto {
    const candidates = kind ? this.devices(kind) : this.devices();
    const found = candidates.find((device) => device.name === name);
    if (found) return found;
    const names = candidates.map((device) => device.name).join(', ') || 'none';
    throw new TypeError(`${this.name} has no ${kind ?? 'device'} named ${name}. It has: ${names}.`);
  }

  /** Every device, in the board file's order. */
  devices(): DeviceProto[];
  /** Every device of one kind. */
  devices<Kind extends DeviceKind>(kind: Kind): DeviceKinds[Kind][];
  devices(kind?: DeviceKind): DeviceProto[] {
    return this.#parts.devices.filter((device) => kind === undefined || this.kindOf(device) === kind);
  }

  /** @internal */
  kindOf(device: DeviceProto): DeviceKind {
    return managerClassFor(this.config.devices[device.name]?.chip ?? '').chip.kind;
  }

  /**
   * De-energises every actuator, in whatever state. One that may still be on has its load switch turned off.
   * Resolves to the names of those still in doubt. A running service will drive them again, so stop it first.
   */
  async safe(): Promise<string[]> {
    const actuators = this.#actuators();
    const confirmed = await Promise.all(
      actuators.map(async (actuator) => (await actuator.off()) || this.#cutPowerOf(actuator)),
    );
    return actuators.filter((_, index) => !confirmed[index]).map(({ name }) => name);
  }

  /** Stops its services, turns the actuators off and closes its devices. Buses that you passed in stay open. */
  close(): Promise<void> {
    return (this.#closing ??= this.#close());
  }

  /** @internal */
  async start(): Promise<void> {
    for (const device of this.#parts.devices) {
      device.on('stateChange', (state, previous) => this.announce('stateChange', device, state, previous));
      device.on('fault', (error) => this.announce('fault', device, error));
    }
    // A burn wire that was left on must be released before any switch comes on, its own included.
    const unsupplied = this.devices('burnWire').filter(({ name }) => this.config.devices[name]?.poweredBy);
    await Promise.all(unsupplied.map((wire) => wire.off()));
    await this.#startWaitingDevices();
    await this.#power.settled();
    await this.#battery.start();

    const lost = this.#parts.devices.find(
      (device) => this.config.devices[device.name]?.critical && device.getState() === DeviceState.Failed,
    )?.lastError;
    if (lost) {
      await this.close();
      const message = `A device marked critical has failed. ${lost.message}`;
      throw new HardwareInitializationError(lost.kind, message, { cause: lost });
    }
    for (const device of this.#parts.devices) device.on('fault', () => this.#supervisor.attend(device));
    this.#supervisor.start();
  }

  /** @internal */
  async startMuxes(): Promise<void> {
    await Promise.allSettled(this.devices('mux').map((device) => device.init()));
  }

  /** Muxes first, in case a channel was left open; then actuators, in case one was left on. */
  async #startWaitingDevices(): Promise<void> {
    const { devices } = this.#parts;
    for (const stage of [
      devices.filter((device) => this.kindOf(device) === 'mux'),
      this.#actuators(),
      devices,
    ]) {
      const waiting = stage.filter(
        (device) => device.getState() === DeviceState.Unknown && this.#power.isSupplied(device),
      );
      if (!this.isClosed) await Promise.allSettled(waiting.map((device) => device.init()));
    }
  }

  /** Resolves to whether the actuator then counts as off. */
  async #cutPowerOf(actuator: ActuatorManager): Promise<boolean> {
    // A dead one that is not suspected must not cost its neighbours their power. Of one never started nothing is known.
    if (!actuator.mayBeEnergised && actuator.getState() !== DeviceState.Unknown) return false;
    return (await this.#power.switchOf(actuator)?.cut()) === true && (await actuator.off());
  }

  #onBatteryPoll(previous: PowerHealth): void {
    if (this.coilObstacle() !== undefined) {
      // One that has failed is being retried by its manager already.
      for (const coil of this.devices('magnetorquer')) {
        if (coil.mayBeEnergised && coil.getState() === DeviceState.Initialized) void coil.off();
      }
    }
    const health = this.powerHealth;
    if (health === previous) return;
    const level = ({ nominal: 'info', degraded: 'warn', unknown: 'warn', critical: 'error' } as const)[
      health
    ];
    this.logger[level]({ powerHealth: health }, `Power is ${health}`);
    this.announce('powerHealth', health, previous);
  }

  #actuators(): ActuatorManager[] {
    return this.#parts.devices.filter((device) => device instanceof ActuatorManager);
  }

  async #close(): Promise<void> {
    this.#isClosed = true;
    this.#supervisor.stop();
    this.#power.stop();
    this.#battery.stop();
    this.announce('close');
    // Actuators are switched off through the muxes, or else by the load switches, so those go after them.
    const [muxes, switches] = [this.devices('mux'), this.devices('loadSwitch')];
    const others = this.devices().filter((device) => !['mux', 'loadSwitch'].includes(this.kindOf(device)));
    await Promise.all(others.map((device) => device.close()));
    for (const actuator of this.#actuators()) {
      if (actuator.mayBeEnergised) await this.#power.switchOf(actuator)?.cut();
    }
    await Promise.all([...muxes, ...switches].map((device) => device.close()));
    await Promise.allSettled(this.#parts.ownBuses.map((bus) => bus.close()));
  }
}
