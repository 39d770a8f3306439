import type { Command } from 'commander';
import type { Span } from '../../ops/parameters';
import { addConnectionFlags, catalogOf, type ConnectionFlags, withCraft } from '../ground/connect';
import { parseRows } from '../ground/parse';
import { printReadings } from '../ground/show';
import { examples } from '../usage';

/** Defines `flatsat get`. */
export function define(command: Command): void {
  command
    .summary('Read a parameter of a running craft.')
    .description('Read a parameter of a running craft. Exits 1 if a row is invalid.')
    .argument('<name>', 'the parameter, in any letter case')
    .option('--rows <first-last>', 'one row or a range (default: all)', parseRows)
    .option('--json', 'print JSON');
  addConnectionFlags(command)
    .addHelpText(
      'after',
      examples('flatsat get platform.ADCS.adcsModeState', 'flatsat get platform.ADCS.testModeMtq --rows 0-5'),
    )
    .action((name: string, flags: ConnectionFlags & { rows?: Span; json?: boolean }) =>
      withCraft(flags, async (craft) => {
        const readings = await craft.read(name, flags.rows);
        printReadings((await catalogOf(craft)).find('parameter', name), readings, flags.json);
        if (readings.some(({ valid }) => !valid)) process.exitCode = 1;
      }),
    );
}
