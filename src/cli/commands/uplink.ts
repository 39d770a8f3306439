import { type Command, Option } from 'commander';
import type { OpsClient } from '../../ops/parameters';
import { CHANNEL_CONTENT } from '../../ops/parameters/client';
import { addConnectionFlags, type ConnectionFlags, withCraft } from '../ground/connect';
import { parseIndex } from '../ground/parse';
import { progressReporter } from '../ground/progress';
import { printJson } from '../ground/show';
import { readUplinkFile, type UplinkFormat } from '../ground/uplink-file';
import { examples } from '../usage';

interface Flags extends ConnectionFlags {
  block: string;
  format?: UplinkFormat;
  json?: boolean;
}

/** The craft would refuse too, but only after the whole transfer, which it has to hold in memory. */
async function checkRoom(craft: OpsClient, channel: number, byteCount: number): Promise<void> {
  // Any trouble with the channel is left for the uplink to report, in its own words.
  const limit = (name: string): Promise<number> =>
    craft.get(`core.Storage.${name}`, [channel, channel]).then(
      ([value]) => Number(value),
      () => Infinity,
    );
  const [maxRows, rowLength] = await Promise.all([limit('maxRows'), limit('rowLength')]);
  if (byteCount > maxRows * rowLength)
    throw new Error(
      `${byteCount} bytes do not fit channel ${channel}: ${maxRows} rows of ${rowLength} bytes`,
    );
}

/** Defines `flatsat uplink`. */
export function define(command: Command): void {
  const formatHelp = 'how the file holds its bytes (default: by a .bin or .hex name, or else by its content)';
  command
    .summary("Replace a storage channel's content with a file.")
    .description("Replace a storage channel's content with a file, all or nothing. Run it again to resume.")
    .argument('<channel>', 'the channel, or the index in --block', parseIndex)
    .argument('<file>', 'a binary file or hex text, of 64 MiB at most')
    .addOption(new Option('--format <format>', formatHelp).choices(['binary', 'hex']))
    .option('--block <name>', 'the block parameter', CHANNEL_CONTENT)
    .option('--json', 'print JSON');
  addConnectionFlags(command)
    .addHelpText('after', examples('flatsat uplink 12 table.bin', 'flatsat uplink 12 table.txt --format hex'))
    .action(async (index: number, file: string, flags: Flags) => {
      const { block } = flags;
      const { bytes, format } = await readUplinkFile(file, flags.format);
      const rowCount = await withCraft(flags, async (craft) => {
        if (block === CHANNEL_CONTENT) await checkRoom(craft, index, bytes.length);
        await craft.uplink(index, bytes, { block, onProgress: progressReporter('Uplink') });
        return craft.query(block, index);
      });
      if (flags.json) printJson({ index, format, byteCount: bytes.length, rowCount });
      else
        console.log(
          `Stored and verified ${bytes.length} bytes, read as ${format}. Rows at index ${index}: ${rowCount}`,
        );
    });
}
