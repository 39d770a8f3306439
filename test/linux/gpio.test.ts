import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { LinuxGpio } from '../../src/linux/gpio';
import { findSysfsNumber } from '../../src/linux/gpio-chips';

// Levels, permissions and take-overs need a kernel: see test/kernel.
const folder = mkdtempSync(join(tmpdir(), 'flatsat-gpio-'));
afterAll(() => rmSync(folder, { recursive: true }));

function sysfsWith(...chips) {
  const root = mkdtempSync(join(folder, 'sysfs-'));
  writeFileSync(join(root, 'export'), '');
  for (const [label, base, ngpio] of chips) {
    mkdirSync(join(root, `gpiochip${base}`));
    for (const [name, value] of Object.entries({ label, base, ngpio }))
      writeFileSync(join(root, `gpiochip${base}`, name), `${value}\n`);
  }
  return root;
}

test.each([
  ['pinctrl-bcm2835', 0, 17],
  ['pinctrl-bcm2711', 512, 529],
  ['pinctrl-rp1', 399, 416],
  ['pinctrl-rp1', 571, 588],
])('GPIO17 of %s at base %i is number %i', async (label, base, number) => {
  const root = sysfsWith(
    ['gpio-brcmstb@107d508500', 100, 32],
    [label, base, 54],
    ['raspberrypi-exp-gpio', 700, 8],
  );
  expect(await findSysfsNumber(root, 17)).toBe(number);
});

test('on another board the controller must be named', async () => {
  const root = sysfsWith(['gpio-0-31', 512, 32], ['gpio-32-63', 544, 32]);
  await expect(findSysfsNumber(root, 3)).rejects.toThrow(/gpio-0-31, gpio-32-63/);
  expect(await findSysfsNumber(root, 3, 'gpio-32-63')).toBe(547);
});

test("a number past the controller's end does not reach the next controller", async () => {
  const root = sysfsWith(['pinctrl-bcm2711', 512, 58], ['raspberrypi-exp-gpio', 570, 8]);
  await expect(findSysfsNumber(root, 58)).rejects.toThrow(/no GPIO58.*0 to 57/);
});

test('a kernel without sysfs GPIO is named as the cause', async () => {
  await expect(findSysfsNumber(join(folder, 'absent'), 17)).rejects.toMatchObject({
    kind: 'bus-unavailable',
    message: expect.stringMatching(/CONFIG_GPIO_SYSFS/),
  });
});

test('a bad argument is named, before any I/O', async () => {
  const gpio = new LinuxGpio({ chipLabel: 'no-such-chip' });
  await expect(gpio.openOutput(1.5, { activeLow: false, asserted: false })).rejects.toThrow(/gpio must/);
  await expect(gpio.openOutput(17, { asserted: false })).rejects.toThrow(/activeLow/);
});
