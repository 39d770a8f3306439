import { HardwareError } from '../../protos/errors';
import { LinuxI2CBus } from '../../src/linux/i2c-bus';
import { serveBuses } from '../support/preload';
import { until } from '../support/until';
import { describeOnLinux } from '../support/linux-board';
import { startChild } from './child';

/** A bus on which every address answers, with bytes that count up from the address. It notes what is on the wire. */
class WireTap {
  wire = [];
  intercept;

  async transfer(address, write, readLength) {
    this.wire.push([address, [...write], readLength]);
    await this.intercept?.(address, write, readLength);
    return Uint8Array.from({ length: readLength }, (_, i) => address + i);
  }

  /** Stalls transfers until the returned function is called. */
  stall() {
    let resume;
    const stalled = new Promise((resolve) => (resume = resolve));
    this.intercept = () => stalled;
    return resume;
  }

  async close() {}
}

const failure = (kind, pattern) => ({ kind, message: expect.stringMatching(pattern) });
const countUp = (first, length) => Array.from({ length }, (_, i) => first + i);

test('a bad argument is named, before any I/O', async () => {
  expect(() => new LinuxI2CBus(-1)).toThrow(/busNumber/);
  const bus = new LinuxI2CBus(999_999);
  await expect(bus.transfer(0xd6, new Uint8Array(), 1)).rejects.toThrow(/address/);
  await expect(bus.transfer(0x6b, new Uint8Array(), 1.5)).rejects.toThrow(/readLength/);
});

