const assert = require('node:assert/strict');
const fs = require('node:fs');
const { built, countDescriptors, inChild, readText, sleep, trace, until } = require('./support');

const { LinuxGpio } = built('gpio');

const CONFIG = '/sys/kernel/config/gpio-sim/pi';
const SYSFS = '/sys/class/gpio';
const BASE = 512;
const HOGGED = 4;
const RELEASED = { activeLow: false, asserted: false };
const gpio = new LinuxGpio();

function createPiHeader() {
  fs.mkdirSync(`${CONFIG}/bank/line${HOGGED}/hog`, { recursive: true });
  fs.writeFileSync(`${CONFIG}/bank/line${HOGGED}/hog/direction`, 'input');
  fs.writeFileSync(`${CONFIG}/bank/label`, 'pinctrl-bcm2711');
  fs.writeFileSync(`${CONFIG}/bank/num_lines`, '58');
  fs.writeFileSync(`${CONFIG}/live`, '1');
}

const wire = (line, file) =>
  `/sys/devices/platform/${readText(`${CONFIG}/dev_name`)}/${readText(`${CONFIG}/bank/chip_name`)}/sim_gpio${line}/${file}`;
/** The voltage on the wire, from the simulated chip and not through the code under test. */
const levelOf = (line) => Number(readText(wire(line, 'value')));
const pull = (line, level) => fs.writeFileSync(wire(line, 'pull'), level ? 'pull-up' : 'pull-down');

/** Every level that the kernel drove during `action`. */
async function levelsDriven(action) {
  const events = await trace('gpio/gpio_value', action);
  return new Set(events.flatMap((event) => / set (\d)/.exec(event)?.[1] ?? []).map(Number));
}

module.exports = {
  async 'GPIO: header GPIO17 is found at base 512, once the controller exists'() {
    await assert.rejects(gpio.openOutput(17, RELEASED), {
      kind: 'bus-unavailable',
      message: /No GPIO controller/,
    });
    createPiHeader();
    const pin = await gpio.openOutput(17, RELEASED);
    assert.equal(readText(`${SYSFS}/gpio${BASE + 17}/direction`), 'out');
    await pin.write(true);
    assert.deepEqual([levelOf(16), levelOf(17), levelOf(18)], [0, 1, 0]);
    await pin.close();
  },

  async 'GPIO: a pin starts at the asked level with no glitch, in either polarity'() {
    for (const [line, activeLow, asserted, level] of [
      [20, false, false, 0],
      [21, false, true, 1],
      [22, true, false, 1],
      [23, true, true, 0],
    ]) {
      let pin;
      pull(line, level);
      const driven = await levelsDriven(
        async () => (pin = await gpio.openOutput(line, { activeLow, asserted })),
      );
      assert.deepEqual([driven, levelOf(line), await pin.read()], [new Set([level]), level, asserted]);
      await pin.write(!asserted);
      assert.deepEqual([levelOf(line), await pin.read()], [1 - level, !asserted]);
      await pin.close();
    }
  },

  async 'GPIO: bare onoff does assert an active-low pin at start-up, so the check above can fail'() {
    pull(24, 1);
    const driven = await levelsDriven(
      () => new (require('onoff').Gpio)(BASE + 24, 'out', { activeLow: true }),
    );
    assert.deepEqual(driven, new Set([0]));
  },

  async 'GPIO: a pin that another program left inverted, or as an interrupt, is taken over'() {
    new (require('onoff').Gpio)(BASE + 25, 'in', 'both');
    for (const line of [24, 25]) {
      const pin = await gpio.openOutput(line, { activeLow: true, asserted: false });
      assert.equal(levelOf(line), 1);
      await pin.write(true);
      assert.equal(levelOf(line), 0);
      await pin.close();
    }
  },

  async 'GPIO: a closed pin stays released against its pull, and holds no descriptor'() {
    pull(26, 0);
    const before = countDescriptors();
    const pin = await gpio.openOutput(26, { activeLow: true, asserted: false });
    await pin.close();
    await pin.close();
    await assert.rejects(pin.write(true), { message: /closed/ });
    assert.deepEqual([levelOf(26), countDescriptors()], [1, before]);
  },

  async 'GPIO: a write takes effect before it returns, as an exit handler needs'() {
    const pin = await gpio.openOutput(13, { activeLow: false, asserted: true });
    const written = pin.write(false);
    assert.equal(levelOf(13), 0);
    await written;
    await pin.close();
  },

  async 'GPIO: a pin left asserted by a killed process is released by opening it'() {
    const child = inChild(async (built) => {
      await new (built('gpio').LinuxGpio)().openOutput(27, { activeLow: false, asserted: true });
    });
    await child.outcome.finally(child.kill);
    assert.equal(levelOf(27), 1);
    const driven = await levelsDriven(async () => (await gpio.openOutput(27, RELEASED)).close());
    assert.deepEqual([driven, levelOf(27)], [new Set([0]), 0]);
  },

  async 'GPIO: a pin that the kernel owns is busy'() {
    await assert.rejects(gpio.openOutput(HOGGED, RELEASED), { kind: 'busy', message: /GPIO4/ });
  },

  async 'GPIO: permission that udev grants late is waited for; none at all is explained'() {
    fs.chmodSync(`${SYSFS}/export`, 0o222);
    const child = inChild(async (built) => {
      const open = (line) =>
        new (built('gpio').LinuxGpio)().openOutput(line, { activeLow: false, asserted: true });
      await open(10);
      process.setuid(65534);
      await open(11);
      await open(12);
    });
    const late = `${SYSFS}/gpio${BASE + 11}`;
    await until(() => fs.existsSync(`${late}/value`));
    await sleep(300);
    for (const name of ['value', 'direction', 'active_low']) fs.chmodSync(`${late}/${name}`, 0o666);
    const { kind, message } = await child.outcome.finally(child.kill);
    assert.deepEqual([levelOf(11), levelOf(12), kind], [1, 0, 'bus-unavailable']);
    assert.match(message, /GPIO12.*usermod -aG gpio/);
  },
};
