import { createRequire } from 'node:module';
import { HardwareError } from '../../protos/errors';
import type { Orbit } from '../../protos/orbit';
import type { Gpio } from '../../protos/pin';
import type { Mat3, Vec3 } from '../../protos/reading';
import type { WatchdogFile } from '../../protos/watchdog';
import { checkBoardConfig } from '../board/check-config';
import type { BoardConfig, CheckedConfig } from '../board/config';
import type { OpenBoardOptions } from '../board/open-board';
import { muxChannelOf, routeOf, switchesFeeding } from '../board/wiring';
import { diagonal } from '../math/matrix';
import { Random } from '../math/random';
import { Model as LoadSwitchModel } from './chips/load-switch';
import type { ChipContext, ChipModel, SensorErrors } from './hardware/chip-model';
import { Environment } from './hardware/environment';
import { ActiveFaults, type Fault, FAULT_KINDS, type FaultKind, parseFault } from './hardware/faults';
import { SimulatedGpio } from './hardware/pins';
import { possibleFaults } from './hardware/possible-faults';
import { SimulatedBus } from './hardware/simulated-bus';
import { Socket } from './hardware/socket';
import { BenchWorld } from './physics/bench-world';
import { OrbitWorld } from './physics/orbit-world';
import { stockBoard } from './stock-boards';
import { VirtualClock } from './virtual-clock';
import type { World } from './world';

/** What to simulate. */
export interface SimulationOptions extends SensorErrors {
  /** A parsed board file. Default: the stock 2U. */
  board?: BoardConfig;
  /** The same seed gives the same run. Default 1. */
  seed?: number;
  /** In orbit (the default), or at rest on a table, or in a world of your own. */
  world?: 'orbit' | 'bench' | ((clock: VirtualClock) => World);
  /** The first rate in orbit: a size about a random axis, or a vector. Default 30. */
  rateDegPerS?: number | Vec3;
  /** The true inertia in kg·m². Default: the board file's, or else the stock 2U's. */
  inertia?: Mat3;
  /** The true orbit. Default: the board file's, or else the stock 2U's. */
  orbit?: Orbit;
  /** The craft's own permanent dipole in A·m². Default: none. */
  residualDipole?: Vec3;
  /** Default 8. */
  batteryVolts?: number;
  /** Faults to inject. Those with no start time are there from power-on. */
  faults?: readonly (Fault | string)[];
}

const ROOM_LUX = 300;
const DEFAULT_CRAFT = {
  inertia: diagonal([0.01083, 0.01083, 0.00433]),
  orbit: { altitudeKm: 510, inclinationDeg: 97.4 },
};

function createWorld(
  options: SimulationOptions,
  config: CheckedConfig,
  clock: VirtualClock,
  seed: number,
): World {
  const { world, rateDegPerS = 30, residualDipole } = options;
  if (typeof world === 'function') return world(clock);
  if (world === 'bench') return new BenchWorld({ clock });
  const inertia = options.inertia ?? config.spacecraft?.inertia ?? DEFAULT_CRAFT.inertia;
  const orbit = options.orbit ?? config.spacecraft?.orbit ?? DEFAULT_CRAFT.orbit;
  return new OrbitWorld({ clock, seed, inertia, orbit, rateDegPerS, residualDipole });
}

/** A chip's model is found by the chip's name, so a new one needs no entry in any list. */
function createModel(context: ChipContext): ChipModel {
  const file = `./chips/${context.entry.chip}`;
  const { Model } = createRequire(__filename)(file) as { Model: new (context: ChipContext) => ChipModel };
  return new Model(context);
}

/** A board file's chips, as register-level models on simulated buses. Run any firmware on `connections`. */
export class SimulatedHardware {
  /** Time passes only inside its `advance` and `run`. */
  readonly clock = new VirtualClock();
  /** The board's buses by name, to give to `openBoard` or to a manager. */
  readonly buses: Readonly<Record<string, SimulatedBus>>;
  /** @internal */
  readonly pinLines = new SimulatedBus();
  /** The board's pins, to give to `openBoard` or to a manager. */
  readonly pins: Gpio = new SimulatedGpio(this.pinLines);
  /** The physical truth, which firmware sees only through the chips. */
  readonly world: World;
  /** The board that is simulated. */
  readonly config: BoardConfig;
  /** @internal */
  readonly environment: Environment;
  readonly #sockets = new Map<string, Socket>();

