import type { Logger } from '../../../protos/logger';
import type { Board } from '../../board/board';
import { openBoard } from '../../board/open-board';
import { type Spacecraft, type SpacecraftOptions, startSpacecraft } from '../../ops/spacecraft';
import type { FlightPlan } from './messages';

/** What a flight process flies on: an open board, real or simulated. */
export interface Platform {
  readonly board: Board;
  /** Starts the on-board functions. */
  start(options: Pick<SpacecraftOptions, 'dataDir' | 'image' | 'boot' | 'components'>): Promise<Spacecraft>;
  /** Closes the board. */
  close(): Promise<void>;
}

/** Opens the board on this machine's buses and pins. */
export async function openRealPlatform({ config }: FlightPlan, logger: Logger): Promise<Platform> {
  const board = await openBoard(config, { logger });
  return { board, start: (options) => startSpacecraft({ ...options, board }), close: () => board.close() };
}
