import { existsSync } from 'node:fs';
import { parse } from 'node:path';
import { type Command, InvalidArgumentError } from 'commander';
import { messageOf } from '../../../protos/errors';
import { decodeImage, encodeImage, MAX_IMAGE_BYTES } from '../../ops/boot/image-file';
import {
  FAILSAFE,
  IMAGE_CONTENT,
  IMAGE_NAMES,
  imageName,
  imageRow,
  OBC,
  PRIMARIES,
} from '../../ops/boot/names';
import type { OpsClient } from '../../ops/parameters';
import { readUserFile } from '../../text-file';
import { writeUserFile } from '../../write-user-file';
import { bootCommand } from '../flight/boot-command';
import { buildImage } from '../flight/image/build';
import { addConnectionFlags, type ConnectionFlags, withCraft } from '../ground/connect';
import { progressReporter } from '../ground/progress';
import { printJson } from '../ground/show';
import { formatTable, printable } from '../table';
import { examples, UsageError } from '../usage';

interface GroundFlags extends ConnectionFlags {
  json?: boolean;
}

const hex = (crc: number): string => crc.toString(16).toUpperCase().padStart(8, '0');

function parseSlot(text: string): number {
  const row = imageRow(text);
  if (row === undefined || row === FAILSAFE) throw new InvalidArgumentError('Expected primary1 or primary2.');
  return row;
}

async function build(
  program: string,
  flags: { output?: string; include?: string[]; json?: boolean },
): Promise<void> {
  const { output = `${parse(program).name}.image` } = flags;
  if (existsSync(output) && !output.endsWith('.image'))
    throw new UsageError(`${output} exists, and only a file named .image is replaced.`);
  const bytes = encodeImage(await buildImage(program, flags.include, output));
  const { version, crc, files } = decodeImage(bytes);
  await writeUserFile(output, bytes);
  const names = [...files.keys()];
  if (flags.json) printJson({ output, version, crc, byteCount: bytes.length, files: names });
  else
    console.log(
      printable(
        `Wrote ${output}: version ${version}, CRC ${hex(crc)}, ${bytes.length} bytes, from ${names.join(', ')}`,
      ),
    );
}

/** The primary that is not running. Under failsafe that is either, and a valid one is not replaced on a guess. */
async function freeSlot(craft: OpsClient): Promise<number> {
  const [current, valid] = [
    await craft.get(`${OBC}.currBootImage`),
    await craft.get(`${OBC}.imageValid`, [0, 2]),
  ];
  const row = PRIMARIES.find((each) => (current === FAILSAFE ? valid[each] === 0 : each !== current));
  if (row !== undefined) return row;
  throw new UsageError('failsafe is running and both primaries are valid: say which to replace with --slot.');
}

async function upload(file: string, flags: GroundFlags & { slot?: number }): Promise<void> {
  const bytes = await readUserFile(file, MAX_IMAGE_BYTES);
  let image: ReturnType<typeof decodeImage>;
  try {
    image = decodeImage(bytes);
  } catch (error) {
    throw new Error(`${file} is not a valid image: ${messageOf(error)}`, { cause: error });
  }
  const row = await withCraft(flags, async (craft) => {
    const slot = flags.slot ?? (await freeSlot(craft));
    await craft.uplink(slot, bytes, { block: IMAGE_CONTENT, onProgress: progressReporter('Upload') });
    return slot;
  });
  const { version, crc } = image;
  if (flags.json) printJson({ slot: imageName(row), version, crc });
  else
    console.log(
      `Stored version ${version}, CRC ${hex(crc)}, as ${imageName(row)}. Boot it with:\n  ${bootCommand(row, flags)}`,
    );
}

async function list(flags: GroundFlags): Promise<void> {
  const images = await withCraft(flags, async (craft) => {
    const rowsOf = async (name: string): Promise<(number | null)[]> =>
      (await craft.read(`${OBC}.${name}`)).map((row) => (row.valid ? Number(row.raw) : null));
    const [valid, stable, priority, version, crc, current, next] = await Promise.all(
      [
        'imageValid',
        'imageIsStable',
        'imagePriority',
        'imageVersion',
        'imageCrc',
        'currBootImage',
        'nextBootImage',
      ].map(rowsOf),
    );
    return IMAGE_NAMES.map((name, row) => ({
      name,
      valid: valid?.[row] === 1,
      stable: stable?.[row] === 1,
      priority: priority?.[row] ?? null,
      version: version?.[row] ?? null,
      crc: row === FAILSAFE ? null : (crc?.[row] ?? null),
      running: current?.[0] === row,
      next: next?.[0] === row,
    }));
  });
  const cells = images.map(({ name, valid, stable, priority, version, crc, running, next }) => [
    name,
    ...[valid, stable].map((flag) => (flag ? 'yes' : 'no')),
    ...[priority, version, crc === null ? null : hex(crc)].map((value) => String(value ?? '-')),
    [running && 'running', next && 'boots next'].filter(Boolean).join(', '),
  ]);
  if (flags.json) printJson(images);
  else console.log(formatTable([['image', 'valid', 'stable', 'priority', 'version', 'CRC', ''], ...cells]));
}

/** Defines `flatsat image`. */
export function define(command: Command): void {
  const lines = [
    'flatsat image build flight.mjs',
    'flatsat image upload flight.image',
    'flatsat image list',
  ] as const;
  command
    .summary('Build a boot image from your flight program, and upload it.')
    .description(
      'Build a boot image from your flight program, and upload it. Procedure EIR-OPS-024 boots it.',
    )
    .addHelpText('after', examples(...lines));
  command
    .command('build')
    .description('Pack a program and its own modules, and load it once to check it.')
    .argument('<program>', 'a JavaScript file that exports `version` and `components`')
    .option('--output <file>', "where to write the image (default: the program's name, with .image)")
    .option('--include <path...>', 'data files or folders that the program reads')
    .option('--json', 'print JSON')
    .addHelpText('after', examples(lines[0], `${lines[0]} --include gains.csv`))
    .action(build);
  addConnectionFlags(command.command('upload'))
    .description('Store an image in a slot that is not running. Run it again to resume.')
    .argument('<image>', `a file from \`flatsat image build\`, of ${MAX_IMAGE_BYTES / 2 ** 20} MiB at most`)
    .option('--slot <slot>', 'primary1 or primary2 (default: the one that is not running)', parseSlot)
    .option('--json', 'print JSON')
    .addHelpText('after', examples(lines[1]))
    .action(upload);
  addConnectionFlags(command.command('list'))
    .description("Show a running craft's three images.")
    .option('--json', 'print JSON')
    .addHelpText('after', examples(lines[2]))
    .action(list);
}
