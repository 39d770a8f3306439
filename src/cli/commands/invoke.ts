import type { Command } from 'commander';
import { addConnectionFlags, catalogOf, type ConnectionFlags, withCraft } from '../ground/connect';
import { allowNegativeValues, parseValue, VALUE_HELP } from '../ground/parse';
import { printable } from '../table';
import { examples, UsageError } from '../usage';

/** Defines `flatsat invoke`. */
export function define(command: Command): void {
  allowNegativeValues(command)
    .description('Invoke an action of a running craft.')
    .argument('<name>', 'the action, in any letter case')
    .argument('[argument]', 'its argument, if it takes one');
  addConnectionFlags(command)
    .addHelpText('after', VALUE_HELP)
    .addHelpText(
      'after',
      examples('flatsat invoke core.Storage.wipe 12', 'flatsat invoke platform.obc.OBC.reset'),
    )
    .action((name: string, word: string | undefined, flags: ConnectionFlags) =>
      withCraft(flags, async (craft) => {
        const info = (await catalogOf(craft)).find('action', name);
        if ((word === undefined) !== (info.argument === undefined))
          throw new UsageError(`${info.name} ${info.argument ? 'needs an' : 'takes no'} argument`);
        await craft.invoke(name, info.argument && parseValue(info.argument, word ?? ''));
        console.error(
          printable(`${info.name}: ${info.acknowledged ? 'done' : 'sent; it is never acknowledged'}`),
        );
      }),
    );
}
