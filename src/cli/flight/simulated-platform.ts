import type { Logger } from '../../../protos/logger';
import { simulatorComponents } from '../../sim/controls';
import { Pacer } from '../../sim/pacer';
import { simulateBoard } from '../../sim/simulation';
import { OrbitWorld } from '../../sim/physics/orbit-world';
import { startSpacecraft } from '../../ops/spacecraft';
import type { FlightPlan } from './messages';
import type { Platform } from './platform';

/** Opens the board on the chip models of `simulateSpacecraft`, with their clock paced by real time. */
export async function openSimulatedPlatform(plan: FlightPlan, logger: Logger): Promise<Platform> {
  const { speed, rateDegPerS = 5, ...options } = plan.simulation ?? {};
  const { board, hardware, close } = await simulateBoard({
    ...options,
    rateDegPerS,
    board: plan.config,
    logger,
  });
  if (!(hardware.world instanceof OrbitWorld)) throw new TypeError('the simulated craft must be in orbit');
  const { startDate, orbit, placement } = hardware.world;
  const pacer = new Pacer(hardware.clock, speed);
  const stop = new AbortController();
  const pacing = pacer.run(stop.signal);
  return {
    board,
    start: ({ components = [], ...rest }) =>
      startSpacecraft({
        calendar: { read: () => startDate.getTime() + hardware.clock.now() },
        orbit: { orbit, placement },
        ...rest,
        board,
        components: [...simulatorComponents(hardware, pacer), ...components],
      }),
    close: async () => {
      stop.abort();
      await Promise.all([pacing, close()]);
    },
  };
}
