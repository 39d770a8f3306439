import type { Logger } from '../../protos/logger';
import type { Board } from '../board/board';
import type { OpsClient } from '../ops/parameters';
import { type Spacecraft, type SpacecraftOptions, startSpacecraft, storagePath } from '../ops/spacecraft';
import { diskFolder } from '../ops/storage';
import { OrbitWorld } from './physics/orbit-world';
import type { SimulatedHardware, SimulationOptions } from './simulated-hardware';
import { simulateBoard } from './simulation';
import { stockBoard } from './stock-boards';
import type { VirtualClock } from './virtual-clock';

/** What to simulate. The default is the fully equipped 2U, `2u-full`, turning at 5°/s. */
export interface SimulatedSpacecraftOptions
  extends SimulationOptions, Pick<SpacecraftOptions, 'dataDir' | 'image' | 'components' | 'boot'> {
  /** Default: silence. */
  logger?: Logger;
}

/** The on-board functions on simulated hardware, in virtual time. */
export interface SimulatedSpacecraft extends Spacecraft {
  /** Operates it. A command lets as much time pass as it needs, which is usually none. */
  readonly ops: OpsClient;
  /** The real managers, running on the chip models. */
  readonly board: Board;
  /** The chips, the physical truth and the fault injector. */
  readonly hardware: SimulatedHardware;
  /** Lets `ms` of simulated time pass. */
  readonly advance: (ms: number) => Promise<void>;
  /** Stops the craft and closes its board. */
  close(): Promise<void>;
}

/** Gets need no time, and so are left alone. */
function driving(ops: OpsClient, clock: VirtualClock): OpsClient {
  return {
    get: ops.get.bind(ops),
    read: (name, rows) => ops.read(name, rows),
    dictionary: () => ops.dictionary(),
    onEvent: (listener) => ops.onEvent(listener),
    set: (...args) => clock.run(ops.set(...args)),
    invoke: (...args) => clock.run(ops.invoke(...args)),
    query: (...args) => clock.run(ops.query(...args)),
    uplink: (...args) => clock.run(ops.uplink(...args)),
    downlink: (...args) => clock.run(ops.downlink(...args)),
  };
}

/** What a real craft is told from the ground: the date, and where it is in its orbit. */
function knowledgeOf({ world, clock }: SimulatedHardware): Pick<SpacecraftOptions, 'calendar' | 'orbit'> {
  if (!(world instanceof OrbitWorld)) return {};
  const { startDate, orbit, placement } = world;
  return { calendar: { read: () => startDate.getTime() + clock.now() }, orbit: { orbit, placement } };
}

/** Boots a simulated craft. With the same `dataDir`, a later one finds its channels and counters. */
export async function simulateSpacecraft(
  options: SimulatedSpacecraftOptions = {},
): Promise<SimulatedSpacecraft> {
  const {
    dataDir,
    image,
    components,
    boot,
    board: config = stockBoard('2u-full'),
    rateDegPerS = 5,
  } = options;
  const simulation = await simulateBoard({ ...options, board: config, rateDegPerS });
  const { board, hardware, advance, run } = simulation;
  const { clock } = hardware;
  const folder =
    dataDir === undefined
      ? undefined
      : diskFolder(storagePath(dataDir), { sync: false, aroundIo: (io) => clock.hold(io) });
  const starting = startSpacecraft({ board, folder, image, components, boot, ...knowledgeOf(hardware) });
  const craft = await run(starting).catch(async (error: unknown) => {
    await simulation.close();
    throw error;
  });
  const close = (): Promise<void> => run(craft.close()).finally(simulation.close);
  return { ...craft, ops: driving(craft.ops, clock), board, hardware, advance, close };
}
