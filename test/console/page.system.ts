// The console in real Chromium.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Browser, Page } from 'playwright-core';
import type { BoardConfig } from '../../src';
import { ROOT, startFlatsat } from '../support/linux-board';
import { until } from '../support/until';
import { launchBrowser } from '../support/browser';
import { openBench } from './rig';

const MODE = 'platform.ADCS.adcsModeState';
// Only the built server has the compiled page beside it.
const { serveConsole } = createRequire(__filename)(join(ROOT, 'dist/src/console/server.js'));
jest.setTimeout(180_000);

let browser: Browser;
let page: Page;
let problems: string[];
let tidies: (() => unknown)[];

const click = (name: string) => page.getByRole('button', { name, exact: true }).click();
const openTab = (name: string) => page.getByRole('tab', { name }).click();
const see = (selector: string, hasText: string | RegExp) =>
  page.locator(selector, { hasText }).first().waitFor();

async function benchPage(options: Parameters<typeof openBench>[0]) {
  const bench = await openBench(options, serveConsole);
  const stop = new AbortController();
  const pacing = bench.craft.pacer.run(stop.signal);
  tidies.push(bench.close, () => (stop.abort(), pacing));
  await page.goto(bench.url);
  return bench;
}

async function runPage(...flags: string[]) {
  const cwd = mkdtempSync(join(tmpdir(), 'flatsat-console-'));
  writeFileSync(join(cwd, 'token'), `\ufeff${'t'.repeat(32)}\r\n`);
  const run = startFlatsat(['run', '--sim', '--port', '0', '--console', '0', ...flags], { cwd });
  const stop = () => (run.child.kill(), run.done);
  tidies.push(() => rmSync(cwd, { recursive: true }), stop);
  await page.goto(await until(() => /console is at (\S+)/.exec(run.output.stderr)?.[1]));
  const flightPid = () =>
    until(() => Number([...run.output.stderr.matchAll(/in process (\d+)/g)].at(-1)?.[1]));
  return { flightPid, stop };
}

beforeAll(async () => {
  browser = await launchBrowser();
});
afterAll(() => browser?.close());
beforeEach(async () => {
  [problems, tidies] = [[], []];
  page = await browser.newPage({ viewport: { width: 1366, height: 768 } });
  page.setDefaultTimeout(60_000);
  page.on('pageerror', (error) => problems.push(error.message));
  page.on(
    'console',
    (message) => /Content.Security|Trusted/i.test(message.text()) && problems.push(message.text()),
  );
});
afterEach(async () => {
  await page.close();
  for (const tidy of tidies.reverse()) await tidy();
  expect(problems).toEqual([]);
});

test('a newcomer tumbles the craft, loses and regains its IMU, and sees it come to rest', async () => {
  await runPage();
  await see('#adcs-mode', 'Standby');
  await click('Tumble');
  await see('#rate', /^(2[6-9]|3[0-4])\./);
  await click('Start detumbling');
  await see('#activity', 'driving the coils');
  await click('Unplug imu');
  await see('#health', '1 failed');
  await see('#reason', 'No working IMU');
  await see('#device-error', 'nothing answers at 0x6B');
  await see('#rate-plot', 'No data: imu has failed');
  await click('Plug imu back in');
  await click('×100');
  await see('#events', 'imu is working again');
  await see('#activity', 'resting');
  await see('#rate', /^0\./);
});

test('it marks stale data, owns up to a failed safing, and comes back after a reboot', async () => {
  const { flightPid, stop } = await runPage('--console-token-file', 'token');
  await page.getByLabel('needs its token').fill('a wrong one');
  await click('Open');
  await see('#token-problem', 'not the token');
  await page.getByLabel('needs its token').fill('t'.repeat(32));
  await click('Open');
  await see('#link', 'Live');
  process.kill(await flightPid(), 'SIGKILL');
  await see('#events', 'The link to the craft was lost');
  await see('#events', 'The craft has rebooted');
  await see('#link', 'Live');
  await see('#uptime', 'boot 2');
  expect((await stop()).code).toBe(0);
  await see('#link', 'STALE · Console unreachable');
  await click('Safe all actuators');
  await see('#safe-notice', 'NOT SAFED');
});

