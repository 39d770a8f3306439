// The flight process. It drives the board, and turns everything off if it is stopped, crashes or loses its launcher.
import { createSecretKey } from 'node:crypto';
import { createRequire } from 'node:module';
import { messageOf } from '../../../protos/errors';
import type { Clock } from '../../../protos/clock';
import { systemClock } from '../../../protos/system-clock';
import { serveLink } from '../../link/server';
import { createLogger } from '../log';
import { stopOnSignals } from '../stop-signal';
import { type FlightPlan, HEARTBEAT_MS, type ToFlight, type ToLauncher } from './messages';
import { openRealPlatform } from './platform';
import type * as Simulated from './simulated-platform';

function tellLauncher(message: ToLauncher): Promise<void> {
  return new Promise((resolve) => process.send?.(message, undefined, {}, () => resolve()));
}

async function beat(clock: Clock, stop: AbortSignal, work: () => Promise<void>): Promise<void> {
  while (!stop.aborted) {
    void work();
    await clock.sleep(HEARTBEAT_MS, stop);
  }
}

async function fly(plan: FlightPlan, stop: AbortController): Promise<void> {
  const logger = createLogger({ json: plan.logJson });
  process.on('uncaughtException', (error) => {
    process.exitCode = 1;
    stop.abort();
    logger.error({ err: error }, `Uncaught error, so stopping: ${error.stack ?? messageOf(error)}`);
  });
  // The simulator is loaded only if it is wanted, to keep a real flight small.
  const openPlatform = plan.simulation
    ? (createRequire(__filename)('./simulated-platform') as typeof Simulated).openSimulatedPlatform
    : openRealPlatform;
  const platform = await openPlatform(plan, logger);
  try {
    const { board } = platform;
    const { dataDir } = plan;
    const { host, port, keyText } = plan.link;
    const beating = beat(systemClock, stop.signal, () => tellLauncher({ type: 'heartbeat' }));
    void beat(board.clock, stop.signal, () => board.petWatchdogs());
    const craft = await platform.start({ dataDir });
    try {
      const key = keyText === undefined ? undefined : createSecretKey(keyText, 'ascii');
      const link = await serveLink(craft.ops, { host, port, key, dataDir, beacon: craft.beacon, logger });
      await tellLauncher({ type: 'flying' });
      await beating;
      await link.close();
    } finally {
      await craft.close();
    }
  } finally {
    await platform.close();
  }
}

function main(): void {
  const stop = stopOnSignals();
  let flight: Promise<void> | undefined;
  process.on('disconnect', () => stop.abort());
  stop.signal.addEventListener('abort', () => {
    if (!flight) process.exit();
  });
  process.on('message', (message: ToFlight) => {
    if (message.type === 'stop') stop.abort();
    else {
      flight = fly(message.plan, stop)
        .catch(async (error: unknown) => {
          process.exitCode = 1;
          await tellLauncher({ type: 'refused', reason: messageOf(error) });
        })
        .finally(() => process.exit());
    }
  });
}

main();
