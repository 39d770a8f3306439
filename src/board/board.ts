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
import { Supervisor } from './supervisor';

/** What a board emits. */
export type BoardEvents = {
  /** Any device's `stateChange`. */
  stateChange: (device: DeviceProto, state: DeviceState, previous: DeviceState) => void;
  /** Any device's `fault`. */
  fault: (device: DeviceProto, error: HardwareError) => void;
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
  #closing: Promise<void> | undefined;

  /** @internal */
  constructor(parts: BoardParts) {
    super(parts.logger);
    this.name = parts.config.name;
    this.clock = parts.clock;
    this.config = parts.config;
    this.#parts = parts;
    this.#supervisor = new Supervisor(parts.devices, parts.clock);
  }

  /** @internal */
  get isClosed(): boolean {
    return this.#closing !== undefined;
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
   * De-energises every actuator, in whatever state. Resolves to the names of those that did not confirm. A running
   * service will drive them again, so stop it first.
   */
  async safe(): Promise<string[]> {
    const actuators = this.#actuators();
    const confirmed = await Promise.all(actuators.map((actuator) => actuator.off()));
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
    // Muxes first, in case a channel was left open; then actuators, in case one was left on.
    await this.startMuxes();
    await Promise.allSettled(this.#actuators().map((device) => device.init()));
    const rest = this.#parts.devices.filter((device) => device.getState() === DeviceState.Unknown);
    await Promise.allSettled(rest.map((device) => device.init()));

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

  #actuators(): ActuatorManager[] {
    return this.#parts.devices.filter((device) => device instanceof ActuatorManager);
  }

  async #close(): Promise<void> {
    this.#supervisor.stop();
    this.announce('close');
    // Muxes go last, since the actuators behind them are switched off through them.
    const muxes = this.devices('mux');
    const others = this.devices().filter((device) => this.kindOf(device) !== 'mux');
    await Promise.all(others.map((device) => device.close()));
    await Promise.all(muxes.map((device) => device.close()));
    await Promise.allSettled(this.#parts.ownBuses.map((bus) => bus.close()));
  }
}
