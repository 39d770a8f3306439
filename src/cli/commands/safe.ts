import type { Command } from 'commander';
import { safeBoard } from '../../board/open-board';
import { busNumbersOf, tryToClaimBuses } from '../bus-claims';
import { stopOnSignals } from '../stop-signal';
import { formatTable } from '../table';
import { addTargetFlags, resolveTarget, type TargetFlags } from '../target';
import { examples } from '../usage';

export function define(command: Command): void {
  addTargetFlags(command)
    .summary('De-energise every actuator.')
    .description('Turn every coil and burn wire off, and read that back. Exits 1 if any did not confirm.')
    .option('--json', 'print JSON')
    .addHelpText('after', examples('flatsat safe --board board.yaml'))
    .action(async (flags: TargetFlags & { json?: boolean }) => {
      const { config, rig, run } = await resolveTarget(flags);
      // It takes a moment, and a second Ctrl-C must not cut it short.
      stopOnSignals();
      const actuators = await run(safeBoard(config, rig));
      const isSafe = actuators.every(({ problem }) => problem === null);
      const rows = actuators.map(({ device, problem }) => [
        device,
        problem ? `NOT CONFIRMED: ${problem}` : 'off',
      ]);
      if (flags.json) console.log(JSON.stringify({ safe: isSafe, actuators }));
      else console.log(formatTable(rows) || 'The board has no actuators.');
      // Asked only now, so that nothing can delay or prevent the safing.
      const conflict = flags.sim ? undefined : await tryToClaimBuses(busNumbersOf(config));
      if (conflict !== undefined) {
        console.error(
          `Warning: ${conflict}, which may turn them on again. Stop it, or for a running craft use: ` +
            'flatsat invoke platform.Actuators.safe',
        );
      }
      if (!isSafe) throw new Error('not every actuator confirmed that it is off. If one has power, cut it.');
    });
}
