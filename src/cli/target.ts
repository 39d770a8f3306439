import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { Command } from 'commander';
import { messageOf } from '../../protos/errors';
import type { Board } from '../board/board';
import { loadBoardFile } from '../board/board-file';
import type { BoardConfig } from '../board/config';
import { openBoard, type OpenBoardOptions } from '../board/open-board';
import type { SimulatedHardware } from '../sim/simulated-hardware';
import { stockBoard, stockBoardNames } from '../sim/stock-boards';
import { busNumbersOf, claimBuses } from './bus-claims';
import { numberBetween, UsageError } from './usage';

/** The flags that choose between real and simulated hardware. */
export interface TargetFlags {
  board?: string;
  sim?: boolean;
  fault?: string[];
  seed?: number;
  rate?: number;
}

/** A board file, with the hardware to open it on. */
export interface Target {
  config: BoardConfig;
  /** For `openBoard`. Empty for real hardware. */
  rig: OpenBoardOptions;
  /** Awaits work on the hardware. On the simulator that is what lets time pass. */
  run: <T>(work: Promise<T>) => Promise<T>;
}

export function addTargetFlags(command: Command): Command {
  return command
    .option('--board <file>', 'the board file, YAML or JSON')
    .option('--sim', 'use simulated chips; without --board, the stock 2U')
    .option('--fault <fault...>', 'with --sim: inject a fault, such as imu:absent or mag:unplug@5s+10s')
    .option(
      '--seed <n>',
      'with --sim: the random seed (default: 1)',
      numberBetween(0, 2 ** 32, { whole: true }),
    )
    .option(
      '--rate <deg/s>',
      'with --sim: tumble in orbit at this rate, not at rest on a bench',
      numberBetween(0, 2000),
    );
}

/** A board file to simulate, or the name of a stock board. */
export async function loadSimulatedBoard(name = '2u'): Promise<BoardConfig> {
  const isStock = stockBoardNames().includes(name.toLowerCase()) && !existsSync(name);
  return isStock ? stockBoard(name) : loadBoardFile(name);
}

/** Loads the simulator only now, so that a command on real hardware does not pay for it. */
function simulate(board: BoardConfig, { fault, seed, rate }: TargetFlags): SimulatedHardware {
  const simulator = createRequire(__filename)('../sim') as typeof import('../sim');
  try {
    const world = rate === undefined ? 'bench' : 'orbit';
    return new simulator.SimulatedHardware({ board, seed, faults: fault, world, rateDegPerS: rate });
  } catch (error) {
    throw new UsageError(messageOf(error), { cause: error });
  }
}

export async function resolveTarget(flags: TargetFlags): Promise<Target> {
  if (flags.sim) {
    const config = await loadSimulatedBoard(flags.board);
    const { connections, clock } = simulate(config, flags);
    return { config, rig: connections, run: (work) => clock.run(work) };
  }
  if (flags.board === undefined)
    throw new UsageError('give --board FILE, or --sim to try it with no hardware.');
  const stray = (['fault', 'seed', 'rate'] as const).find((flag) => flags[flag] !== undefined);
  if (stray) throw new UsageError(`--${stray} works only with --sim.`);
  return { config: await loadBoardFile(flags.board), rig: {}, run: (work) => work };
}

/** As `resolveTarget`, but it rejects real hardware that another command is using. */
export async function claimTarget(flags: TargetFlags): Promise<Target> {
  const target = await resolveTarget(flags);
  if (!flags.sim) await claimBuses(busNumbersOf(target.config));
  return target;
}

/** Opens the board for a look at it, and closes it afterwards. A failed critical device is shown, not fatal. */
export async function withBoard<T>(
  { config, rig, run }: Target,
  use: (board: Board) => Promise<T>,
): Promise<T> {
  const devices = Object.entries(config.devices).map(
    ([name, entry]) => [name, { ...entry, critical: false }] as const,
  );
  const board = await run(openBoard({ ...config, devices: Object.fromEntries(devices) }, rig));
  try {
    return await use(board);
  } finally {
    await run(board.close());
  }
}
