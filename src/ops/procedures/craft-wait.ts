import type { Clock } from '../../../protos/clock';
import { clamp } from '../../math/vector';
import type { OpsClient } from '../parameters';

const [SHORTEST_NAP_MS, LONGEST_NAP_MS] = [10, 1000];
const STALLED_MS = 60_000;

/** Waits until the craft's uptime has grown by `seconds`. The naps suit whatever speed its time turns out to have. */
export async function waitOnCraft(
  ops: OpsClient,
  seconds: number,
  sleep: Clock['sleep'],
  signal: AbortSignal | undefined,
): Promise<void> {
  if (!(seconds >= 0 && seconds < Infinity))
    throw new RangeError(`wait: expected 0 s or more, got ${seconds}`);
  const uptime = async (): Promise<number> => Number(await ops.get('core.OBT.uptime'));
  let [last, passedS, nappedMs, stalledMs, napMs] = [await uptime(), 0, 0, 0, SHORTEST_NAP_MS];
  while (passedS < seconds) {
    await sleep(napMs, signal);
    signal?.throwIfAborted();
    const now = await uptime();
    // A reboot starts the uptime again.
    passedS += now >= last ? now - last : now;
    nappedMs += napMs;
    stalledMs = now === last ? stalledMs + napMs : 0;
    if (stalledMs > STALLED_MS) throw new Error("the craft's uptime has stopped");
    last = now;
    const remainingMs = ((seconds - passedS) * nappedMs) / (passedS + 1);
    napMs = clamp(Math.min(2 * napMs, remainingMs / 2), SHORTEST_NAP_MS, LONGEST_NAP_MS);
  }
}
