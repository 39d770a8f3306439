import type { Logger } from '../../protos/logger';
import type { Board } from '../board/board';
import type { OpsClient, RawValue, Span } from '../ops/parameters';
import type { Spacecraft, SpacecraftOptions } from '../ops/spacecraft';
import { craftHardware, SimulatedComputer } from './computer';
import type { SimulatedHardware, SimulationOptions } from './simulated-hardware';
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

/** Follows the computer through its resets. Gets need no time, except to wait for a reboot. */
function driving(computer: SimulatedComputer, clock: VirtualClock): OpsClient {
  const look = async <T>(command: (ops: OpsClient) => Promise<T>): Promise<T> => {
    if (computer.rebooting) await clock.run(computer.rebooting);
    return command(computer.craft.ops);
  };
  const drive = <T>(command: (ops: OpsClient) => Promise<T>): Promise<T> =>
    look((ops) => clock.run(command(ops).finally(() => computer.rebooting)));
  function get(name: string, rows: Span): Promise<RawValue[]>;
  function get(name: string, rows?: Span): Promise<RawValue | RawValue[]>;
  function get(name: string, rows?: Span): Promise<RawValue | RawValue[]> {
    return look((ops) => ops.get(name, rows));
  }
  return {
    get,
    read: (name, rows) => look((ops) => ops.read(name, rows)),
    dictionary: () => look((ops) => ops.dictionary()),
    onEvent: (listener) => computer.events.add(listener),
    set: (...args) => drive((ops) => ops.set(...args)),
    invoke: (...args) => drive((ops) => ops.invoke(...args)),
    query: (...args) => drive((ops) => ops.query(...args)),
    uplink: (...args) => drive((ops) => ops.uplink(...args)),
    downlink: (...args) => drive((ops) => ops.downlink(...args)),
  };
}

/**
 * Boots a simulated craft. With the same `dataDir`, a later one finds its channels and counters. A reset restarts
 * its software on the same tumbling hardware: `ops` carries on, while `board` and `registry` become new objects.
 */
export async function simulateSpacecraft(
  options: SimulatedSpacecraftOptions = {},
): Promise<SimulatedSpacecraft> {
  const hardware = craftHardware(options);
  const { clock } = hardware;
  const computer = await clock.run(SimulatedComputer.start(hardware, options));
  return {
    ops: driving(computer, clock),
    hardware,
    get board() {
      return computer.board;
    },
    get registry() {
      return computer.craft.registry;
    },
    get beacon() {
      return computer.craft.beacon;
    },
    detumbleStatus: () => computer.craft.detumbleStatus(),
    advance: (ms) => clock.advance(ms),
    close: () => clock.run(computer.close()),
  };
}
