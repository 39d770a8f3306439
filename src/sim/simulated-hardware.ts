import { createRequire } from 'node:module';
import type { Orbit } from '../../protos/orbit';
import type { Mat3, Vec3 } from '../../protos/reading';
import { checkBoardConfig } from '../board/check-config';
import type { BoardConfig, CheckedConfig } from '../board/config';
import { muxChannelOf, routeOf } from '../board/wiring';
import { diagonal } from '../math/matrix';
import { Random } from '../math/random';
import type { ChipContext, ChipModel, SensorErrors } from './hardware/chip-model';
import { Environment } from './hardware/environment';
import { ActiveFaults, type Fault, type FaultKind, parseFault } from './hardware/faults';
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
  /** Faults to inject. Those with no start time are there from power-on. */
  faults?: readonly (Fault | string)[];
}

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

/** A board file's chips, as register-level models on simulated buses. Run any firmware on `buses` and `clock`. */
export class SimulatedHardware {
  /** Time passes only inside its `advance` and `run`. */
  readonly clock = new VirtualClock();
  /** The board's buses by name, to give to `openBoard` or to a manager. */
  readonly buses: Readonly<Record<string, SimulatedBus>>;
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
      const context = { clock, random: new Random(seed, `chip/${name}`), environment, faults, errors, entry };
      this.#sockets.set(name, new Socket(createModel(context), context, clock));
    }
    for (const socket of this.#sockets.values()) this.#wire(socket);
    for (const fault of options.faults ?? []) this.inject(fault);
  }

  /** The coils' true total dipole, in A·m² in the body frame. */
  get dipole(): Vec3 {
    return this.environment.dipole;
  }

  /** The names of the actuators whose outputs are really on, whatever the firmware believes. */
  energised(): string[] {
    return [...this.#sockets].filter(([, { model }]) => model.isEnergised).map(([name]) => name);
  }

  /** The faults that a device has now. */
  faultsOf(device: string): FaultKind[] {
    return this.socket(device).context.faults.kinds;
  }

  /** Injects a fault, such as `'imu:unplug+30s'`. Gives a function that ends it, or cancels it before it begins. */
  inject(fault: Fault | string): () => void {
    const checked = { ...parseFault(fault) };
    const socket = this.socket(checked.device);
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

  #wire(socket: Socket): void {
    const { bus = '' } = socket.context.entry;
    const behind = muxChannelOf(this.config, bus);
    if (behind) (this.socket(behind.mux).channels[behind.channel] ??= []).push(socket);
    else this.buses[bus]?.sockets.push(socket);
  }
}
