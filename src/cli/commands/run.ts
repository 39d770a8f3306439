import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import type { Command } from 'commander';
import { loadKey } from '../../link/key';
import { DEFAULT_HOST, DEFAULT_PORT } from '../../link/tcp';
import { SPEED_RANGE } from '../../sim/pacer';
import { choosePort, claimDataFolder } from '../flight/claims';
import type * as Console from '../flight/console';
import { launch } from '../flight/launcher';
import type { FlightPlan } from '../flight/messages';
import { createLogger } from '../log';
import { stopOnSignals } from '../stop-signal';
import { claimTarget, type TargetFlags } from '../target';
import { examples, numberBetween, UsageError } from '../usage';

interface Flags extends TargetFlags, Console.ConsoleFlags {
  speed?: number;
  data: string;
  host: string;
  port?: number;
  keyFile?: string;
  json?: boolean;
}

function checkFlags(flags: Flags): void {
  if (flags.speed !== undefined && !flags.sim) throw new UsageError('--speed works only with --sim.');
  if (flags.console === undefined && (flags.consoleHost ?? flags.consoleTokenFile) !== undefined)
    throw new UsageError('--console-host and --console-token-file work only with --console.');
  if (flags.host === '') throw new UsageError('--host needs a name or an address.');
  if (flags.data === '') throw new UsageError('--data needs a folder.');
}

async function run(flags: Flags): Promise<void> {
  checkFlags(flags);
  const { sim, speed, fault: faults, seed, rate: rateDegPerS, host, json = false } = flags;
  const stop = stopOnSignals().signal;
  const logger = createLogger({ json });
  const { config } = await claimTarget({ ...flags, board: flags.board ?? (sim ? '2u-full' : undefined) });
  const key = await loadKey(flags.keyFile);
  const dataDir = resolve(flags.data);
  const release = await claimDataFolder(dataDir);
  const port = await choosePort({ host, port: flags.port, hasKey: key !== undefined }, logger);
  const plan: FlightPlan = {
    config,
    simulation: sim ? { speed, faults, seed, rateDegPerS } : undefined,
    dataDir,
    link: { host, port, keyText: key?.export().toString('ascii'), keyFile: flags.keyFile },
    logJson: json,
  };
  const loadConsole = (): typeof Console => createRequire(__filename)('../flight/console') as typeof Console;
  const page =
    flags.console === undefined
      ? undefined
      : await loadConsole().startConsole(flags, { host, port, key }, logger);
  try {
    await launch(plan, logger, stop);
  } finally {
    await page?.close();
    await release();
  }
}

/** Defines `flatsat run`. */
export function define(command: Command): void {
  const port = numberBetween(0, 65_535, { whole: true });
  command
    .summary('Fly a board or the simulator, and serve it to the ground.')
    .description(
      'Fly the on-board functions until stopped, and serve them over the link. A launcher and a flight process ' +
        'watch each other, so that the coils go off whichever of them dies.',
    )
    .option('--board <file>', 'the board file, YAML or JSON')
    .option('--sim', 'use simulated chips in orbit; without --board, the stock 2u-full')
    .option(
      '--speed <factor>',
      'with --sim: simulated seconds for each real one (default: 1)',
      numberBetween(...SPEED_RANGE),
    )
    .option('--fault <fault...>', 'with --sim: inject a fault, such as imu:absent or imu:unplug@5s+10s')
    .option(
      '--seed <n>',
      'with --sim: the random seed (default: 1)',
      numberBetween(0, 2 ** 32, { whole: true }),
    )
    .option('--rate <deg/s>', 'with --sim: the first rate (default: 5)', numberBetween(0, 2000))
    .option('--data <dir>', 'the folder for channels, counters and boot images', './flatsat-data')
    .option('--host <host>', "the link's address; any but loopback needs a key", DEFAULT_HOST)
    .option('--port <port>', `the link's TCP port, or 0 for any free one (default: ${DEFAULT_PORT})`, port)
    .option('--key-file <file>', "the link's key (default: the FLATSAT_KEY variable)")
    .option('--console <port>', 'serve the bench console on this port, or on any free one for 0', port)
    .option('--console-host <host>', "the console's address; any but loopback needs a token")
    .option('--console-token-file <file>', "the console's token")
    .option('--json', 'log JSON lines')
    .addHelpText(
      'after',
      examples('flatsat run --sim --speed 10', 'flatsat run --board board.yaml --console 8080'),
    )
    .action(run);
}
