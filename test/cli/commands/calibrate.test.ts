import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Command } from 'commander';
import { parse } from 'yaml';
import { define } from '../../../src/cli/commands/calibrate';
import { band, CORRECTION, OFFSET, readings, worstError } from '../../adcs/calibration/readings';

const folder = mkdtempSync(join(tmpdir(), 'flatsat-calibrate-'));
afterAll(() => rmSync(folder, { recursive: true }));
afterEach(() => jest.restoreAllMocks());

async function calibrate(content, ...args) {
  const file = join(folder, 'log.csv');
  writeFileSync(file, content);
  const [out, notes] = ['log', 'error'].map((name) =>
    jest.spyOn(console, name).mockClear().mockImplementation(),
  );
  const command = new Command().exitOverride().configureOutput({ writeErr() {} });
  define(command);
  await command.parseAsync([file, ...args], { from: 'user' });
  return { out: out.mock.calls.join('\n'), notes: notes.mock.calls.join('\n') };
}

const BODY = readings({ count: 200 });
const csv = (rows, header = '') => `${header}\n${rows.join('\n')}\n`;
const blockIn = (out) => parse(out.slice(out.indexOf('#'))).calibration;

function expectTrueIron({ offset, matrix }) {
  expect(worstError(offset, OFFSET)).toBeLessThan(0.2);
  expect(worstError(matrix, CORRECTION)).toBeLessThan(0.005);
}

test('one of our recordings gives the scatter and a block to paste, with no notes', async () => {
  const { out, notes } = await calibrate(csv(BODY, 'mag.field_x_uT,mag.field_y_uT,mag.field_z_uT'));
  expect(out).toMatch(/Scatter +\d\d\.\d\d% before, 0\.\d\d% after/);
  expectTrueIron(blockIn(out));
  expect(notes).toBe('');
});

test('a spreadsheet export in UTF-16 and nT gives a block in µT', async () => {
  const rows = BODY.map((row) => row.map((value) => (1000 * value).toFixed(1).replace('.', ',')).join(';'));
  const text = `\uFEFFBench\r\nBx (nT);By (nT);Bz (nT)\r\n${rows.join('\r\n')}`;
  expectTrueIron(blockIn((await calibrate(Buffer.from(text, 'utf16le'))).out));
});

describe("a log in counts and in the chip's axes", () => {
  // With axes [-y, z, x], body x lies along the chip's -y, body y along its z and body z along its x.
  const toChipCounts = ([x, y, z]) => [z, -x, y].map((value) => Math.round(value / 0.15));
  const log = csv(BODY.map(toChipCounts));

  test("has its JSON in the file's own terms, and says what the board file needs", async () => {
    const { out, notes } = await calibrate(log, '--json');
    expect(worstError(JSON.parse(out).offset, toChipCounts(OFFSET))).toBeLessThan(2);
    expect(JSON.parse(out).calibration).toBeNull();
    expect(notes).toMatch(/look like counts.*--scale[^]*--axes/);
    expect((await calibrate(log)).out).toMatch(/--scale before pasting/);
  });

  test('gives the body-frame block with --scale and --axes', async () => {
    const { out, notes } = await calibrate(log, '--scale', '0.15', '--axes', '-y,z,x', '--json');
    expectTrueIron(JSON.parse(out).calibration);
    expect(notes).toBe('');
  });

  test('has a wrong scale pointed out', async () => {
    expect((await calibrate(log, '--scale', '1.5')).notes).toMatch(/comes to 4[78]\d.* µT/);
  });
});

test('a refusal names the file', async () => {
  const flat = csv(readings({ count: 60, direction: band(0) }));
  await expect(calibrate(flat)).rejects.toThrow(/log\.csv: Too little coverage/);
});

test.each([
  ['--axes', 'x,-x,z'],
  ['--columns', '1,2'],
  ['--columns', '0,1,2'],
  ['--scale', '0'],
])('%s %s is wrong usage', async (...args) => {
  await expect(calibrate('', ...args)).rejects.toMatchObject({ code: 'commander.invalidArgument' });
});
