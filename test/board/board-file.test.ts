import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parse } from 'yaml';
import { BoardConfigError, loadBoardFile, openBoard } from '../../src';

const FIXTURE = join(__dirname, 'fixtures', 'version-1.yaml');
const CLEAN = readFileSync(FIXTURE, 'utf8');
const folder = mkdtempSync(join(tmpdir(), 'flatsat-board-'));
afterAll(() => rmSync(folder, { recursive: true }));

function load(content: string | Buffer) {
  writeFileSync(join(folder, 'board.yaml'), content);
  return loadBoardFile(join(folder, 'board.yaml'));
}

test('a version 1 file opens whole, with its defaults filled in', async () => {
  expect(await loadBoardFile(FIXTURE)).toMatchObject({
    name: 'bench',
    devices: {
      imu: { address: 0x6b, critical: true },
      mag: { address: 0x1e, axes: ['-x', 'y', 'z'], calibration: { offset: [1, 2, 3] } },
      coilZ: { address: 0x5a, bus: 'mux.5', axis: '-z', maxDipole: 0.122 },
    },
    spacecraft: {
      inertia: [
        [0.01083, 0, 0],
        [0, 0.01083, 0],
        [0, 0, 0.00433],
      ],
      orbit: { altitudeKm: 510 },
    },
    detumble: { law: 'auto', onImuFailure: 'bdot', targetRateDegPerS: 0.5 },
  });
});

test.each(
  Object.entries({
    'a BOM and CRLF': `\uFEFF${CLEAN.replaceAll('\n', '\r\n')}`,
    'UTF-16': Buffer.from(`\uFEFF${CLEAN}`, 'utf16le'),
    'big-endian UTF-16 with no mark': Buffer.from(CLEAN, 'utf16le').swap16(),
    'a Windows code page': Buffer.from(CLEAN, 'latin1'),
    tabs: CLEAN.replaceAll('  ', '\t'),
    'no-break spaces': CLEAN.replaceAll(' ', '\u00a0'),
    'other letter case': CLEAN.replace('lsm6dsox', 'LSM6DSOX')
      .replace('-z', '-Z')
      .replaceAll('maxDipole', 'MaxDipole'),
    JSON: JSON.stringify(parse(CLEAN), null, '\t'),
    'JSON with hex in a string': JSON.stringify(parse(CLEAN)).replace('107', '"0x6B"'),
  }),
)('a file with %s reads like a clean one', async (_, content) => {
  expect(await load(content)).toEqual(await loadBoardFile(FIXTURE));
});

