// The flight process. It drives the board, and turns everything off if it is stopped, crashes or loses its launcher.
import { messageOf } from '../../../protos/errors';
import { createLogger } from '../log';
import { stopOnSignals } from '../stop-signal';
import { fly } from './flight';
import type { BootPlan, Ending, FlightPlan, ToFlight, ToLauncher } from './messages';

function tellLauncher(message: ToLauncher): Promise<void> {
  return new Promise((resolve) => process.send?.(message, undefined, {}, () => resolve()));
}

async function flyToTheEnd(plan: FlightPlan, boot: BootPlan, stop: AbortController): Promise<void> {
  const logger = createLogger({ json: plan.logJson });
  let ending: Ending = 'signal';
  const end = (why: Ending): void => {
    ending = why;
    stop.abort();
  };
  stop.signal.addEventListener('abort', () => void tellLauncher({ type: 'ending', ending }));
  process.on('uncaughtException', (error: unknown) => {
    process.exitCode = 1;
    end('error');
    const trace = error instanceof Error ? error.stack : undefined;
    logger.error({ err: error }, `Uncaught error, so stopping: ${trace ?? messageOf(error)}`);
  });
  try {
    await fly(plan, boot, { logger, stop: stop.signal, tellLauncher, reset: () => end('reset') });
  } catch (error) {
    process.exitCode = 1;
    if (!stop.signal.aborted) await tellLauncher({ type: 'refused', reason: messageOf(error) });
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
    else flight = flyToTheEnd(message.plan, message.boot, stop).finally(() => process.exit());
  });
}

main();
