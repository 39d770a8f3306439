import type { Command } from 'commander';
import type { Span } from '../../ops/parameters';
import { checkRows, numbersIn } from '../../ops/parameters/checks';
import { addConnectionFlags, catalogOf, type ConnectionFlags, withCraft } from '../ground/connect';
import { allowNegativeValues, parseRows, parseValues, VALUE_HELP } from '../ground/parse';
import { printReadings } from '../ground/show';
import { examples } from '../usage';

/** Defines `flatsat set`. */
export function define(command: Command): void {
  allowNegativeValues(command)
    .description('Set a parameter of a running craft, and print it as read back.')
    .argument('<name>', 'the parameter, in any letter case')
    .argument('<values...>', 'one value for each row, or one for all of --rows')
    .option('--rows <first-last>', 'one row or a range (default: all)', parseRows)
    .option('--json', 'print JSON');
  addConnectionFlags(command)
    .addHelpText('after', VALUE_HELP)
    .addHelpText(
      'after',
      examples(
        'flatsat set platform.ADCS.adcsModeState 5550AAA8',
        'flatsat set platform.ADCS.testModeMtq -50 --rows 3',
        'flatsat set platform.ADCS.testModeMtq 0,0,0,0,0,0',
      ),
    )
    .action((name: string, words: string[], flags: ConnectionFlags & { rows?: Span; json?: boolean }) =>
      withCraft(flags, async (craft) => {
        const info = (await catalogOf(craft)).find('parameter', name);
        const { rows } = flags;
        let values = parseValues(info, words);
        if (rows && values.length === 1)
          values = numbersIn(checkRows(info.name, info.rows, rows)).flatMap(() => values);
        await craft.set(name, values, rows);
        printReadings(info, await craft.read(name, rows), flags.json);
      }),
    );
}
