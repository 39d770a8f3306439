import type { Clock } from '../../protos/clock';
import { systemClock } from '../../protos/system-clock';

/**
 * `clock.sleep`, for a timer that runs beside other work. The simplest test clock jumps ahead and resolves at once.
 * On that, a deadline would beat every reply and a retry loop would starve the event loop, so real time paces them.
 */
export function backgroundSleep(clock: Clock, ms: number, signal: AbortSignal): Promise<void> {
  const dueMs = clock.now() + ms;
  const slept = clock.sleep(ms, signal);
  const hasJumped = Math.abs(clock.now() - dueMs) < 1e-6;
  return hasJumped ? slept.then(() => systemClock.sleep(ms, signal)) : slept;
}
