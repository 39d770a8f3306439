import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { type Command, InvalidArgumentError } from 'commander';
import { messageOf } from '../../../protos/errors';
import {
  findProcedure,
  type Procedure,
  type ProcedureReport,
  PROCEDURES,
  runProcedure,
  type RunProcedureOptions,
  type SpacecraftComponent,
  type StepReport,
} from '../../ops';
import { resolveOptions } from '../../ops/procedures/runner';
import type * as Simulator from '../../sim/spacecraft';
import { addConnectionFlags, type ConnectionFlags, withCraft } from '../ground/connect';
import { printJson } from '../ground/show';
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

interface Program {
  name: string;
  procedure: Procedure;
  /** What a user's file asks to have on a simulated craft. */
  components?: SpacecraftComponent[];
}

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

async function loadProgram(name: string): Promise<Program> {
  if (!/\.[cm]?[jt]s$|[\\/]/i.test(name)) return asUsageError(() => findProcedure(name));
  if (!existsSync(name)) throw new UsageError(`there is no file ${name}`);
  const loaded = (await import(pathToFileURL(resolve(name)).href).catch((error: unknown) => {
    throw new Error(`cannot load ${name}: ${messageOf(error)}`, { cause: error });
  })) as { default?: unknown; components?: SpacecraftComponent[] };
  if (typeof loaded.default !== 'function')
    throw new UsageError(`${name} must export an async function as its default: see docs/procedures.md`);
  return { name, procedure: loaded.default as Procedure, components: loaded.components };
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
  { procedure, components }: Program,
  flags: Flags,
  how: RunProcedureOptions,
): Promise<ProcedureReport> {
  const { simulateSpacecraft } = createRequire(__filename)('../../sim/spacecraft') as typeof Simulator;
  const { seed, fault: faults, rate: rateDegPerS, data: dataDir } = flags;
  const board = await loadSimulatedBoard(flags.board ?? '2u-full');
  const craft = await asUsageError(() =>
    simulateSpacecraft({ board, seed, faults, rateDegPerS, dataDir, components }),
  );
  try {
    return await runProcedure(procedure, craft.ops, { ...how, sleep: craft.advance });
  } finally {
    await craft.close();
  }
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
    .action(async (name: string, flags: Flags) => {
      const stray = (flags.sim ? LINK_FLAGS : SIM_FLAGS).find((flag) => flags[flag] !== undefined);
      if (stray)
        throw new UsageError(
          `--${stray.replace('F', '-f')} ${flags.sim ? 'does not go' : 'works only'} with --sim.`,
        );
      const program = await loadProgram(name);
      const options = await asUsageError(() => resolveOptions(program.procedure.defaults, flags.option));
      const how = (): RunProcedureOptions => ({
        options,
        signal: stopOnSignals().signal,
        onStep: flags.json ? undefined : printStep,
      });
      const report = await (flags.sim
        ? runSimulated(program, flags, how())
        : withCraft(flags, (craft) => runProcedure(program.procedure, craft, how())));
      if (flags.json) printJson({ name: program.name, ...report });
      else if (report.passed) console.log(printable(`${program.name} passed: ${report.steps.length} steps`));
      if (!report.passed) throw new Error(printable(`${program.name}: ${report.failure ?? ''}`));
    });
}
