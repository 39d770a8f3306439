import { createSecretKey } from 'node:crypto';
import { createRequire } from 'node:module';
import type { Clock } from '../../../protos/clock';
import type { Logger } from '../../../protos/logger';
import { systemClock } from '../../../protos/system-clock';
import { serveLink } from '../../link/server';
import { bootPath, BootStore } from '../../ops/boot/boot-store';
import { bootComponent } from '../../ops/boot/component';
import { FAILSAFE } from '../../ops/boot/names';
import type { Spacecraft, SpacecraftComponent } from '../../ops/spacecraft';
import { diskFolder } from '../../ops/storage';
import { holdPort } from './claims';
import { programComponent } from './image/program';
import { type BootPlan, type FlightPlan, HEARTBEAT_MS, type ToLauncher } from './messages';
import { openRealPlatform, type Platform } from './platform';
import type * as Simulated from './simulated-platform';

/** What a flight has of its process. */
export interface FlightContext {
  logger: Logger;
  stop: AbortSignal;
  tellLauncher: (message: ToLauncher) => Promise<void>;
  /** Ends the flight, and has the launcher boot again at once. */
  reset: () => void;
}

/** After a stop, the board is closed this soon whatever else is unfinished, so that all is off within 2 s. */
const BOARD_CLOSE_LIMIT_MS = 1000;
/** Storage has until then. It is just short of the launcher's patience. */
const EXIT_LIMIT_MS = 2800;

async function beat(clock: Clock, stop: AbortSignal, work: () => Promise<void>): Promise<void> {
  while (!stop.aborted) {
    void work();
    await clock.sleep(HEARTBEAT_MS, stop);
  }
}

function openPlatform(plan: FlightPlan, logger: Logger): Promise<Platform> {
  if (!plan.simulation) return openRealPlatform(plan, logger);
  // Loaded only if it is wanted, to keep a real flight small.
  const simulated = createRequire(__filename)('./simulated-platform') as typeof Simulated;
  return simulated.openSimulatedPlatform(plan, logger);
}

async function startImage(
  platform: Platform,
  dataDir: string,
  { current, fallBack, program }: BootPlan,
  { stop, tellLauncher, reset }: FlightContext,
): Promise<Spacecraft> {
  const store = await BootStore.open(diskFolder(bootPath(dataDir)));
  const announce: SpacecraftComponent = () => tellLauncher({ type: 'loading-program' });
  return platform.start({
    dataDir,
    image: current === FAILSAFE ? 'failsafe' : 'primary',
    boot: bootComponent({ store, current, fallBack, reset }),
    components: program === undefined ? [] : [announce, programComponent(program, stop)],
  });
}

/**
 * Flies one image until `stop`. The port, the board and storage are all taken before the user's program is loaded,
 * so that the launcher can tell whose fault a failure is.
 */
export async function fly(plan: FlightPlan, boot: BootPlan, context: FlightContext): Promise<void> {
  const { logger, stop, tellLauncher } = context;
  const { dataDir } = plan;
  const { host, port, keyText } = plan.link;
  const key = keyText === undefined ? undefined : createSecretKey(keyText, 'ascii');
  const heldPort = await holdPort(host, port);
  const platform = await openPlatform(plan, logger);
  const { board } = platform;
  const beating = beat(systemClock, stop, () => tellLauncher({ type: 'heartbeat' }));
  // By the board's clock, which a simulated watchdog follows too.
  void beat(board.clock, stop, () => board.petWatchdogs());
  const flyImage = async (): Promise<void> => {
    const craft = await startImage(platform, dataDir, boot, context);
    try {
      await heldPort.close();
      const link = await serveLink(craft.ops, { host, port, key, dataDir, beacon: craft.beacon, logger });
      await tellLauncher({ type: 'flying' });
      await beating;
      await link.close();
    } finally {
      await craft.close();
    }
  };
  // A user's component may never finish closing, and the launcher may no longer be there to end it.
  const flown = flyImage();
  const overdue = (ms: number): Promise<void> => beating.then(() => systemClock.sleep(ms));
  const [boardIsDue, exitIsDue] = [overdue(BOARD_CLOSE_LIMIT_MS), overdue(EXIT_LIMIT_MS)];
  try {
    await Promise.race([flown, boardIsDue]);
  } finally {
    await platform.close();
  }
  const giveUp = (): void => logger.warn({}, 'A component did not finish closing, so it was cut short.');
  await Promise.race([flown, exitIsDue.then(giveUp)]);
}
