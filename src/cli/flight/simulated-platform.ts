import type { Logger } from '../../../protos/logger';
import { openBoard } from '../../board/open-board';
import { craftHardware, startOnHardware } from '../../sim/computer';
import { simulatorComponents } from '../../sim/controls';
import { Pacer } from '../../sim/pacer';
import type { FlightPlan } from './messages';
import type { Platform } from './platform';

/** Opens the board on the chip models of `simulateSpacecraft`, with their clock paced by real time. */
export async function openSimulatedPlatform(plan: FlightPlan, logger: Logger): Promise<Platform> {
  const { speed, ...options } = plan.simulation ?? {};
  const hardware = craftHardware({ ...options, board: plan.config });
  const { clock, connections } = hardware;
  const board = await clock.run(openBoard(plan.config, { ...connections, logger }));
  const pacer = new Pacer(clock, speed);
  const stop = new AbortController();
  const pacing = pacer.run(stop.signal);
  return {
    board,
    start: async ({ components = [], ...rest }) => {
      const all = [...simulatorComponents(hardware, pacer), ...components];
      const craft = await startOnHardware(hardware, { ...rest, board, components: all });
      // At a low speed, a paced close would outlast the launcher's patience.
      return { ...craft, close: () => clock.run(craft.close()) };
    },
    close: async () => {
      stop.abort();
      await Promise.all([pacing, clock.run(board.close())]);
    },
  };
}