describeOnLinux('LinuxI2CBus on the unmodified addon', () => {
  const buses = {};
  const options = {};
  let rig, child, tap;

  beforeAll(async () => (rig = await serveBuses(buses, options)));
  afterAll(() => rig?.close());
  beforeEach(() => {
    buses[1] = tap = new WireTap();
    Object.assign(options, {
      adapter: 'i2c',
      adapterTimeoutMs: Infinity,
      forbidden: [],
      isOwned: () => false,
    });
    child = startChild(rig.env);
  });
  afterEach(async () => {
    await child.kill();
    await until(() => rig.openDescriptors() === 0);
  });

  const SHAPES = [
    [[], 0],
    [[], 1],
    [[0x04], 0],
    [[0x10, 0x44], 0],
    // The INA219's reset value: a word call would swap its bytes.
    [[0x00, 0x39, 0x9f], 0],
    [[0x0f], 1],
    [[0x02], 2],
  ];
  const BLOCKS = [
    [[0x20], 14],
    [[0x00], 32],
    [countUp(1, 33), 0],
  ];
  const RAW = [
    [[], 40],
    [countUp(1, 40), 0],
  ];

  test.each([
    ['i2c', [...SHAPES, ...BLOCKS, ...RAW], []],
    ['smbus', [...SHAPES, ...BLOCKS], RAW],
    ['smbus-without-blocks', SHAPES, [...BLOCKS, ...RAW]],
  ])(
    'an %s adapter puts exactly the asked bytes on the wire, or nothing',
    async (adapter, possible, refused) => {
      options.adapter = adapter;
      const attempt = ([write, length]) => child.run(`return transfer(0x40, [${write}], ${length})`);
      for (const shape of possible) expect(await attempt(shape)).toEqual(countUp(0x40, shape[1]));
      for (const shape of refused) expect(await attempt(shape)).toEqual(failure('transfer', /only SMBus/));
      expect(tap.wire).toEqual(possible.map((shape) => [0x40, ...shape]));
    },
  );

  test('what cannot have a repeated start is refused, not split', async () => {
    expect(
      await child.run('return [await transfer(0x50, [0, 0], 4), await transfer(0x6b, [0], 33)]'),
    ).toEqual(Array(2).fill(failure('transfer', /repeated start/)));
    expect(tap.wire).toEqual([]);
  });

  test('a probe reads where an empty write is unsafe or refused', async () => {
    tap.intercept = (address, write, length) => {
      if (length === 0) throw { code: 'EOPNOTSUPP' };
    };
    expect(await child.run('return [await transfer(0x50, [], 0), await transfer(0x1e, [], 0)]')).toEqual([
      [],
      [],
    ]);
    options.adapter = 'i2c-without-quick';
    expect(await child.run('return transfer(0x6b, [], 0)')).toEqual([]);
    expect(tap.wire).toEqual([
      [0x50, [], 1],
      [0x1e, [], 0],
      [0x1e, [], 1],
      [0x6b, [], 1],
    ]);
  });

  test('each errno has its kind and advice, from SMBus calls and raw ones alike', async () => {
    for (const [code, kind, advice] of [
      ...['EREMOTEIO', 'ENXIO', 'ENODEV', 'EIO'].map((code) => [
        code,
        'no-answer',
        /0x1e on \/dev\/i2c-1.*power/,
      ]),
      ['ETIMEDOUT', 'timeout', /held low/],
      ['EBUSY', 'timeout', /held low/],
      ['EAGAIN', 'transfer', /arbitration/],
      ['EOPNOTSUPP', 'transfer', /does not support/],
      ['EPROTO', 'transfer', /EPROTO/],
    ]) {
      tap.intercept = () => Promise.reject({ code });
      expect(
        await child.run('return [await transfer(0x1e, [1], 1), await transfer(0x1e, [1, 2], 0)]'),
      ).toEqual(Array(2).fill(failure(kind, advice)));
    }
  });

  test('a retry after EBUSY never reaches the general call, as it does with the bare addon', async () => {
    options.isOwned = undefined;
    tap.intercept = (address) => {
      if (address === 0x6b) throw new HardwareError('busy', 'owned');
    };
    for (let i = 0; i < 3; i++) {
      expect(await child.run('return transfer(0x6b, [0x06], 0)')).toEqual(
        failure('busy', /kernel driver.*1-006b/),
      );
    }
    expect(tap.wire.filter(([, write]) => write.length > 0)).toEqual([]);
    await child.run(`
      const bare = await require('i2c-bus').openPromisified(1);
      await bare.sendByte(0x6b, 0x06).catch(() => bare.sendByte(0x6b, 0x06));`);
    expect(tap.wire.at(-1)).toEqual([0x00, [0x06], 0]);
    tap.intercept = undefined;
    expect(await child.run('return transfer(0x6b, [0x0f], 1)')).toEqual([0x6b]);
  });

  test('a bus works once it is enabled and permitted, and again after a replug', async () => {
    const read = () => child.run('return transfer(0x6b, [0x0f], 1)');
    delete buses[1];
    expect(await read()).toEqual(failure('bus-unavailable', /not enabled\. .*raspi-config/));
    buses[20] = buses[3] = tap;
    expect(await child.run('return listI2cBuses()')).toEqual([3, 20]);
    expect(await read()).toEqual(failure('bus-unavailable', /this machine has 3, 20/));
    buses[1] = tap;
    options.forbidden = [1];
    expect(await read()).toEqual(failure('bus-unavailable', /usermod -aG i2c/));
    options.forbidden = [];
    expect(await read()).toEqual([0x6b]);
    delete buses[1];
    expect(await read()).toHaveProperty('kind');
    buses[1] = tap;
    expect(await read()).toEqual([0x6b]);
  });

  test('a missing addon says what to install, and a worker thread is refused', async () => {
    const [missing, inWorker] = await child.run(`
      const Module = require('node:module');
      const load = Module._load;
      Module._load = (name, ...rest) => load(name === 'i2c-bus' ? 'not-installed' : name, ...rest);
      const worker = new (require('node:worker_threads').Worker)(\`
        new (require('./dist/src/linux/i2c-bus').LinuxI2CBus)(1).transfer(8, new Uint8Array(), 0)
          .catch((error) => require('node:worker_threads').parentPort.postMessage(error.message))\`, { eval: true });
      return [await transfer(0x6b, [], 0), ...(await require('node:events').once(worker, 'message'))];`);
    expect(missing).toEqual(failure('bus-unavailable', /build-essential.*npm install i2c-bus/));
    expect(inWorker).toMatch(/worker thread/);
  });

  // A loaded machine may make a queued transfer expire, so these tests ask only that none is out of turn.
  test('simultaneous first uses go one at a time, with the bytes they were given, and leak nothing', async () => {
    let [inFlight, mostInFlight] = [0, 0];
    tap.intercept = async () => {
      mostInFlight = Math.max(mostInFlight, ++inFlight);
      await new Promise(setImmediate);
      inFlight--;
    };
    const results = await child.run(`
      const shared = new Uint8Array(1);
      return Promise.all([1, 2, 3, 4, 5, 6].map((i) => outcome(bus.transfer(0x40 + (i % 2), shared.fill(i), 1))));`);
    const sent = [1, 2, 3, 4, 5, 6].filter((i) => results[i - 1].kind !== 'timeout');
    expect(tap.wire).toEqual(sent.map((i) => [0x40 + (i % 2), [i], 1]));
    expect(results.filter(Array.isArray)).toEqual(sent.map((i) => [0x40 + (i % 2)]));
    expect(mostInFlight).toBe(1);
    await until(() => rig.openDescriptors() <= 2);
    await child.run('await bus.close(); await bus.close()');
    await until(() => rig.openDescriptors() === 0);
    expect(await child.run('return transfer(0x40, [0], 1)')).toEqual(failure('bus-unavailable', /closed/));
  });

  test('writes behind a stalled call are dropped, never sent late, and files can still be read', async () => {
    const resume = tap.stall();
    const stalled = child.run('return transfer(0x6b, [0x22], 1)');
    await until(() => tap.wire.length === 1);
    const dropped = await child.run(`
      const writes = Array.from({ length: 1000 }, () => transfer(0x5a, [0x02, 0x7f], 0));
      await require('node:fs/promises').readFile('package.json');
      return Promise.all(writes);`);
    expect(dropped).toEqual(Array(1000).fill(failure('timeout', /not sent/)));
    resume();
    expect(await stalled).toEqual([0x6b]);
    await child.run('return transfer(0x5a, [0x02, 0x00], 0)');
    expect(tap.wire.slice(1)).toEqual([[0x5a, [0x02, 0x00], 0]]);
  });

  test('close does not wait for a stalled call, whose descriptor is closed when it ends', async () => {
    await child.run('await transfer(0x1e, [0], 1)');
    const resume = tap.stall();
    const stalled = child.run('return transfer(0x6b, [0x22], 1)');
    await until(() => tap.wire.length === 2);
    await child.run('await bus.close()');
    await until(() => rig.openDescriptors() === 1);
    resume();
    expect(await stalled).toEqual([0x6b]);
    await until(() => rig.openDescriptors() === 0);
  });

  test('the rig carries on when a child is killed in mid-transfer', async () => {
    const victim = startChild(rig.env);
    const resume = tap.stall();
    const lost = victim.run('return transfer(0x6b, [0x22], 1)').catch(() => 'killed');
    await until(() => tap.wire.length === 1);
    await victim.kill();
    resume();
    expect([await lost, await child.run('return transfer(0x1e, [0], 1)')]).toEqual(['killed', [0x1e]]);
  });
});
