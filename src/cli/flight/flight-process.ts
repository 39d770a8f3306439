// The flight process. It drives the board, and turns everything off if it is stopped, crashes or loses its launcher.
import { messageOf } from '../../../protos/errors';
import { createDetumbleService } from '../../adcs/detumble-service';
import { openBoard } from '../../board/open-board';
import { createLogger } from '../log';
import { stopOnSignals } from '../stop-signal';
import { type FlightPlan, HEARTBEAT_MS, type ToFlight, type ToLauncher } from './messages';

function tellLauncher(message: ToLauncher): Promise<void> {
  return new Promise((resolve) => process.send?.(message, undefined, {}, () => resolve()));
}

async function fly(plan: FlightPlan, stop: AbortController): Promise<void> {
  const logger = createLogger({ json: plan.logJson });
  process.on('uncaughtException', (error) => {
    process.exitCode = 1;
    stop.abort();
    logger.error({ err: error }, `Uncaught error, so stopping: ${error.stack ?? messageOf(error)}`);
  });
  const board = await openBoard(plan.config, { logger });
  try {
    await tellLauncher({ type: 'heartbeat' });
    if (plan.config.detumble && !stop.signal.aborted) createDetumbleService(board).start();
    else logger.info({}, 'The board file has no detumble section, so the coils stay off.');
    await tellLauncher({ type: 'flying' });
    while (!stop.signal.aborted) {
      void tellLauncher({ type: 'heartbeat' });
      void board.petWatchdogs();
      await board.clock.sleep(HEARTBEAT_MS, stop.signal);
    }
  } finally {
    await board.close();
  }
}

function main(): void {
  const stop = stopOnSignals();
  let flight: Promise<void> | undefined;
  process.on('disconnect', () => stop.abort());
  stop.signal.addEventListener('abort', () => flight ?? process.exit());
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
