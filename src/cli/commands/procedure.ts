import { createRequire } from 'node:module';
import { type Command, InvalidArgumentError } from 'commander';
import {
  findProcedure,
  type OpsClient,
  type ProcedureReport,
  PROCEDURES,
  runProcedure,
  type RunProcedureOptions,
  type StepReport,
} from '../../ops';
import { resolveOptions } from '../../ops/procedures/runner';
import type * as Simulator from '../../sim/spacecraft';
import { addConnectionFlags, type ConnectionFlags, withCraft } from '../ground/connect';
import { printJson } from '../ground/show';
import { guarded } from '../procedure/guard';
import { loadProcedureFile, type ProcedureFile } from '../procedure/load';
import { stopOnSignals } from '../stop-signal';
import { printable } from '../table';
import { loadSimulatedBoard } from '../target';
import { examples, numberBetween, UsageError } from '../usage';

interface Flags extends ConnectionFlags {
  sim?: boolean;
  board?: string;
  fault?: string[];
  seed?: number;
  rate?: number;
  data?: string;
  option?: Record<string, string>;
  json?: boolean;
}

type RunOn = (ops: OpsClient, sleep?: RunProcedureOptions['sleep']) => Promise<ProcedureReport>;

/** Long enough for the last message to be printed. */
const LINGER_MS = 200;
const SIM_FLAGS = ['board', 'fault', 'seed', 'rate', 'data'] as const;
const LINK_FLAGS = ['host', 'port', 'keyFile', 'timeout'] as const;

function collectOption(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [, name, value] = /^([^=]+)=(.*)$/.exec(text) ?? [];
  if (name === undefined || value === undefined) throw new InvalidArgumentError('Expected NAME=VALUE.');
  return { ...earlier, [name]: value };
}

async function asUsageError<T>(work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw error instanceof TypeError ? new UsageError(error.message, { cause: error }) : error;
  }
}

function printStep({ id, title, status, checks }: StepReport): void {
  const lines =
    status === 'running'
      ? [`${id.padEnd(5)} ${title}`]
      : checks.map(
          ({ what, expected, actual, passed }) =>
            `  ${passed ? 'ok  ' : 'FAIL'}  ${what}: expected ${expected}, actual ${actual}`,
        );
  for (const line of lines) console.log(printable(line));
}

async function runSimulated(
  { components }: ProcedureFile,
  flags: Flags,
  runOn: RunOn,
): Promise<ProcedureReport> {
  const { simulateSpacecraft } = createRequire(__filename)('../../sim/spacecraft') as typeof Simulator;
  const { seed, fault: faults, rate: rateDegPerS, data: dataDir } = flags;
  const board = await loadSimulatedBoard(flags.board ?? '2u-full');
  const craft = await asUsageError(() =>
    simulateSpacecraft({ board, seed, faults, rateDegPerS, dataDir, components }),
  );
  try {
    return await runOn(craft.ops, craft.advance);
  } finally {
    await craft.close();
  }
}

async function carryOut(given: string, flags: Flags): Promise<void> {
  const stray = (flags.sim ? LINK_FLAGS : SIM_FLAGS).find((flag) => flags[flag] !== undefined);
  if (stray)
    throw new UsageError(
      `--${stray.replace('F', '-f')} ${flags.sim ? 'does not go' : 'works only'} with --sim.`,
    );
  const isFile = /\.[cm]?[jt]s$|[\\/]/i.test(given);
  const program = isFile
    ? { name: given, ...(await loadProcedureFile(given)) }
    : await asUsageError(() => findProcedure(given));
  const { name, procedure } = program;
  const options = await asUsageError(() => resolveOptions(procedure.defaults, flags.option));
  const runOn: RunOn = (ops, sleep) => {
    const { signal } = stopOnSignals();
    const onStep = flags.json ? undefined : printStep;
    return runProcedure(isFile ? guarded(procedure, signal) : procedure, ops, {
      options,
      signal,
      onStep,
      sleep,
    });
  };
  const report = await (flags.sim ? runSimulated(program, flags, runOn) : withCraft(flags, runOn));
  if (flags.json) printJson({ name, ...report });
  else if (report.passed) console.log(printable(`${name} passed: ${report.steps.length} steps`));
  if (!report.passed) throw new Error(printable(`${name}: ${report.failure ?? ''}`));
}

function shippedHelp(): string {
  const lines = PROCEDURES.flatMap(({ name, title, procedure }) => {
    const options = Object.entries(procedure.defaults ?? {}).map(([option, value]) => `${option}=${value}`);
    return [
      `  ${name}  ${title}`,
      ...(options.join(' ').match(/\S.{0,72}(?= |$)/g) ?? []).map((line) => `      ${line}`),
    ];
  });
  return `\nProcedures, with their options:\n${lines.join('\n')}`;
}

/** Defines `flatsat procedure`. */
export function define(command: Command): void {
  command
    .summary('Run an operations procedure, step by step.')
    .description(
      'Run an operations procedure on a running craft, or on a simulated one. ' +
        'At a failed step it turns the actuators off and exits 1.',
    )
    .argument('<name>', 'a procedure listed below, by number or title, or a file of your own')
    .option('--option <name=value>', 'change an option of the procedure; may be repeated', collectOption)
    .option('--json', 'print the report as JSON')
    .option('--sim', 'boot a simulated craft, and run in virtual time')
    .option('--board <file>', 'with --sim: the board file (default: the stock 2u-full)')
    .option('--fault <fault...>', 'with --sim: inject a fault, such as mtq2:open or imu:freeze')
    .option(
      '--seed <n>',
      'with --sim: the random seed (default: 1)',
      numberBetween(0, 2 ** 32, { whole: true }),
    )
    .option('--rate <deg/s>', 'with --sim: the first rate (default: 5)', numberBetween(0, 2000))
    .option('--data <dir>', "with --sim: keep the craft's channels in this folder");
  addConnectionFlags(command)
    .addHelpText('after', shippedHelp())
    .addHelpText(
      'after',
      examples(
        'flatsat procedure EIR-OPS-006.4 --sim --fault mtq2:open',
        'flatsat procedure 008 --option mode=SpinStabilised --option timeoutSeconds=600',
        'flatsat procedure ./my-procedure.mjs --sim',
      ),
    )
    .action((name: string, flags: Flags) =>
      // A timer or a socket that a user's file leaves open must not keep the command from ending.
      carryOut(name, flags).finally(() => {
        setTimeout(() => process.stdout.write('', () => process.exit()), LINGER_MS).unref();
      }),
    );
}
