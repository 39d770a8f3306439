import { createRequire } from 'node:module';
import { isMainThread } from 'node:worker_threads';
import { HardwareError, messageOf } from '../../protos/errors';

/**
 * Loads an optional native package. npm leaves one out, silently, when it fails to compile.
 * @throws HardwareError that says what to install.
 */
export function loadAddon(name: 'i2c-bus' | 'onoff'): unknown {
  if (process.platform !== 'linux') {
    throw new HardwareError(
      'bus-unavailable',
      `Real hardware needs Linux, and this is ${process.platform}. Run this on the board, or use the simulator.`,
    );
  }
  // In a worker, onoff crashes the process and i2c-bus loads only if no other thread has loaded it.
  if (!isMainThread) {
    throw new HardwareError(
      'bus-unavailable',
      `The ${name} package cannot run in a worker thread. Use the main thread or a child process.`,
    );
  }
  try {
    return createRequire(__filename)(name);
  } catch (error) {
    throw new HardwareError(
      'bus-unavailable',
      `The ${name} package is missing or was built for another Node (${messageOf(error).split('\n')[0] ?? ''}). ` +
        `Run "sudo apt install build-essential python3", then "npm install ${name}" and "npm rebuild".`,
      { cause: error },
    );
  }
}
