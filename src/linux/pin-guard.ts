import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { findSysfsNumber } from './gpio-chips';

const SYSFS = '/sys/class/gpio';

// The pipe closes when the parent dies, however it dies. Values come as arguments, so none is ever parsed as code.
const SCRIPT = `
trap '' HUP INT TERM
command -v timeout >/dev/null || exit
echo ready
[ "$(timeout -s KILL "$1" head -n 1)" = dismissed ] || echo "$2" > "$3"
`;

/**
 * Starts a process that writes `level` to `valueFile` after `ms`, or as soon as this process dies. So it acts through
 * SIGKILL and a blocked event loop. Gives the function that calls it off.
 */
export async function guardValueFile(valueFile: string, level: 0 | 1, ms: number): Promise<() => void> {
  const guard = spawn('/bin/sh', ['-c', SCRIPT, 'pin-guard', String(ms / 1000), String(level), valueFile], {
    detached: true,
    stdio: ['pipe', 'pipe', 'ignore'],
  });
  // A guard that has already acted has closed its end.
  guard.stdin.on('error', () => undefined);
  const ended = once(guard, 'close').then(() => false);
  if (!(await Promise.race([once(guard.stdout, 'data'), ended]))) {
    throw new Error('the "timeout" command is missing. Install coreutils.');
  }
  return () => void guard.stdin.end('dismissed\n');
}

/** Guards a header pin that `LinuxGpio` has opened, releasing it. */
export async function guardPin(
  gpio: number,
  activeLow: boolean,
  ms: number,
  chipLabel?: string,
): Promise<() => void> {
  const sysfsNumber = await findSysfsNumber(SYSFS, gpio, chipLabel);
  return await guardValueFile(`${SYSFS}/gpio${sysfsNumber}/value`, activeLow ? 1 : 0, ms);
}