test.each([
  [
    'address: 0x6b',
    'adress: 0x6b',
    /:6: devices.imu.adress: unknown key; expected one of chip, bus, address/,
  ],
  ['lsm6dsox', 'lsm6dsx', /:6: devices.imu.chip: expected one of .* Did you mean lsm6dsox\?/],
  ['0x6b', '0xd6', /:6: devices.imu.address: expected a 7-bit address/],
  ['0x6b', '0x1e', /devices.mag.address: imu is also at 0x1E, on main/],
  ['mux.5', 'mux.0', /:14: devices.coilZ.address: coilX is also at 0x5A, on mux.0/],
  ['mux.5', 'main', /:14: devices.coilZ.address: coilX is also at 0x5A/],
  ['mux.5', 'mux.8', /:14: devices.coilZ.bus: expected one of main, mux.0 to mux.7, got "mux.8"/],
  ['mux.5', 'imu.5', /:14: devices.coilZ.bus: expected one of/],
  ['bus: main, address: 0x77', 'bus: mux.1', /devices.mux.bus: mux.1 does not lead back to a bus/],
  ['[-x, y, z]', '[x, y, z]', /:10: devices.mag.axes: \[x, y, z\] leaves the readings mirrored.*left-handed/],
  ['[-x, y, z]', '[x, x, z]', /:10: devices.mag.axes: .* repeats an axis/],
  ['critical: true', 'axes: [y, x, z]', /devices.imu.axes: .* mirrored.*right-handed/],
  ['3] }', '3], matrix: [[-1, 0, 0], [0, 1, 0], [0, 0, 1]] }', /calibration.matrix: .*mirrored/],
  ['axis: x, ', '', /:13: devices.coilX.axis: expected one of x, y, z.*got nothing/],
  [
    'maxDipole: 0.122 }',
    'maxDipole: "0,122" }',
    /:13: devices.coilX.maxDipole: expected a number .* A·m², got "0,122"/,
  ],
  ['0.00433', '-0.00433', /:16: spacecraft.inertia: expected positive moments/],
  [
    'altitudeKm: 510',
    'altitudeKm: 510000',
    /:17: spacecraft.orbit.altitudeKm: expected a number from 120 to 2000 km/,
  ],
  [
    '{ altitudeKm: 510, inclinationDeg: 97.4 }',
    '{ tle: [one, two] }',
    /spacecraft.orbit.tle.0: expected line 1/,
  ],
  ['law: auto', 'law: pid', /:19: detumble.law: expected one of auto, bang-bang, bdot, bdot-rate, got "pid"/],
  ['version: 1', 'version: 2', /:1: version: expected 1/],
  ['{ i2c: 1 }', '{ i2c: 1 }\n  again: { i2c: 1 }', /:5: buses.again.i2c: \/dev\/i2c-1 is main already/],
  ['coilZ:', 'coilX:', /:14: not valid YAML or JSON: .*unique/],
  [CLEAN, '', /board.yaml: expected an object with the keys/],
])('mistake %#: %j written as %j is located and explained', async (from, to, message) => {
  const loading = load(CLEAN.replace(from, to));
  await expect(loading).rejects.toThrow(BoardConfigError);
  await expect(loading).rejects.toThrow(/board\.yaml/);
  await expect(loading).rejects.toThrow(message);
});

test('a TLE is read from a block of text with its title line', async () => {
  const lines = [
    '1 25544U 98067A   08264.51782528 -.00002182  00000-0 -11606-4 0  2927',
    '2 25544  51.6416 247.4627 0006703 130.5360 325.0288 15.72125391563537',
  ];
  const block = ['', 'tle: |', ...['ISS', ...lines].map((line) => `  ${line}`)].join('\n    ');
  const { spacecraft } = await load(CLEAN.replace('{ altitudeKm: 510, inclinationDeg: 97.4 }', block));
  expect(spacecraft.orbit).toEqual({ tle: lines });
});

test('an empty detumble section asks for the defaults', async () => {
  const { detumble } = await load(CLEAN.replace(/detumble:[^]*/, 'detumble:\n'));
  expect(detumble).toMatchObject({ law: 'auto', onImuFailure: 'standby' });
});

test('a missing or oversized file is refused by name', async () => {
  await expect(loadBoardFile(join(folder, 'none.yaml'))).rejects.toThrow(/none.yaml: no such file/);
  await expect(load(Buffer.alloc(300_000, 'a'))).rejects.toThrow(/larger than the limit/);
});

test('openBoard checks a board that was built in code', async () => {
  const config = {
    buses: { main: { i2c: 1 } },
    devices: { mag: { chip: 'lis2mdl', bus: 'main', rateHz: 7 } },
  };
  await expect(openBoard(config)).rejects.toThrow(
    'devices.mag.rateHz: expected one of 10, 20, 50, 100, got 7',
  );
});

test('an inertia that no body can have is refused, but a rough one of a flat craft is not', async () => {
  const withInertia = (moments: string) => load(CLEAN.replace('0.01083, 0.01083, 0.00433', moments));
  await expect(withInertia('0.1083, 0.01083, 0.00433')).rejects.toThrow(/spacecraft.inertia.*decimal point/);
  // A thin plate's moments are as 1, 1 and 2. Each of these is 20 % out.
  expect((await withInertia('0.008, 0.008, 0.024')).spacecraft.inertia[2][2]).toBe(0.024);
});
