import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { HardwareError } from '../../protos/errors';

/** A GPIO controller as sysfs shows it. Its line 0 has the number `base`. */
interface GpioChip {
  label: string;
  base: number;
  lineCount: number;
}

/** The controllers behind the header of a Raspberry Pi 5, a Pi 4 and the earlier models. */
const HEADER_LABELS = ['pinctrl-rp1', 'pinctrl-bcm2711', 'pinctrl-bcm2835'];

async function readChip(folder: string): Promise<GpioChip> {
  const read = async (name: string): Promise<string> => (await readFile(join(folder, name), 'utf8')).trim();
  return {
    label: await read('label'),
    base: Number(await read('base')),
    lineCount: Number(await read('ngpio')),
  };
}

async function listChips(root: string): Promise<GpioChip[]> {
  const names = await readdir(root).catch((cause: unknown) => {
    throw new HardwareError(
      'bus-unavailable',
      `There is no ${root}, so pins cannot be used. They need a Linux kernel built with CONFIG_GPIO_SYSFS, ` +
        "such as Raspberry Pi OS's; a container also needs /sys mounted.",
      { cause },
    );
  });
  return Promise.all(
    names.filter((name) => /^gpiochip\d+$/.test(name)).map((name) => readChip(join(root, name))),
  );
}

/**
 * The sysfs number of a header pin. Since Linux 6.6 GPIO17 is not number 17, and the base differs between kernels.
 * @param chipLabel - The controller to use in place of a Raspberry Pi's.
 */
export async function findSysfsNumber(root: string, gpio: number, chipLabel?: string): Promise<number> {
  const chips = await listChips(root);
  const wanted = chipLabel === undefined ? HEADER_LABELS : [chipLabel];
  // No guessing on other boards: the wrong pin could be a burn wire's.
  const chip = chips.find(({ label }) => wanted.includes(label));
  if (!chip) {
    const labels = chips.map(({ label }) => label).join(', ');
    throw new HardwareError(
      'bus-unavailable',
      `No GPIO controller is labelled ${wanted.join(' or ')}. ` +
        (labels
          ? `Set gpioChip in the board file to the one that has your pins: ${labels}.`
          : 'This machine has none at all.'),
    );
  }
  if (gpio >= chip.lineCount) {
    throw new HardwareError(
      'bus-unavailable',
      `There is no GPIO${gpio}: ${chip.label} has 0 to ${chip.lineCount - 1}. Give the header's GPIO number, such as 17.`,
    );
  }
  return chip.base + gpio;
}
