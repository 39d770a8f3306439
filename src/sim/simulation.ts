import type { Logger } from '../../protos/logger';
import type { Board } from '../board/board';
import { openBoard } from '../board/open-board';
import { SimulatedHardware, type SimulationOptions } from './simulated-hardware';

/** A board that is open on simulated hardware. */
export interface Simulation {
  /** The real managers, running on the chip models. */
  readonly board: Board;
  /** The chips, the physical truth and the fault injector. */
  readonly hardware: SimulatedHardware;
  /** Lets `ms` of simulated time pass. */
  readonly advance: (ms: number) => Promise<void>;
  /** Lets time pass until `work` settles. Readings need it, since a conversion takes time. */
  readonly run: <T>(work: Promise<T>) => Promise<T>;
  /** Closes the board. */
  readonly close: () => Promise<void>;
}

/** Simulates a board file, and opens the board on it. */
export async function simulateBoard(
  options: SimulationOptions & { logger?: Logger } = {},
): Promise<Simulation> {
  const hardware = new SimulatedHardware(options);
  const { clock, connections, config } = hardware;
  const board = await clock.run(openBoard(config, { ...connections, logger: options.logger }));
  return {
    board,
    hardware,
    advance: (ms) => clock.advance(ms),
    run: (work) => clock.run(work),
    close: () => clock.run(board.close()),
  };
}
