import { join } from 'node:path';
import type { Logger } from '../../../protos/logger';
import { systemClock } from '../../../protos/system-clock';
import { safeBoard } from '../../board/open-board';
import { transportOf } from '../../link/tcp';
import { imageName } from '../../ops/boot/names';
import { pardon, prepareBoot } from './boot-loader';
import type { FlightPlan } from './messages';
import { type FlightEnd, watchFlight } from './watch-flight';

const FLIGHT_SCRIPT = join(__dirname, 'flight-process.js');
const FIRST_RESTART_MS = 1000;
const LONGEST_RESTART_MS = 30_000;
/** A flight that lasts this long is not part of a crash loop. */
const STEADY_MS = 60_000;

async function safe({ config, simulation }: FlightPlan, logger: Logger): Promise<boolean> {
  // Simulated chips end with the flight process, and this machine's own must not be touched.
  if (simulation) return true;
  const unconfirmed = (await safeBoard(config)).filter(({ problem }) => problem !== null);
  for (const { device, problem } of unconfirmed) {
    logger.error({ device }, `${device} did not confirm that it is off: ${String(problem)}`);
  }
  return unconfirmed.length === 0;
}

/** Whether it was the port, the board or the data folder that would not start, and not the image. */
const isTurnedAway = (end: FlightEnd): boolean => end.refusal !== undefined && !end.hasLoadedProgram;

/**
 * The boot loader. It keeps a flight process running until `stop`. A coil driver holds its level when its host dies,
 * so the board is safed before the first flight and after every one. Rejects if the first is turned away.
 */
export async function launch(plan: FlightPlan, logger: Logger, stop: AbortSignal): Promise<void> {
  const { host, port } = plan.link;
  const isStopping = (): boolean => stop.aborted;
  let isSafe = await safe(plan, logger);
  let hasFlown = false;
  let restartMs = FIRST_RESTART_MS;
  while (!isStopping()) {
    const startedAtMs = systemClock.now();
    const boot = await prepareBoot(plan, logger);
    const image = imageName(boot.current);
    const announce = (pid: number): void =>
      logger.info(
        { flightPid: pid, image, host, port },
        `Flying ${image} on ${String(plan.config.name)} in process ${pid}, listening on ` +
          `${transportOf(plan.link).name}. Ctrl-C stops it.`,
      );
    const end = await watchFlight(FLIGHT_SCRIPT, { plan, boot }, stop, announce);
    isSafe = await safe(plan, logger);
    hasFlown ||= end.hasFlown;
    if (isStopping() || isTurnedAway(end) || (end.hasFlown && end.ending === 'signal'))
      await pardon(plan, boot.current, logger);
    if (isTurnedAway(end) && !hasFlown) throw new Error(end.refusal);
    if (isStopping()) break;

    if (end.ending === 'reset') {
      logger.info({}, 'Reset by command.');
      continue;
    }
    if (systemClock.now() - startedAtMs >= STEADY_MS) restartMs = FIRST_RESTART_MS;
    const cause = end.refusal === undefined ? end.cause : `could not start: ${end.refusal}`;
    logger.error({ image }, `The flight process of ${image} ${cause}. Restarting in ${restartMs / 1000} s.`);
    await systemClock.sleep(restartMs, stop);
    restartMs = Math.min(2 * restartMs, LONGEST_RESTART_MS);
  }
  logger.info({}, isSafe ? 'Stopped, with every actuator off.' : 'Stopped.');
}
