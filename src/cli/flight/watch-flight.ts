import { fork } from 'node:child_process';
import type { BootPlan, Ending, FlightPlan, ToFlight, ToLauncher } from './messages';

/** With the time to kill it and safe the board, a blocked flight process leaves a coil on for under 5 s. */
const SILENCE_LIMIT_MS = 3000;
/** Loading takes many seconds on a Pi Zero, and nothing is energised before the first heartbeat. */
const START_LIMIT_MS = 60_000;
/** A process stuck in a driver does not die until its call returns, and safing cannot wait for that. */
const DEATH_LIMIT_MS = 1000;
// A small young generation saves about 15 MB.
const NODE_FLAGS = ['--max-semi-space-size=1'];
// The optimising compiler costs 6 MB, and only the simulator is busy enough to need it.
const REAL_BOARD_FLAGS = ['--no-opt'];
// Makes glibc give freed buffers back, which saves about 8 MB. Other C libraries ignore these.
const MALLOC_SETTINGS = { MALLOC_ARENA_MAX: '1', MALLOC_MMAP_THRESHOLD_: '65536' };

/** How a flight process ended. */
export interface FlightEnd {
  /** Completes "The flight process". */
  cause: string;
  /** Why it would not start, if it said. */
  refusal?: string;
  /** Why it began to stop, if it said. */
  ending?: Ending;
  hasLoadedProgram: boolean;
  hasFlown: boolean;
}

/** Runs one flight process until it exits, killing it if it falls silent. `stop` asks it to finish. */
export function watchFlight(
  script: string,
  flight: { plan: FlightPlan; boot: BootPlan },
  stop: AbortSignal,
  onFlying: (pid: number) => void,
): Promise<FlightEnd> {
  return new Promise((resolve) => {
    // The user's own flags and settings come last, and so win.
    const child = fork(script, {
      execArgv: [...NODE_FLAGS, ...(flight.plan.simulation ? [] : REAL_BOARD_FLAGS), ...process.execArgv],
      env: { ...MALLOC_SETTINGS, ...process.env },
    });
    const end: FlightEnd = { cause: '', hasLoadedProgram: false, hasFlown: false };
    let timer: NodeJS.Timeout | undefined;
    const allow = (ms: number, onExpiry: () => void): void => {
      clearTimeout(timer);
      timer = setTimeout(onExpiry, ms);
    };
    const finish = (cause: string): void => {
      clearTimeout(timer);
      stop.removeEventListener('abort', askToStop);
      resolve({ ...end, cause: end.cause || cause });
    };
    const kill = (): void => {
      end.cause = 'stopped responding, and was killed';
      child.kill('SIGKILL');
      allow(DEATH_LIMIT_MS, () => finish(''));
    };
    const send = (message: ToFlight): void => void child.send(message, () => undefined);
    const askToStop = (): void => {
      send({ type: 'stop' });
      allow(SILENCE_LIMIT_MS, kill);
    };

    child.on('message', (message: ToLauncher | null) => {
      // A user's program can send anything down this pipe, and must not be able to end its boot loader.
      if (message === null) return;
      if (message.type === 'refused') end.refusal = message.reason;
      if (message.type === 'ending') end.ending = message.ending;
      if (message.type === 'loading-program') end.hasLoadedProgram = true;
      if (message.type === 'heartbeat' && !stop.aborted && !child.killed) allow(SILENCE_LIMIT_MS, kill);
      if (message.type !== 'flying') return;
      end.hasFlown = true;
      onFlying(child.pid ?? 0);
    });
    child.on('error', (error) => finish(`could not be run: ${error.message}`));
    child.on('close', (code, signal) =>
      finish(signal ? `was killed by ${signal}` : `exited with code ${String(code)}`),
    );
    stop.addEventListener('abort', askToStop);
    allow(START_LIMIT_MS, kill);
    if (stop.aborted) askToStop();
    else send({ type: 'fly', ...flight });
  });
}