test('a procedure that resets the craft into failsafe passes, and the page follows', async () => {
  await runPage();
  await see('#uptime', 'primary1');
  await openTab('Procedures');
  await page.getByRole('combobox', { name: 'Procedure' }).selectOption('EIR-OPS-024');
  await page.getByText('Options').click();
  await page.getByLabel('image', { exact: true }).fill('failsafe');
  await page.getByLabel('waitSeconds').fill('1');
  await click('Run');
  await click('Go ahead');
  await see('#outcome', /passed|ended/);
  expect(await page.innerText('#outcome')).toBe('EIR-OPS-024 passed');
  await see('#mode', 'Failsafe');
  await openTab('Parameters');
  await page.getByRole('searchbox').fill('TransitionTo');
  await see('#entries', 'Nothing matches');
});

test('an operator sets by keyboard, is asked first, runs a procedure and downloads a channel', async () => {
  const { craft } = await benchPage({});
  await page.getByRole('tab', { name: 'Devices' }).press('ArrowRight');
  await page.getByRole('searchbox').fill('adcs modestate');
  await page.getByRole('button', { name: MODE }).press('Enter');
  await see('.rows', '(Standby)');
  await page.keyboard.press('Tab');
  await page.keyboard.type('Test\n');
  await see('#question', `Set ${MODE} to Test?`);
  await page.keyboard.press('Escape');
  await page.getByRole('dialog').waitFor({ state: 'hidden' });
  expect(await craft.ops.get(MODE)).toBe(0);
  await page.getByLabel(`New value of ${MODE}`).press('Enter');
  await click('Go ahead');
  await see('.rows', '(Test)');

  await page.getByRole('searchbox').fill('wipe');
  await click('core.Storage.wipe');
  await page.getByLabel('Argument of').fill('71');
  await click('Invoke');
  await see('#consequence', 'Erases the rows');
  // The question does not stand in the way of safing.
  await click('Safe all actuators');
  await see('#safe-notice', 'the craft confirms');
  expect(await craft.ops.get(MODE)).toBe(0);

  craft.pacer.speed = 20;
  await openTab('Procedures');
  await page.getByRole('combobox', { name: 'Procedure' }).selectOption('EIR-OPS-013');
  await click('Run');
  await click('Go ahead');
  await see('#outcome', 'EIR-OPS-013 passed');
  await see('#steps', 'expected ACK, got ACK');

  await openTab('Data');
  const [download] = await Promise.all([page.waitForEvent('download'), click('Download channel 70 as CSV')]);
  expect(readFileSync(await download.path(), 'utf8')).toContain('Standby to Test: commanded');
});

test('a bare board in failsafe fits a phone, and its texts stay text', async () => {
  const markup = '<img src=x onerror=alert(1)>';
  const devices = { imu: { chip: 'lsm6dsox', bus: 'main' }, mag: { chip: 'lis2mdl', bus: 'main' } };
  const board: BoardConfig = { name: markup, buses: { main: { i2c: 1 } }, devices };
  await page.setViewportSize({ width: 390, height: 844 });
  const { craft } = await benchPage({ board, image: 'failsafe', hasControls: false });
  await see('#title', markup);
  await see('#mode', 'Failsafe');
  await see('#craft-source', 'from the gyro');
  await see('#drive-plot', 'the board has no coil');
  await see('#devices', 'µT');
  expect(await page.getByRole('button', { name: /Unplug|Tumble$/ }).count()).toBe(0);
  const shape = () => page.locator('#craft').innerHTML();
  const before = await shape();
  await until(async () => (await shape()) !== before);

  craft.hardware.buses.main.transfer = () => Promise.reject(new Error(markup));
  await see('#device-error', markup);
  await see('#events', markup);
  expect(await page.locator('img').count()).toBe(1);

  expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(390);
  await page.evaluate('scrollTo(0, 9999)');
  expect((await page.locator('#safe').boundingBox())?.y).toBeGreaterThanOrEqual(0);
});

test('a craft that stops answering goes stale, and a hidden tab asks it nothing', async () => {
  const { ops, reads } = await benchPage({});
  await see('#link', 'Live');
  const { read } = ops;
  let answer = () => {};
  const answering = new Promise<void>((resolve) => (answer = resolve));
  ops.read = (...args) => answering.then(() => read(...args));
  await see('#link', 'STALE');
  answer();
  await see('#link', 'Live');

  await page.evaluate("Object.defineProperty(document, 'hidden', { value: true })");
  await see('#link', 'STALE');
  const count = reads.length;
  await see('#age', /is ([5-9]|\d\d) s old/);
  expect(reads).toHaveLength(count);
});
