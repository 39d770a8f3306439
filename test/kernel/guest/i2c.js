const assert = require('node:assert/strict');
const fs = require('node:fs');
const { built, countDescriptors, inChild, loadModule, trace } = require('./support');

const { LinuxI2CBus, listI2cBuses } = built('i2c-bus');

const [IMU, EEPROM, ABSENT] = [0x6b, 0x50, 0x1e];
const bus = new LinuxI2CBus(0);
const transfer = async (address, write, length) => [
  ...(await bus.transfer(address, Uint8Array.from(write), length)),
];

module.exports = {
  async 'I2C: a missing bus says how to enable it, and works once it appears'() {
    assert.deepEqual(listI2cBuses(), []);
    await assert.rejects(transfer(IMU, [], 0), { kind: 'bus-unavailable', message: /not enabled/ });
    loadModule('i2c-stub', `chip_addr=${IMU},${EEPROM}`);
    assert.deepEqual(listI2cBuses(), [0]);
    assert.deepEqual(await transfer(IMU, [], 0), []);
  },

  async 'I2C: registers read back as written, up to 32 at once'() {
    const bytes = Array.from({ length: 32 }, (_, i) => 0xe0 + i);
    await transfer(IMU, [0x20, ...bytes], 0);
    assert.deepEqual(await transfer(IMU, [0x20], 32), bytes);
    await transfer(IMU, [0x21, 0x44], 0);
    assert.deepEqual(await transfer(IMU, [0x20], 3), [0xe0, 0x44, 0xe2]);
    await transfer(IMU, [0x23], 0);
    assert.deepEqual(await transfer(IMU, [], 1), [0xe3]);
  },

  async 'I2C: a word goes out in the order given'() {
    const [sent] = await trace('smbus/smbus_write', () => transfer(IMU, [0x05, 0x39, 0x9f], 0));
    assert.match(sent, /a=06b .*c=5 WORD_DATA l=2 \[39-9f\]/);
  },

  async 'I2C: an SMBus-only adapter refuses a raw read in plain words'() {
    await assert.rejects(transfer(IMU, [], 2), { kind: 'transfer', message: /only SMBus/ });
  },

  async 'I2C: a missing chip gives no-answer, and retries leak no descriptor'() {
    const before = countDescriptors();
    for (let i = 0; i < 10; i++) {
      await assert.rejects(transfer(ABSENT, [0x4f], 1), { kind: 'no-answer', message: /0x1e/ });
      await assert.rejects(transfer(ABSENT, [], 0), { kind: 'no-answer' });
    }
    assert.equal(countDescriptors(), before);
  },

  async 'I2C: after EBUSY nothing is written to address 0, unlike with the bare addon'() {
    fs.writeFileSync('/sys/bus/i2c/devices/i2c-0/new_device', `24c02 ${EEPROM}`);
    const ours = await trace('smbus/smbus_write', async () => {
      for (let i = 0; i < 3; i++) await assert.rejects(transfer(EEPROM, [0x06], 0), { kind: 'busy' });
    });
    assert.deepEqual(ours, []);
    const bare = require('i2c-bus').openSync(0);
    const theirs = await trace('smbus/smbus_write', () => {
      for (let i = 0; i < 2; i++) assert.throws(() => bare.sendByteSync(EEPROM, 0x06));
    });
    bare.closeSync();
    assert.match(theirs.join(), /a=000 .*c=6 /);
  },

  async 'I2C: the command in the EBUSY message frees the address'() {
    const { message } = await transfer(EEPROM, [0], 1).catch((error) => error);
    const [, text, file] = /"echo (\S+) \| sudo tee (\S+)"/.exec(message);
    fs.writeFileSync(file, text);
    assert.deepEqual(await transfer(EEPROM, [0], 1), [0]);
  },

  async 'I2C: a user without permission is told which group to join'() {
    const child = inChild(async (built) => {
      const open = () => new (built('i2c-bus').LinuxI2CBus)(0).transfer(0x6b, new Uint8Array(), 0);
      await open();
      process.setuid(65534);
      await open();
    });
    const { kind, message } = await child.outcome.finally(child.kill);
    assert.equal(kind, 'bus-unavailable');
    assert.match(message, /usermod -aG i2c/);
  },

  async 'I2C: close releases each descriptor, once'() {
    for (const address of [IMU, EEPROM]) await transfer(address, [0], 1);
    const before = countDescriptors();
    await bus.close();
    await bus.close();
    assert.equal(countDescriptors(), before - 2);
    await assert.rejects(transfer(IMU, [0], 1), { message: /closed/ });
  },
};
