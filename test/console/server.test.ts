import { parse } from 'csv-parse/sync';
import { Access } from '../../src/console/access';
import { openBench, send } from './rig';

const TOKEN = 'a-token-for-the-tests-0123456789abcdef';
const MODE = 'platform.ADCS.adcsModeState';
let bench: Awaited<ReturnType<typeof openBench>>;
beforeAll(async () => void (bench = await openBench({ token: TOKEN })));
afterAll(() => bench.close());

describe('access', () => {
  const attempt = (headers: Record<string, string>, body: unknown = { name: MODE, value: 'Detumble' }) =>
    send(`${bench.url}api/set`, body, { authorization: `Bearer ${TOKEN}`, ...headers });

  test.each([
    [403, { host: 'elsewhere.example' }],
    [403, { host: '127.0.0.1.elsewhere.example' }],
    [403, { origin: 'http://elsewhere.example' }],
    [403, { origin: 'null' }],
    [403, { host: 'localhost:8080', origin: 'http://localhost:8081' }],
    [401, { authorization: '' }],
    [401, { authorization: `Bearer ${TOKEN}x` }],
    [400, { 'content-type': 'text/plain' }],
  ])('answers %i to %j, and changes nothing', async (status, headers) => {
    expect((await attempt(headers)).status).toBe(status);
    expect(await bench.craft.ops.get(MODE)).toBe(0);
  });

  test('serves its own page through a tunnel, with a policy that allows nothing inline', async () => {
    const { status, headers } = await send(bench.url, undefined, {
      host: 'localhost:9',
      origin: 'http://localhost:9',
    });
    expect(status).toBe(200);
    expect(headers['content-security-policy']).toMatch(/^default-src 'none'; script-src 'self';/);
    expect(bench.url).toMatch(/^http:\/\/127\.0\.0\.1:/);
  });

  test('refuses what is malformed, too large or unknown', async () => {
    expect((await attempt({}, '{')).status).toBe(400);
    expect((await attempt({}, { name: 7 })).text).toContain('expected string');
    expect((await attempt({ 'content-length': '999999' }, '')).status).toBe(413);
    expect((await send(`${bench.url}api/constructor`, {})).status).toBe(404);
    expect((await send(`${bench.url}tsconfig.json`)).status).toBe(404);
  });

  test('any other address needs a token, and still answers to no strange name', () => {
    expect(() => new Access('0.0.0.0', '0.0.0.0', undefined)).toThrow('needs a token');
    const access = new Access('0.0.0.0', '0.0.0.0', TOKEN);
    expect(() => access.checkSource({ host: '192.0.2.7:8080' })).not.toThrow();
    expect(() => access.checkSource({ host: 'elsewhere.example:8080' })).toThrow('host name');
  });
});

test('tabs share one reading of the craft', async () => {
  const asked = () => bench.reads.filter((name) => name === 'platform.Devices.state').length;
  const [before, startMs] = [asked(), performance.now()];
  await Promise.all(Array.from({ length: 30 }, () => bench.frame()));
  expect(asked() - before).toBeLessThanOrEqual(1 + (performance.now() - startMs) / 400);
});

test('a failed device reaches the page with its error, a mark and a gap in the plot', async () => {
  await bench.call('set', { name: 'sim.Hardware.fault', row: 0, value: 'unplug' });
  await bench.craft.advance(5000);
  const { status, samples, happenings, cursor } = await bench.frameWhen((frame) => frame.status.uptimeS >= 5);
  expect(status.devices[0]).toMatchObject({
    name: 'imu',
    chip: 'lsm6dsox',
    state: 'Failed',
    fault: 'unplug',
  });
  expect(status.devices[0].lastError).toBe(bench.craft.board.device('imu').lastError?.message);
  expect(status.gaps.rate).toMatch(/^imu has failed/);
  expect(samples.at(-1).rate).toEqual([null, null, null]);
  expect(happenings.at(-1).mark).toBe('imu failed');
  expect(await bench.frame(cursor)).toMatchObject({ samples: [], happenings: [] });
  expect((await bench.frame({ ...cursor, session: 'an earlier console' })).samples).toEqual(samples);
  await bench.call('set', { name: 'sim.Hardware.fault', row: 0, value: 'none' });
  await bench.craft.advance(40_000);
});

test('values are read and refused as on the command line', async () => {
  await bench.call('set', { name: 'platform.adcs.testmodemtq', row: 3, value: ' -50 ' });
  expect((await bench.call('read', { name: 'platform.ADCS.testModeMtq' }))[3]).toMatchObject({
    text: '-50 %',
  });
  await expect(bench.call('set', { name: MODE, value: 'Detumbel' })).rejects.toThrow('did you mean Detumble');
  await expect(bench.call('invoke', { name: 'core.Storage.wipe' })).rejects.toThrow('cannot read');
});

test("a logger's channel comes as decoded CSV, and any other in hex", async () => {
  await bench.craft.advance(30_000);
  const rows = parse(await bench.call('csv', { id: 71 }));
  expect(rows[0]).toContain('core.OBT.uptime (s)');
  expect(rows).toHaveLength(1 + (await bench.craft.ops.query('core.Storage.channelContent', 71)));
  await bench.craft.ops.set('core.Storage.rowLength', 2, [12, 12]);
  await bench.craft.ops.uplink(12, Uint8Array.of(0, 1, 0xab, 0xcd));
  expect(await bench.call('channels')).toContainEqual({ id: 12, rowCount: 2, layout: '' });
  expect(await bench.call('csv', { id: 12 })).toBe('row,bytes\n0,0x0001\n1,0xABCD\n');
  await expect(bench.call('csv', { id: 999 })).rejects.toThrow('rows 1 to 88');
});

describe('safing', () => {
  const energise = async () => {
    await bench.craft.ops.set(MODE, 0x5550aaa8);
    await bench.craft.ops.set('platform.ADCS.testModeMtq', 50, [0, 0]);
    expect(bench.craft.hardware.energised()).toContain('mtq1');
  };

  test('ends a procedure, and turns the coils off', async () => {
    await bench.call('run', { name: 'EIR-OPS-013', options: {} });
    await expect(bench.call('run', { name: 'EIR-OPS-008', options: {} })).rejects.toThrow('still running');
    await energise();
    await bench.call('safe');
    expect(bench.craft.hardware.energised()).toEqual([]);
    const { run } = await bench.frameWhen((frame) => frame.run.outcome === 'failed');
    expect(run.failure).toContain('the operator stopped the procedure');
  });

  test('names a coil that stays on', async () => {
    await energise();
    const mend = bench.craft.hardware.inject('mtq1:nack');
    await expect(bench.call('safe')).rejects.toThrow('mtq1 may still be energised');
    mend();
    await bench.craft.advance(40_000);
  });

  test('fails while the craft is away, and no command waits for its return', async () => {
    await bench.cutLink();
    await bench.frameWhen(({ isConnected }) => !isConnected);
    await expect(bench.call('safe')).rejects.toThrow('the craft is not connected');
    await expect(bench.call('set', { name: MODE, value: 'Detumble' })).rejects.toThrow('not connected');
    await bench.restoreLink();
    await bench.frameWhen(({ isConnected }) => isConnected);
    expect(await bench.call('read', { name: MODE })).toMatchObject([{ text: '00000000 (Standby)' }]);
  });
});
