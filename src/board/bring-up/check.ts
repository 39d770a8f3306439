import type { SelfTesting, SelfTestResult } from '../../../managers/core/self-test';
import { type DeviceProto, DeviceState } from '../../../protos/device';
import type { Board } from '../board';
import type { Baseline } from './baseline';
import { checkCoils } from './check-coils';
import { findMotion, isWithinLimits, judgeReadings, judgeSelfTest } from './check-sensors';
import { fail, failWithCause, type Finding, type Outcome } from './finding';

export interface CheckOptions {
  baseline?: Baseline;
  /** Ends the check, which then rejects, with every coil off. */
  signal?: AbortSignal;
}

export interface CheckReport {
  /** Whether nothing failed. Some things may not have been judged. */
  passed: boolean;
  /** In the board file's order. */
  findings: Finding[];
  /** A baseline worth keeping: there only if the check passed and every coil was measured. */
  measured?: Baseline;
}

/** Managers need this long between two readings to notice a frozen output or a stopped clock. */
const WATCH_MS = 3000;

const canSelfTest = (device: DeviceProto): device is DeviceProto & SelfTesting => 'selfTest' in device;

/** The verdict on a device at the end. Trouble that a retry or a restart hid still counts. */
async function judgeAtEnd(board: Board, device: DeviceProto, atStart: Outcome | undefined): Promise<Outcome> {
  const outcome = atStart?.verdict === 'fail' ? atStart : await judgeReadings(board, device);
  const { errors } = device.counters;
  if (outcome.verdict !== 'pass' || errors === 0) return outcome;
  return failWithCause(device, `unreliable: ${errors} ${errors === 1 ? 'error' : 'errors'} during the check`);
}

async function runChecks(
  board: Board,
  { baseline, signal }: CheckOptions,
): Promise<Omit<CheckReport, 'passed'>> {
  const atStart = new Map<DeviceProto, Outcome>();
  for (const device of board.devices()) atStart.set(device, await judgeReadings(board, device));
  const watchEndsMs = board.clock.now() + WATCH_MS;

  const selfTests = new Map<DeviceProto, SelfTestResult[] | null>();
  for (const device of board.devices().filter(canSelfTest)) {
    signal?.throwIfAborted();
    if (device.getState() === DeviceState.Initialized) selfTests.set(device, await device.selfTest());
  }
  const isSound = (device: DeviceProto): boolean =>
    atStart.get(device)?.verdict === 'pass' &&
    (!canSelfTest(device) || selfTests.get(device)?.every(isWithinLimits) === true);
  const motion = await findMotion(board, isSound);
  const findings = [...selfTests].flatMap(
    ([device, results]): Finding[] =>
      results?.map((result) => ({
        device: device.name,
        test: `${result.sensor} self-test`,
        ...judgeSelfTest(result, motion),
      })) ?? [{ device: device.name, test: 'self-test', ...failWithCause(device, 'it did not finish') }],
  );

  const magnetometers = board.devices('magnetometer').filter(isSound);
  const magnetometer = magnetometers.find(({ name }) => name === baseline?.magnetometer) ?? magnetometers[0];
  const witness = motion ?? magnetometer ?? 'no working magnetometer to see its field';
  const coils = await checkCoils(board, { witness, baseline, signal });

  await board.clock.sleep(Math.max(0, watchEndsMs - board.clock.now()), signal);
  signal?.throwIfAborted();
  const readings: Finding[] = [];
  for (const device of board.devices())
    readings.push({
      device: device.name,
      test: 'read',
      ...(await judgeAtEnd(board, device, atStart.get(device))),
    });
  return { findings: [...readings, ...findings, ...coils.findings], measured: coils.measured };
}

/** Tests every device of an open board on which no service runs. It drives nothing but the coils. */
export async function checkBoard(board: Board, options: CheckOptions = {}): Promise<CheckReport> {
  const { findings, measured } = await runChecks(board, options).finally(() => board.safe());
  for (const { name } of board.devices('magnetorquer').filter((coil) => coil.mayBeEnergised))
    findings.push({ device: name, test: 'off', ...fail('it may still be on', 'Cut its power now.') });
  const passed = findings.every(({ verdict }) => verdict !== 'fail');
  return {
    passed,
    findings: board.devices().flatMap(({ name }) => findings.filter(({ device }) => device === name)),
    measured: passed ? measured : undefined,
  };
}
