import { type Command, Option } from 'commander';
import { systemClock } from '../../../protos/system-clock';
import type { Board } from '../../board/board';
import { type Recording, startRecording } from '../read/recording';
import { snapshotAsJson, snapshotAsText, takeSnapshot } from '../read/snapshot';
import { stopOnSignals } from '../stop-signal';
import { addTargetFlags, claimTarget, type Target, type TargetFlags, withBoard } from '../target';
import { examples, numberBetween } from '../usage';

interface Flags extends TargetFlags {
  watch?: boolean;
  period: number;
  count?: number;
  record?: string;
  json?: boolean;
}

const CLEAR_SCREEN = '\x1b[H\x1b[J';

async function read(
  board: Board,
  { run }: Target,
  flags: Flags,
  recording: Recording | undefined,
): Promise<void> {
  const stop = stopOnSignals();
  if (!recording) process.stdout.on('error', () => stop.abort());
  const count = flags.count ?? (flags.watch ? Infinity : 1);
  const isLive = flags.watch && process.stdout.isTTY && !flags.json;
  const startMs = board.clock.now();
  for (let taken = 1; !stop.signal.aborted; taken++) {
    const takenAtMs = board.clock.now();
    const devices = await run(takeSnapshot(board));
    await recording?.add((takenAtMs - startMs) / 1000, devices);
    const text = flags.json ? snapshotAsJson(board, devices) : snapshotAsText(devices);
    const footer = recording ? `${taken} rows in ${String(flags.record)}. Ctrl-C stops.` : 'Ctrl-C stops.';
    console.log(
      isLive ? `${CLEAR_SCREEN}${text}\n\n${footer}` : taken > 1 && !flags.json ? `\n${text}` : text,
    );
    if (taken === count) {
      if (devices.length > 0 && devices.every(({ state }) => state === 'Failed')) process.exitCode = 1;
      return;
    }
    const waitMs = takenAtMs + flags.period * 1000 - board.clock.now();
    await run(board.clock.sleep(waitMs, stop.signal));
    // Simulated time is slowed to real time, unless the run has a set length and nobody is looking.
    if (flags.sim && (isLive || count === Infinity))
      await systemClock.sleep(flags.period * 1000, stop.signal);
  }
}

export function define(command: Command): void {
  addTargetFlags(command)
    .summary('Show every device’s state and readings.')
    .description(
      'Show every device’s state and readings. This resets the chips, so it refuses while `flatsat run` has the bus. ' +
        'Exits 1 if every device has failed.',
    )
    .option('--watch', 'keep reading, as a live table')
    .option('--period <seconds>', 'the time between readings', numberBetween(0.01, 86_400), 0.5)
    .addOption(
      new Option('--count <n>', 'stop after this many readings')
        .argParser(numberBetween(1, 1e9, { whole: true }))
        .implies({ watch: true }),
    )
    .option('--record <file>', 'also write the readings to a new .csv or .jsonl file')
    .option('--json', 'print one line of JSON for each reading')
    .addHelpText(
      'after',
      examples(
        'flatsat read --board board.yaml',
        'flatsat read --board board.yaml --watch --period 0.05 --record turning.csv',
        'flatsat read --sim --fault imu:absent',
      ),
    )
    .action(async (flags: Flags) => {
      const target = await claimTarget(flags);
      const recording = flags.record === undefined ? undefined : await startRecording(flags.record);
      try {
        await withBoard(target, (board) => read(board, target, flags, recording));
      } finally {
        await recording?.close();
      }
    });
}
