import { execFile } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { serveLink } from '../../../src/link';
import { simulateSpacecraft } from '../../../src/sim';
import { KEY, KEY_TEXT, useRig } from '../../link/rig';

const rig = useRig();
const BIN = join(__dirname, '../../../bin/flatsat.js');
const MODE = 'platform.ADCS.adcsModeState';
const COILS = 'platform.ADCS.testModeMtq';

const run = (args, key = '') =>
  new Promise((resolve) => {
    const options = { env: { ...process.env, FLATSAT_KEY: key }, maxBuffer: 2 ** 26 };
    execFile(process.execPath, [BIN, ...args], options, (error, out, err) =>
      resolve({ code: error?.code ?? 0, out, err }),
    );
  });

async function ground(options) {
  const craft = await rig.serve(options);
  return { ...craft, flatsat: (line, key) => run([...line.split(' '), '--port', String(craft.port)], key) };
}

test("set and get take the manual's values, and show labels, units and validity", async () => {
  const { flatsat, ops, state } = await ground();
  expect(await flatsat(`set ${MODE} 00010000`)).toEqual({ code: 0, out: '00010000  (Detumble)\n', err: '' });
  expect((await flatsat(`set ${COILS} -50 --rows 3`)).out).toBe('[3]  -50 %\n');
  await flatsat(`set ${COILS} -1,2 --rows 0-1`);
  await flatsat(`set ${COILS} 9 --rows 4-5`);
  expect(await ops.get(COILS)).toEqual([-1, 2, 0, -50, 9, 9]);
  state.volts = [5, undefined];
  expect(await flatsat('get platform.adcs.busvoltages')).toMatchObject({
    code: 1,
    out: '[0] 5V   32768    (5 V)\n[1] 3V3  invalid  (the power monitor has failed)\n',
  });
  const { out } = await flatsat('get test.Types.bytes --rows 1 --json');
  expect(JSON.parse(out)).toMatchObject({ rows: [{ row: 1, raw: '000000' }] });
});

test.each([
  ['get platform.ADCS.adcsModeStat', 1, /did you mean platform.ADCS.adcsModeState\?/],
  [`set ${COILS} 101 --rows 0`, 1, /-100 to 100, got 101/],
  [`set ${MODE} Detumbel`, 2, /did you mean Detumble\?/],
  [`set ${COILS} 5 --rwos 3`, 2, /unknown option '--rwos'/],
  [`get ${COILS} --rows 5-0`, 2, /Expected a row/],
  ['invoke core.Storage.wipe', 2, /needs an argument/],
  ['invoke core.Storage.wipe 12 --prot 1', 2, /unknown option '--prot'/],
  ['invoke core.Storage.wipe 12 13', 2, /too many arguments/],
  [
    'downlink 12 --output nowhere/rows.bin',
    1,
    /^flatsat: cannot write nowhere.rows.bin: its folder does not/,
  ],
  ['uplink 12 no-such-file', 1, /no such file/],
])('%s exits %i with its cause', async (line, code, message) => {
  const result = await (await ground()).flatsat(line);
  expect(result).toEqual({ code, out: '', err: expect.stringMatching(message) });
  expect(result.err).not.toMatch(/\n\s+at /);
});

test('a 3 MB file goes up and comes down under a key, and the channel is then wiped', async () => {
  const folder = rig.folder();
  const { flatsat } = await ground({ key: KEY, dataDir: folder });
  const [up, down, keyFile] = ['up.bin', 'down.hex', 'link.key'].map((name) => join(folder, name));
  const bytes = Buffer.alloc(3e6, 'flatsat');
  writeFileSync(up, bytes);
  writeFileSync(keyFile, `${KEY_TEXT}\n`);
  expect(await flatsat(`uplink 12 ${up}`)).toMatchObject({
    code: 1,
    err: expect.stringMatching(/needs its key/),
  });
  expect(await flatsat(`uplink 12 ${up} --key-file ${keyFile}`)).toMatchObject({
    code: 0,
    err: expect.stringMatching(/50%[^]*100%/),
  });
  await flatsat(`downlink 12 --hex --output ${down}`, KEY_TEXT);
  expect(Buffer.from(readFileSync(down, 'ascii').replaceAll('\n', ''), 'hex').equals(bytes)).toBe(true);
  expect((await flatsat('downlink 12 --rows 1-2', KEY_TEXT)).out).toBe('satflats');
  expect((await flatsat('query core.Storage.channelContent 12', KEY_TEXT)).out).toBe('750000\n');
  expect((await flatsat('invoke core.Storage.wipe 12', KEY_TEXT)).code).toBe(0);
  expect((await flatsat('query core.Storage.channelContent 12', KEY_TEXT)).out).toBe('0\n');
});

test('a file that does not fit its channel is refused before any of it is sent', async () => {
  const craft = await simulateSpacecraft();
  const server = await serveLink(craft.ops, { port: 0, beacon: craft.beacon });
  const file = join(rig.folder(), 'up.bin');
  const uplink = (byteCount: number) => {
    writeFileSync(file, Buffer.alloc(byteCount));
    return run(['uplink', '12', file, '--port', String(server.port)]);
  };
  try {
    await craft.ops.set('core.Storage.maxRows', [2], [12, 12]);
    expect(await uplink(513)).toEqual({
      code: 1,
      out: '',
      err: 'flatsat: 513 bytes do not fit channel 12: 2 rows of 256 bytes\n',
    });
    expect(await uplink(512)).toMatchObject({ code: 0 });
  } finally {
    await server.close();
    await craft.close();
  }
});

test('the dictionary is the stock one, or with --port that of the craft', async () => {
  const { flatsat } = await ground();
  expect((await run(['dictionary', 'entrytime'])).out).toMatch(
    /^cdh.scheduling.TimeAction.entryTime\n.*\n.*rows 0-511/,
  );
  expect(JSON.parse((await flatsat('dictionary test.Types --json')).out)).toHaveLength(10);
  expect((await flatsat('dictionary --xtce')).out).toMatch(
    /^<\?xml[^]*test_Types_flag[^]*<\/SpaceSystem>\n$/,
  );
});
