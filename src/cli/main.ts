import { readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { Command, CommanderError } from 'commander';
import { errorField, messageOf } from '../../protos/errors';
import { packageVersion } from '../package-info';
import { cannotWrite } from '../write-user-file';
import { UsageError } from './usage';

/** What each file in `commands/` exports. The file's name is the command's. */
interface CommandModule {
  define: (command: Command) => void;
}

const COMMANDS_FOLDER = join(__dirname, 'commands');

function createProgram(requested: string | undefined): Command {
  const program = new Command('flatsat')
    .description('Drive, simulate and operate a CubeSat flatsat.')
    .version(packageVersion())
    .showHelpAfterError('(add --help for usage and an example)')
    .addHelpText('after', '\nExample:\n  flatsat sim --rate 30')
    .exitOverride();
  const names = readdirSync(COMMANDS_FOLDER).flatMap((file) => /^([\w-]+)\.js$/.exec(file)?.[1] ?? []);
  // Loading only the requested command keeps start-up quick and the launcher small.
  const wanted = requested !== undefined && names.includes(requested) ? [requested] : names;
  const load = createRequire(__filename);
  for (const name of wanted)
    (load(join(COMMANDS_FOLDER, name)) as CommandModule).define(program.command(name));
  return program;
}

/** Runs the command line. Exit codes: 0 done, 1 failed, 2 wrong usage. */
export async function main(argv: string[]): Promise<void> {
  // A reader such as `head` may leave early. Exiting here instead would skip safing the actuators.
  for (const stream of [process.stdout, process.stderr]) {
    stream.on('error', (error) => {
      if (errorField(error, 'code') !== 'EPIPE') process.exitCode = 1;
    });
  }
  process.stdout.once('error', (error) => {
    if (errorField(error, 'code') !== 'EPIPE')
      console.error(`flatsat: ${cannotWrite('standard output', error).message}`);
  });
  try {
    await createProgram(argv[2]).parseAsync(argv);
  } catch (error) {
    if (error instanceof CommanderError) {
      process.exitCode = error.exitCode === 0 ? 0 : 2;
      return;
    }
    console.error(process.env.FLATSAT_DEBUG ? error : `flatsat: ${messageOf(error)}`);
    process.exitCode = error instanceof UsageError ? 2 : 1;
  }
}
