import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parse } from 'csv-parse/sync';
import { stockBoard } from '../../../src/sim';
import { startFlatsat } from '../../support/linux-board';
import { until } from '../../support/until';
import { launchBrowser } from '../../support/browser';

const cwd = mkdtempSync(join(tmpdir(), 'flatsat-sim-'));
const flatsat = (line) => startFlatsat(line.split(' '), { cwd }).done;
const read = (name) => readFileSync(join(cwd, name), 'utf8');
afterAll(() => rmSync(cwd, { recursive: true }));

test('the demo detumbles, survives a dead IMU, and points to the console', async () => {
  const { code, stdout } = await flatsat('demo');
  expect(code).toBe(0);
  expect(stdout).toMatch(
    /█[^]*Detumbled in[^]*imu: Failed[^]*coils stayed off[^]*--console 8080.*127\.0\.0\.1:8080\n$/,
  );
});

test('B-dot takes about its textbook time, and the series agrees with the result', async () => {
  const result = JSON.parse((await flatsat('sim --board 1u --law bdot --json --csv series.csv')).stdout);
  expect(result.detumbled).toBe(true);
  expect(result.secondsTo1DegPerS / 60).toBeGreaterThan(25);
  expect(result.secondsTo1DegPerS / 60).toBeLessThan(70);
  const rows = parse(read('series.csv'), { columns: true, cast: true });
  expect(rows[0].rate_deg_s).toBeCloseTo(30);
  expect(rows.at(-1).rate_deg_s).toBeCloseTo(result.finalRateDegPerS, 4);
  expect(rows.at(-1).time_s).toBeCloseTo(result.simulatedSeconds, 2);
});

test('a Monte Carlo does not depend on the number of threads', async () => {
  const study = (threads) =>
    flatsat(
      `sim --rate 3 --minutes 10 --runs 3 --law auto,bdot --json --threads ${threads} --csv ${threads}.csv`,
    );
  const [one, three] = [await study(1), await study(3)];
  expect(JSON.parse(one.stdout).flights).toHaveLength(6);
  expect(three.stdout).toBe(one.stdout);
  expect(read('3.csv')).toBe(read('1.csv'));
  expect(three.stderr).toMatch(/6\/6 flights/);
});

test.each(['--csv kept --report nowhere/out.html', '--report kept --csv nowhere/out.csv'])(
  'sim %s leaves the other file as it was',
  async (flags) => {
    writeFileSync(join(cwd, 'kept'), 'yesterday');
    expect([(await flatsat(`sim ${flags}`)).code, read('kept')]).toEqual([1, 'yesterday']);
  },
);

test('Ctrl-C keeps the rows so far, and the earlier report', async () => {
  writeFileSync(join(cwd, 'kept.html'), 'yesterday');
  const line = 'sim --runs 100000 --threads 1 --minutes 1 --csv cut.csv --report kept.html';
  const { child, done } = startFlatsat(line.split(' '), { cwd });
  await until(() => existsSync(join(cwd, 'cut.csv')) && read('cut.csv'), 'a row').finally(() =>
    child.kill('SIGINT'),
  );
  await done;
  expect([read('cut.csv'), read('kept.html')]).toEqual([
    expect.stringMatching(/^law,.*\nauto,1,/),
    'yesterday',
  ]);
});

test.each([
  ['--law bdott', 2, /Expected auto, bang-bang/],
  ['--rate fast', 2, /Expected a number/],
  ['--fault imu:absnet --runs 4', 2, /Did you mean absent/],
  ['--fault gps:absent', 2, /No simulated device is named gps/],
  ['--board mine.yaml --csv mine.yaml', 2, /different files/],
  ['--board missing.yaml', 1, /no such file/],
  ['--report nowhere/out.html', 1, /folder does not exist/],
])('sim %s is refused', async (flags, expectedCode, message) => {
  const { code, stdout, stderr } = await flatsat(`sim ${flags}`);
  expect([code, stdout]).toEqual([expectedCode, '']);
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/\n +at /);
});

describe('in Chromium', () => {
  const NAME = '</script><b id="injected">2U';
  let browser;
  beforeAll(async () => {
    writeFileSync(join(cwd, 'board.json'), JSON.stringify({ ...stockBoard('2u'), name: NAME }));
    browser = await launchBrowser();
  });
  afterAll(() => browser?.close());

  test.each([
    ['a flight', '--fault mag:unplug@1m+30s', 3, /mag: Failed/],
    ['a Monte Carlo', '--runs 2 --law all', 2, /physical bound/],
  ])('the report of %s draws offline, and keeps names as text', async (_, flags, plotCount, text) => {
    await flatsat(`sim --board board.json --rate 3 --minutes 5 --report out.html ${flags}`);
    const page = await browser.newPage({ offline: true });
    const [errors, requests] = [[], []];
    page
      .on('pageerror', (error) => errors.push(error))
      .on('request', (request) => requests.push(request.url()));
    const url = pathToFileURL(join(cwd, 'out.html')).href;
    await page.goto(url);
    expect(await page.locator('canvas').count()).toBe(plotCount);
    expect(await page.textContent('h1')).toContain(NAME);
    expect(await page.innerText('body')).toMatch(text);
    expect({ errors, requests }).toEqual({ errors: [], requests: [url] });
  });
});
