import { type Command, Option } from 'commander';
import { downlinkLog } from '../../ops/loggers/logged-rows';
import type { Span } from '../../ops/parameters';
import { CHANNEL_CONTENT } from '../../ops/parameters/client';
import { formatRaw } from '../../ops/parameters/values';
import { checkWritable, writeUserFile } from '../../write-user-file';
import { addConnectionFlags, type ConnectionFlags, withCraft } from '../ground/connect';
import { parseIndex, parseRows } from '../ground/parse';
import { progressReporter } from '../ground/progress';
import { examples } from '../usage';

interface Flags extends ConnectionFlags {
  block: string;
  rows?: Span;
  output?: string;
  hex?: boolean;
  json?: boolean;
  csv?: boolean;
}

function contentOf(bytes: Uint8Array, index: number, { hex, json, output }: Flags): string | Uint8Array {
  const digits = (): string => formatRaw({ type: 'bytes' }, bytes);
  if (json) return `${JSON.stringify({ index, byteCount: bytes.length, hex: digits() })}\n`;
  // Raw bytes would garble a terminal.
  return (hex ?? (output === undefined && process.stdout.isTTY))
    ? digits().replace(/.{1,64}/g, '$&\n')
    : bytes;
}

/** Defines `flatsat downlink`. */
export function define(command: Command): void {
  command
    .description('Fetch the rows of a storage channel, verified. Row 0 is the oldest.')
    .argument('<channel>', 'the channel, or the index in --block', parseIndex)
    .option('--rows <first-last>', 'one row or a range (default: all)', parseRows)
    .option('-o, --output <file>', 'write to this file instead of standard output')
    .option('--hex', 'write hex text, as a terminal always gets')
    .addOption(new Option('--json', 'write JSON, with the bytes in hex').conflicts('hex'))
    .addOption(
      new Option('--csv', "decode a logger's rows to CSV, with units").conflicts(['hex', 'json', 'block']),
    )
    .option('--block <name>', 'the block parameter', CHANNEL_CONTENT);
  addConnectionFlags(command)
    .addHelpText(
      'after',
      examples(
        'flatsat downlink 12 --output rows.bin',
        'flatsat downlink 78 --rows 0-9 --hex',
        'flatsat downlink 71 --csv --output housekeeping.csv',
      ),
    )
    .action(async (index: number, flags: Flags) => {
      const { block, rows, output } = flags;
      if (output !== undefined) await checkWritable(output);
      const onProgress = progressReporter('Downlink');
      const content = await withCraft<Iterable<string | Uint8Array>>(flags, async (craft) =>
        flags.csv
          ? (await downlinkLog(craft, index, rows, { onProgress })).csv()
          : [contentOf(await craft.downlink(index, rows, { block, onProgress }), index, flags)],
      );
      if (output === undefined) for (const piece of content) process.stdout.write(piece);
      else await writeUserFile(output, content);
    });
}
