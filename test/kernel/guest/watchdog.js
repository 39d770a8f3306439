const assert = require('node:assert/strict');
const { built, busybox, loadModule, readText, sleep, until } = require('./support');

const { openLinuxWatchdog } = built('watchdog');

const TIMEOUT_S = 3;
const state = () => readText('/sys/class/watchdog/watchdog0/state');
const hasExpired = () => busybox('dmesg').includes('softdog: Triggered');

module.exports = {
  async 'Watchdog: a missing one is reported'() {
    await assert.rejects(openLinuxWatchdog(), { kind: 'bus-unavailable', message: /no watchdog/ });
  },

  async 'Watchdog: it has one holder, stays quiet while fed, and stops when disarmed'() {
    // It then logs an expiry instead of resetting the machine.
    loadModule('softdog', 'soft_noboot=1', `soft_margin=${TIMEOUT_S}`);
    const watchdog = await openLinuxWatchdog();
    assert.equal(state(), 'active');
    await assert.rejects(openLinuxWatchdog(), { kind: 'busy' });
    for (const end = performance.now() + 1000 * (TIMEOUT_S + 1); performance.now() < end; await sleep(100)) {
      await watchdog.feed();
    }
    await watchdog.close({ disarm: true });
    assert.deepEqual([state(), hasExpired()], ['inactive', false]);
  },

  async 'Watchdog: closed without disarming, it expires'() {
    const watchdog = await openLinuxWatchdog();
    await watchdog.feed();
    await watchdog.close({ disarm: false });
    assert.equal(state(), 'active');
    await until(hasExpired);
  },
};
