import { type Command, Option } from 'commander';
import { toXtce } from '../../link/xtce/document';
import { nearestName } from '../../nearest-name';
import type { Dictionary } from '../../ops/parameters';
import { addConnectionFlags, type ConnectionFlags, withCraft } from '../ground/connect';
import { factsOf, printJson } from '../ground/show';
import { stockDescription } from '../ground/stock-dictionary';
import { printable } from '../table';
import { examples, UsageError } from '../usage';

interface Flags extends ConnectionFlags {
  json?: boolean;
  xtce?: boolean;
}

function matching(dictionary: Dictionary, search: string): Dictionary {
  const found = dictionary.filter(({ name }) => name.toLowerCase().includes(search.toLowerCase()));
  if (found.length > 0) return found;
  const nearest = nearestName(
    search,
    dictionary.flatMap(({ name }) => [name, ...name.split('.')]),
  );
  throw new Error(`no name contains ${search}${nearest === undefined ? '' : `; did you mean ${nearest}?`}`);
}

/** Defines `flatsat dictionary`. */
export function define(command: Command): void {
  command
    .summary('List every parameter, action and event.')
    .description(
      'List every parameter, action and event: of the stock flight program, or with --host or --port of a running craft.',
    )
    .argument('[search]', 'list only the names that contain this')
    .option('--json', 'print JSON')
    .addOption(new Option('--xtce', 'print XTCE 1.2, for a ground system').conflicts('json'));
  addConnectionFlags(command)
    .addHelpText(
      'after',
      examples('flatsat dictionary TimeAction', 'flatsat dictionary --xtce > flatsat.xml'),
    )
    .action(async (search: string | undefined, flags: Flags) => {
      if (flags.xtce && search !== undefined)
        throw new UsageError('--xtce describes everything, so it takes no search');
      const isLive = flags.host !== undefined || flags.port !== undefined;
      const description = await (isLive ? withCraft(flags, (craft) => craft.describe()) : stockDescription());
      if (flags.xtce) {
        process.stdout.write(toXtce(description));
        return;
      }
      const entries =
        search === undefined ? description.dictionary : matching(description.dictionary, search);
      if (flags.json) printJson(entries);
      else {
        for (const entry of entries.toSorted((a, b) => a.name.localeCompare(b.name, 'en')))
          console.log([entry.name, entry.description, factsOf(entry).join('; ')].map(printable).join('\n  '));
      }
    });
}
