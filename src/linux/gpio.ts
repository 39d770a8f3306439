import { closeSync, constants, existsSync } from 'node:fs';
import { access, readFile, writeFile } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { HardwareError, messageOf } from '../../protos/errors';
import type { Gpio, Pin } from '../../protos/pin';
import { loadAddon } from './addon';
import { attempt, errnoName, isPermissionError } from './errno';
import { findSysfsNumber } from './gpio-chips';

/** The part of onoff that we use, declared here so that the build does not need an optional package. */
interface OnoffLine {
  /** onoff's only way to close this is to unexport the pin. */
  _valueFd: number;
  readSync(): 0 | 1;
  writeSync(level: 0 | 1): void;
  setActiveLow(isInverted: boolean): void;
  setDirection(direction: 'high' | 'low'): void;
}

interface OnoffPackage {
  Gpio: new (sysfsNumber: number, direction: 'high' | 'low') => OnoffLine;
}

const SYSFS = '/sys/class/gpio';
const UDEV_WAIT_MS = 2000;
const UDEV_POLL_MS = 10;

function explain(error: unknown, gpio: number): HardwareError {
  if (error instanceof HardwareError) return error;
  const failure = (kind: HardwareError['kind'], message: string): HardwareError =>
    new HardwareError(kind, message, { cause: error });
  if (isPermissionError(error)) {
    return failure(
      'bus-unavailable',
      `No permission to use GPIO${gpio}. Run "sudo usermod -aG gpio $USER", then log out and in again.`,
    );
  }
  if (errnoName(error) === 'EBUSY') {
    return failure('busy', `A kernel driver or another program owns GPIO${gpio}; "gpioinfo" shows which.`);
  }
  return failure('transfer', `Cannot use GPIO${gpio}: ${messageOf(error)}`);
}

/** Exports a pin, or takes over one that an earlier process left exported, without touching its level. */
async function claim(sysfsNumber: number): Promise<void> {
  const folder = `${SYSFS}/gpio${sysfsNumber}`;
  await writeFile(`${SYSFS}/export`, String(sysfsNumber), { flag: constants.O_WRONLY }).catch(
    (error: unknown) => {
      if (!existsSync(folder)) throw error;
    },
  );
  // udev grants access a moment after the export. onoff would block the event loop meanwhile, and give up early.
  const deadline = performance.now() + UDEV_WAIT_MS;
  for (;;) {
    try {
      for (const name of ['direction', 'active_low', 'value'])
        await access(`${folder}/${name}`, constants.W_OK);
      break;
    } catch (error) {
      if (performance.now() > deadline) throw error;
      await sleep(UDEV_POLL_MS);
    }
  }
  // A pin left as an interrupt cannot become an output. Pins that cannot interrupt have no such file.
  const edge = await readFile(`${folder}/edge`, 'utf8').catch(() => 'none');
  if (edge.trim() !== 'none') await writeFile(`${folder}/edge`, 'none');
}

/** Its calls act before they return, so neither a stalled thread pool nor an exit can delay a release. */
class LinuxPin implements Pin {
  constructor(
    private line: OnoffLine | undefined,
    private readonly gpio: number,
    private readonly activeLow: boolean,
  ) {}

  write(asserted: boolean): Promise<void> {
    // onoff drives low for anything but the number 1, even for `true`.
    const isHigh = asserted ? !this.activeLow : this.activeLow;
    return this.use((line) => line.writeSync(isHigh ? 1 : 0));
  }

  read(): Promise<boolean> {
    return this.use((line) => (line.readSync() === 1) !== this.activeLow);
  }

  async close(): Promise<void> {
    if (!this.line) return;
    // The pin stays exported: unexporting can leave it floating, and a floating gate can fire a burn wire.
    await this.use((line) => {
      this.line = undefined;
      closeSync(line._valueFd);
    });
  }

  private use<T>(action: (line: OnoffLine) => T): Promise<T> {
    return attempt(
      () => {
        if (!this.line) throw new HardwareError('bus-unavailable', `GPIO${this.gpio} has been closed.`);
        return action(this.line);
      },
      (error) => explain(error, this.gpio),
    );
  }
}

/** This machine's pins, through the onoff package, which is loaded when the first pin is opened. */
export class LinuxGpio implements Gpio {
  /**
   * @param options - On a board other than a Raspberry Pi, `chipLabel` names the controller, as in
   * `/sys/class/gpio/gpiochipN/label`. Pin numbers are then its line numbers.
   */
  constructor(private readonly options: { chipLabel?: string } = {}) {}

  /** Claims a pin as an output that starts at `asserted`. Trouble rejects with a `HardwareError` that says what to do. */
  async openOutput(
    gpio: number,
    { activeLow, asserted }: { activeLow: boolean; asserted: boolean },
  ): Promise<Pin> {
    if (!Number.isInteger(gpio) || gpio < 0) throw new RangeError(`gpio must be a whole number, not ${gpio}`);
    // Left undefined by a JavaScript caller, either one could assert the pin.
    if (typeof activeLow !== 'boolean' || typeof asserted !== 'boolean')
      throw new TypeError('activeLow and asserted must each be true or false');
    let pin: Pin | undefined;
    try {
      const onoff = loadAddon('onoff') as OnoffPackage;
      const sysfsNumber = await findSysfsNumber(SYSFS, gpio, this.options.chipLabel);
      await claim(sysfsNumber);
      // Direction "out" would start low, which asserts an active-low pin. These set level and direction in one step.
      const start = asserted === activeLow ? 'low' : 'high';
      const line = new onoff.Gpio(sysfsNumber, start);
      pin = new LinuxPin(line, gpio, activeLow);
      // onoff hides failures on a pin that is already exported. Done again, they show.
      line.setDirection(start);
      // Another program may have left the kernel inverting the pin.
      line.setActiveLow(false);
      return pin;
    } catch (error) {
      await pin?.close();
      throw explain(error, gpio);
    }
  }
}
