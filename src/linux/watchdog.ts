import { closeSync, constants, openSync, writeSync } from 'node:fs';
import { HardwareError, messageOf } from '../../protos/errors';
import { attempt, errnoName, isPermissionError } from './errno';
import type { WatchdogFile } from '../../protos/watchdog';

/** Written just before closing, this stops the countdown. Any other byte only feeds. */
const MAGIC_CLOSE = 'V';
const FEED = '.';

function explain(error: unknown, path: string): HardwareError {
  if (error instanceof HardwareError) return error;
  const options = { cause: error };
  if (isPermissionError(error)) {
    const advice = 'Run as root, or add a udev rule that gives your group write access.';
    return new HardwareError('bus-unavailable', `No permission to use ${path}. ${advice}`, options);
  }
  switch (errnoName(error)) {
    case 'ENOENT':
    case 'ENODEV': {
      const advice = 'On a Raspberry Pi add "dtparam=watchdog=on" to /boot/firmware/config.txt and reboot.';
      return new HardwareError('bus-unavailable', `There is no watchdog at ${path}. ${advice}`, options);
    }
    case 'EBUSY': {
      const advice = 'If it is systemd, set RuntimeWatchdogSec=0; otherwise stop that program.';
      return new HardwareError('busy', `Another program holds ${path}. ${advice}`, options);
    }
    default:
      return new HardwareError('transfer', `Cannot use ${path}: ${messageOf(error)}`, options);
  }
}

/** Opens the kernel's watchdog, which arms it. Trouble rejects with a `HardwareError` that says what to do. */
export async function openLinuxWatchdog(path = '/dev/watchdog'): Promise<WatchdogFile> {
  // Synchronous calls, so that a feed never queues behind a stalled bus or a slow SD card.
  const now = <T>(action: () => T): Promise<T> => attempt(action, (error) => explain(error, path));
  // A mistyped path must neither be created nor overwritten.
  const descriptor = await now(() => openSync(path, constants.O_WRONLY | constants.O_APPEND));
  let isOpen = true;
  return {
    feed: () =>
      now(() => {
        if (!isOpen) throw new HardwareError('bus-unavailable', `${path} has been closed.`);
        writeSync(descriptor, FEED);
      }),
    close: ({ disarm }) =>
      now(() => {
        if (!isOpen) return;
        isOpen = false;
        try {
          if (disarm) writeSync(descriptor, MAGIC_CLOSE);
        } finally {
          closeSync(descriptor);
        }
      }),
  };
}