  /** Powers the chips on. Throws for a bad board or fault. */
  constructor(options: SimulationOptions = {}) {
    const { seed = 1, gyroBiasDegPerS = 1, hardIronUt = 0.5, noiseFactor = 1 } = options;
    const config = (this.config = checkBoardConfig(options.board ?? stockBoard('2u')));
    const { clock } = this;
    this.world = createWorld(options, config, clock, seed);
    const environment = (this.environment = new Environment(this.world, clock));
    this.buses = Object.fromEntries(Object.keys(config.buses).map((name) => [name, new SimulatedBus()]));

    const errors = { gyroBiasDegPerS, hardIronUt, noiseFactor };
    for (const [name, entry] of Object.entries(config.devices)) {
      const faults = new ActiveFaults(new Random(seed, `faults/${name}`));
      const context = {
        name,
        clock,
        random: new Random(seed, `chip/${name}`),
        environment,
        faults,
        errors,
        entry,
      };
      this.#sockets.set(name, new Socket(createModel(context), context, clock));
    }
    for (const socket of this.#sockets.values()) this.#wire(socket);
    this.#distributePower();
    if (options.batteryVolts !== undefined) this.batteryVolts = options.batteryVolts;
    if (options.world === 'bench') environment.ambientLux = ROOM_LUX;
    for (const fault of options.faults ?? []) this.inject(fault);
  }

  /** Everything that `openBoard` and `safeBoard` need to run on this hardware, and on none of this machine's. */
  get connections(): Required<Omit<OpenBoardOptions, 'logger'>> {
    const { buses, pins, clock } = this;
    return { buses, pins, clock, openWatchdog: (path) => this.#openWatchdog(path) };
  }

  /** The battery's true voltage. It stays as it is set. */
  get batteryVolts(): number {
    return this.environment.power.batteryVolts;
  }

  set batteryVolts(volts: number) {
    if (!(volts >= 0 && volts <= 32)) throw new TypeError(`batteryVolts: expected 0 to 32, got ${volts}`);
    this.environment.power.batteryVolts = volts;
  }

  /** The coils' true total dipole, in A·m² in the body frame. */
  get dipole(): Vec3 {
    return [...this.environment.dipole];
  }

  /** The names of the actuators whose outputs are really on, whatever the firmware believes. */
  energised(): string[] {
    return [...this.#sockets].filter(([, socket]) => socket.isEnergised).map(([name]) => name);
  }

  /** The names of the watchdogs that would have reset the computer: once petted, they went 15 s without. */
  expiredWatchdogs(): string[] {
    return [...this.#sockets].filter(([, { model }]) => model.countdown?.hasExpired).map(([name]) => name);
  }

  /** The kinds of fault that a device can have. `inject` refuses any other. */
  possibleFaults(device: string): FaultKind[] {
    return possibleFaults(this.socket(device).context.entry.chip);
  }

  /** The faults that a device has now. */
  faultsOf(device: string): FaultKind[] {
    return this.socket(device).context.faults.kinds;
  }

  /** Injects a fault, such as `'imu:unplug+30s'`. Gives a function that ends it, or cancels it before it begins. */
  inject(fault: Fault | string): () => void {
    const checked = { ...parseFault(fault) };
    const socket = this.socket(checked.device);
    const possible = this.possibleFaults(checked.device);
    if (!possible.includes(checked.kind)) {
      throw new TypeError(
        `fault on ${checked.device}: ${checked.kind} (${FAULT_KINDS[checked.kind]}) does not apply to the ` +
          `${socket.context.entry.chip}; expected one of ${possible.join(', ')}`,
      );
    }
    const bus =
      checked.kind === 'stuck-bus'
        ? this.buses[routeOf(this.config, checked.device)?.at(-1) ?? '']
        : undefined;
    const durationMs = checked.kind === 'brownout' ? 0 : checked.durationMs;
    let phase: 'waiting' | 'active' | 'over' = 'waiting';
    const end = (): void => {
      if (phase === 'active') {
        if (bus) bus.stuckCount--;
        socket.end(checked);
      }
      phase = 'over';
    };
    const begin = (): void => {
      if (phase !== 'waiting') return;
      phase = 'active';
      if (bus) bus.stuckCount++;
      socket.begin(checked);
      if (durationMs === 0) end();
      else if (durationMs !== undefined) void this.clock.sleep(durationMs).then(end);
    };
    const delayMs = (checked.atMs ?? 0) - this.clock.now();
    if (delayMs > 0) void this.clock.sleep(delayMs).then(begin);
    else begin();
    return end;
  }

  /** @internal */
  socket(device: string): Socket {
    const socket = this.#sockets.get(device);
    if (socket) return socket;
    throw new TypeError(
      `No simulated device is named ${device}; expected one of ${[...this.#sockets.keys()].join(', ')}`,
    );
  }

  #distributePower(): void {
    const isOn = (name: string): boolean => {
      const { model } = this.socket(name);
      return model instanceof LoadSwitchModel && model.isAsserted;
    };
    for (const [name, socket] of this.#sockets)
      socket.setSupplied(switchesFeeding(this.config, name).every(isOn));
  }

  async #openWatchdog(path: string): Promise<WatchdogFile> {
    const socket = [...this.#sockets.values()].find(({ context }) => context.entry.path === path);
    const write = async (letter: string): Promise<void> => {
      if (!socket?.answers) throw new HardwareError('bus-unavailable', `There is no watchdog at ${path}.`);
      await socket.transfer(Uint8Array.of(letter.charCodeAt(0)), 0);
    };
    await write('.');
    return { feed: () => write('.'), close: ({ disarm }) => write(disarm ? 'V' : '.') };
  }

  #wire(socket: Socket): void {
    const { bus = '', gpio } = socket.context.entry;
    this.environment.power.sockets.push(socket);
    if (socket.model instanceof LoadSwitchModel) socket.model.onSwitch = () => this.#distributePower();
    if (gpio !== undefined) this.pinLines.sockets.push(socket);
    const behind = muxChannelOf(this.config, bus);
    if (behind) (this.socket(behind.mux).channels[behind.channel] ??= []).push(socket);
    else this.buses[bus]?.sockets.push(socket);
  }
}
