// A user's own procedure file, with the slips that people make.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { startFlatsat } from '../support/linux-board';
import { until } from '../support/until';
import { fly, newFolder } from './flight/rig';

const MODE = 'platform.ADCS.adcsModeState';
const TEST_MODE = 0x5550aaa8;

const procedure = (body: string) =>
  `export default async (ops, { step, confirm, wait, onFailure }) => { step('1', 'Try'); ${body} };`;

function start(source: string | Buffer, { name = 'mine.mjs', flags = ['--sim'] } = {}) {
  const cwd = newFolder();
  writeFileSync(join(cwd, name), source);
  return startFlatsat(['procedure', name, ...flags], { cwd });
}

test.each([
  [`ops.set('nope', 1); await wait(5);`, /no parameter is named nope.*is an await missing/],
  [`confirm('${MODE}', 5);`, /expected 00000005.*is an await missing/],
  [`await new Promise(() => setTimeout(() => { throw new Error('late'); }));`, /step 1 failed: late/],
  ['await new Promise(() => {});', /can never happen/],
])('%s fails its step, and the craft is safed', async (body, cause) => {
  const { code, stdout, stderr } = await start(procedure(body)).done;
  expect([code, stderr.trim().split('\n')]).toEqual([1, [expect.stringMatching(cause)]]);
  expect(stdout).toMatch(/ok +Invoke platform.Actuators.safe.*\n$/);
});

test.each([
  ['a timer left running', 'mine.mjs', procedure('setInterval(() => {}, 100);')],
  ['module.exports', 'mine.cjs', 'module.exports = async () => {};'],
  ['compiled TypeScript', 'mine.js', 'exports.__esModule = true; exports.default = async () => {};'],
])('a file with %s passes, and the command ends', async (_, name, source) => {
  expect(await start(source, { name }).done).toMatchObject({ code: 0, stderr: '' });
});

test.each([
  ['mine.mjs', '\n\nexport default (;', /Unexpected token.*\(at line 3\)/],
  ['mine.mjs', Buffer.from(`\uFEFF${procedure('')}`, 'utf16le'), /only UTF-8/],
  ['mine.mjs', `export const components = 5; ${procedure('')}`, /must be an array of functions/],
])('%s that cannot be used is refused with the cause', async (name, source, cause) => {
  expect(await start(source, { name }).done).toMatchObject({
    stdout: '',
    stderr: expect.stringMatching(cause),
  });
});

test('Ctrl-C stops a procedure that never looks for it, undoes it, and lets nothing follow the safing', async () => {
  const { craft, port } = await fly();
  const body = `
    onFailure(async () => { await new Promise((wake) => setTimeout(wake, 200)); await ops.invoke('core.Storage.wipe', 12); });
    for (;;) await ops.set('${MODE}', ${TEST_MODE}).catch(() => {});`;
  await craft.uplink(12, Uint8Array.of(1));
  const { child, done } = start(procedure(body), { flags: ['--port', String(port)] });
  await until(async () => (await craft.get(MODE)) === TEST_MODE, 'Test mode').finally(() =>
    child.kill('SIGINT'),
  );
  expect(await done).toMatchObject({ code: 1, stderr: expect.stringContaining('the operator stopped') });
  expect([await craft.get(MODE), await craft.query('core.Storage.channelContent', 12)]).toEqual([0, 0]);
});
