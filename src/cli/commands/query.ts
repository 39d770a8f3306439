import type { Command } from 'commander';
import { addConnectionFlags, type ConnectionFlags, withCraft } from '../ground/connect';
import { parseIndex } from '../ground/parse';
import { printJson } from '../ground/show';
import { examples } from '../usage';

/** Defines `flatsat query`. */
export function define(command: Command): void {
  command
    .description('Count the rows in a storage channel of a running craft.')
    .argument('<name>', 'the block parameter, in any letter case')
    .argument('<index>', 'the index in the block, such as a channel', parseIndex)
    .option('--json', 'print JSON');
  addConnectionFlags(command)
    .addHelpText('after', examples('flatsat query core.Storage.channelContent 12'))
    .action(async (name: string, index: number, flags: ConnectionFlags & { json?: boolean }) => {
      const rowCount = await withCraft(flags, (craft) => craft.query(name, index));
      printJson(flags.json ? { index, rowCount } : rowCount);
    });
}
