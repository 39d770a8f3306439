import { resolve } from 'node:path';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { messageOf } from '../../../protos/errors';
import { LAW_NAMES, type DetumbleLawName } from '../../adcs/control/law';
import type { DetumbleConfig } from '../../board/config';
import { FAULT_KINDS } from '../../sim/hardware/faults';
import { SimulatedHardware } from '../../sim/simulated-hardware';
import { stockBoardNames } from '../../sim/stock-boards';
import { planFlight, type FlightPlan } from '../../sim/study/flight';
import { checkWritable } from '../../write-user-file';
import { OutputFile } from '../sim/output-file';
import { studyFlight, studyLaws, type StudyFiles, type StudyOutcome } from '../sim/studies';
import { formatTable } from '../table';
import { loadSimulatedBoard } from '../target';
import { examples, numberBetween, UsageError } from '../usage';

interface Flags {
  board: string;
  rate: number;
  seed: number;
  law?: DetumbleLawName[];
  fault?: string[];
  target?: number;
  maxDuty?: number;
  onImuFailure?: DetumbleConfig['onImuFailure'];
  minutes: number;
  runs: number;
  threads?: number;
  csv?: string;
  report?: string;
  json?: boolean;
}

function parseLaws(text: string, earlier: DetumbleLawName[] = []): DetumbleLawName[] {
  const laws = text.split(',').flatMap((written) => {
    const name = written.trim().toLowerCase();
    const matches = LAW_NAMES.filter((law) => name === law || name === 'all');
    if (matches.length === 0) throw new InvalidArgumentError(`Expected ${LAW_NAMES.join(', ')} or all.`);
    return matches;
  });
  return [...new Set([...earlier, ...laws])];
}

async function planFrom(flags: Flags): Promise<FlightPlan> {
  const { seed, rate, fault, law, target, maxDuty, onImuFailure, minutes } = flags;
  const plan = planFlight(await loadSimulatedBoard(flags.board), {
    seed,
    rateDegPerS: rate,
    faults: fault,
    limitS: 60 * minutes,
    detumble: { law: law?.[0], targetRateDegPerS: target, maxDuty, onImuFailure },
  });
  try {
    // Powering the chips on checks the faults, before any file is opened or thread started.
    new SimulatedHardware(plan);
  } catch (error) {
    throw new UsageError(messageOf(error), { cause: error });
  }
  return plan;
}

async function simulate(flags: Flags): Promise<void> {
  const paths = [flags.board, flags.csv, flags.report].flatMap((path) =>
    path === undefined ? [] : resolve(path),
  );
  if (new Set(paths).size < paths.length)
    throw new UsageError('--board, --csv and --report must be different files.');
  const plan = await planFrom(flags);
  const { law: laws = [plan.detumble.law], runs, threads } = flags;
  // Both are checked before either is opened, so that a typo in one does not cost the other's old content.
  for (const path of [flags.csv, flags.report]) if (path !== undefined) await checkWritable(path);
  const files: StudyFiles = {
    csv: flags.csv === undefined ? undefined : new OutputFile(flags.csv),
    reportPath: flags.report,
  };
  let outcome: StudyOutcome;
  try {
    outcome =
      runs === 1 && laws.length === 1
        ? await studyFlight(plan, files)
        : await studyLaws(plan, { laws, runs, threads }, files);
  } finally {
    files.csv?.close();
  }
  console.log(flags.json ? JSON.stringify(outcome.data, null, 2) : outcome.text);
}

/** `flatsat sim`. */
export function define(command: Command): void {
  const whole = { whole: true };
  command
    .description('Detumble on the simulator, once or as a Monte Carlo.')
    .option('--board <file>', `a board file, or one of ${stockBoardNames().join(', ')}`, '2u')
    .option('--rate <deg/s>', 'the first rate, about a random axis', numberBetween(0, 2000), 30)
    .option('--seed <n>', 'the random seed, or the first of several', numberBetween(0, 2 ** 32, whole), 1)
    .option('--law <law...>', `${LAW_NAMES.join(', ')}; several, or all, to compare them`, parseLaws)
    .option('--fault <fault...>', 'inject DEVICE:KIND[@START][+DURATION][~PROBABILITY]')
    .option('--target <deg/s>', "replaces the board's targetRateDegPerS", numberBetween(0.01, 100))
    .option('--max-duty <share>', "replaces the board's maxDuty", numberBetween(0.01, 1))
    .addOption(
      new Option('--on-imu-failure <what>', "replaces the board's onImuFailure").choices(['standby', 'bdot']),
    )
    .option('--minutes <n>', 'give a flight up after this much simulated time', numberBetween(0.1, 1e6), 720)
    .option('--runs <n>', 'fly this many seeds', numberBetween(1, 100_000, whole), 1)
    .option('--threads <n>', 'worker threads for --runs (default: one a core)', numberBetween(1, 256, whole))
    .option('--csv <file>', 'write the series, or one row a flight with --runs')
    .option('--report <file>', 'write an HTML page that works offline')
    .option('--json', 'print the results as JSON')
    .addHelpText(
      'after',
      `\nKinds of fault:\n${formatTable(Object.entries(FAULT_KINDS).map((row) => ['', ...row]))}`,
    )
    .addHelpText(
      'after',
      examples(
        'flatsat sim --board 1u --rate 100',
        'flatsat sim --fault mag:unplug@5m+2m --report flight.html',
        'flatsat sim --runs 50 --law auto bdot',
      ),
    )
    .action(simulate);
}
