import { parseNumber } from '../../../src/adcs/calibration/cells';
import { scaleInName } from '../../../src/adcs/calibration/columns';
import { parseFieldLog } from '../../../src/adcs/calibration/field-log';

const ROWS = [
  [12.5, -3.25, 40.5],
  [-7.5, 22.75, 1031.5],
  [3.5, -41.5, -8.125],
  [30.5, 2.5, 9.5],
];
const lines = (format) => ROWS.map(format).join('\n');
const commas = (row) => row.map((value) => String(value).replace('.', ','));

test.each([
  ['bare commas', lines((row) => row.join())],
  ['commas and spaces', lines((row) => row.join(', '))],
  ['tabs', lines((row) => row.join('\t'))],
  ['aligned spaces', lines((row) => row.map((value) => String(value).padStart(10)).join(''))],
  ['a trailing separator', lines((row) => `${row.join(';')};`)],
  ['semicolons and decimal commas', `X;Y;Z\n${lines((row) => commas(row).join(';'))}`],
  ['spaces and decimal commas', lines((row) => commas(row).join(' '))],
  ['quoted decimal commas', `"x","y","z"\n${lines((row) => `"${commas(row).join('","')}"`)}`],
  ['title rows', `Bench test, run 2\n2025,3,14\n\nmx,my,mz\n${lines((row) => row.join())}`],
  ['a comment for a header', `# z y x\n${lines((row) => row.toReversed().join(' '))}`],
  [
    'units among spaces',
    `t (s) z (uT) y (uT) x (uT)\n${lines((row, i) => [i, ...row.toReversed()].join(' '))}`,
  ],
  ['names with spaces, over spaces', `Mag X Mag Y Mag Z\n${lines((row) => row.join(' '))}`],
  ['an unnamed time column', lines((row, i) => [i / 10, ...row].join())],
  ['a date column', lines((row, i) => [`2025-03-14 10:00:0${i}`, ...row].join())],
  ['other sensors', `ax,ay,az,gx,gy,gz,mx,my,mz\n${lines((row) => [0, 0, 9.8, 1, 2, 3, ...row].join())}`],
  ['an x inside other words', `index,flux_x,flux_y,flux_z\n${lines((row, i) => [i, ...row].join())}`],
  ["the Arduino monitor's timestamps", lines((row, i) => `12:01:0${i}.123 -> ${row.join()}`)],
  ['Python tuples', lines((row) => `(${row.join(', ')})`)],
  ['labelled values', lines(([x, y, z]) => `X: ${x}  Y: ${y}  Z: ${z} uT`)],
  ['labelled values after commas', lines(([x, y, z]) => `x=${x},y=${y},z=${z}`)],
  ["Python's JSON", lines(([x, y, z]) => `{"t": NaN, "x": ${x}, "y": ${y}, "z": ${z}}`)],
  ['JSON Lines', lines(([x, y, z]) => JSON.stringify({ z, y, x }))],
])('reads %s', (_, text) => {
  expect(parseFieldLog(text).readings).toEqual(ROWS);
});

test.each([1, -1])('spaces and decimal commas are not taken for thousands, with y of sign %d', (sign) => {
  const rows = ROWS.map((_, i) => [280.89 - i, sign * (193.25 - 7 * i), 671.5 - 3 * i]);
  expect(parseFieldLog(rows.map((row) => commas(row).join(' ')).join('\n')).readings).toEqual(rows);
});

test('what `read --json` prints is a log too, without its gaps and saturated readings', () => {
  const fields = [...ROWS.map((value) => ({ value })), null, { value: [1, 2, 3], saturated: true }];
  const text = fields
    .map((field) => JSON.stringify({ devices: { mag: { readings: { field } } } }))
    .join('\n');
  expect(parseFieldLog(text, { device: 'mag' })).toMatchObject({ readings: ROWS, skippedLines: 2 });
});

describe.each(['CSV', 'JSON Lines'])('one of our recordings in %s', (format) => {
  const vector = (name, unit, values) =>
    ['x', 'y', 'z'].map((axis, i) => [`${name}_${axis}_${unit}`, values?.[i]]);
  // The first magnetometer is missing for longer than the part of the file that is read to find its layout.
  const records = [...Array(500).fill(undefined), ROWS[0], undefined, ...Array(50).fill(ROWS).flat()].map(
    (row, i) =>
      Object.fromEntries([
        ['time_s', i],
        ...vector('imu.rate', 'rad_s', [0.1, 0.2, 0.3]),
        ...vector('mag.field', 'uT', row),
        ...vector('mag2.field', 'uT', [1, 2, i]),
      ]),
  );
  const text = (
    format === 'CSV'
      ? [Object.keys(records[0]), ...records.map(Object.values)].map((cells) => cells.join())
      : records.map((record) => JSON.stringify(record))
  ).join('\n');

  test('gives the chosen magnetometer, and counts its gaps', () => {
    expect(parseFieldLog(text, { device: 'MAG' })).toEqual({
      readings: [ROWS[0], ...Array(50).fill(ROWS).flat()],
      columns: ['mag.field_x_uT', 'mag.field_y_uT', 'mag.field_z_uT'],
      skippedLines: 501,
      firstSkippedLine: format === 'CSV' ? 2 : 1,
    });
    expect(parseFieldLog(text, { device: 'mag2' }).readings[7]).toEqual([1, 2, 7]);
  });

  test('does not guess among magnetometers', () => {
    expect(() => parseFieldLog(text)).toThrow(/mag, mag2.*--device/);
    expect(() => parseFieldLog(text, { device: 'imu' })).toThrow(/no magnetometer is named "imu".*mag, mag2/);
  });
});

test('unnamed columns are chosen by number, and named ones by name', () => {
  const text = lines((row) => [...row.toReversed(), ...row].join());
  expect(() => parseFieldLog(text)).toThrow(/6 columns.*--columns 4,5,6/);
  expect(parseFieldLog(text, { columns: ['4', '5', '6'] }).readings).toEqual(ROWS);
  const named = `a,b,c,north,east,down\n${text}`;
  expect(parseFieldLog(named, { columns: ['North', 'east', 'a'] }).readings).toEqual(ROWS);
  expect(() => parseFieldLog(named, { columns: ['nort', 'b', 'a'] })).toThrow(/Did you mean "north"/);
  expect(() => parseFieldLog(text, { columns: ['1', '2', '9'] })).toThrow(/no row .* 1, 2, 9/);
});

test.each([
  ['', /no readings/],
  ['1,2\n3,4\n', /three numbers/],
  ['acc_x,acc_y,acc_z\n1,2,3\n', /no columns look like a magnetometer/],
  ['1,5,2,5,3,5\n0,2,1,2,2,2\n', /6 columns/],
  ['PK\x03\x04', /as CSV/],
])('refuses %j', (text, reason) => {
  expect(() => parseFieldLog(text)).toThrow(reason);
});

test('the other cells tell a thousands mark from a decimal one', () => {
  expect(parseFieldLog('987;-12;4,266\n1,010;0;4,301').readings[1]).toEqual([1010, 0, 4301]);
  expect(parseFieldLog('987;-12;4.266\n1.010;0;4.301').readings[1]).toEqual([1010, 0, 4301]);
  expect(parseFieldLog('9,87;-12;4,266\n1,010;0;4,301').readings[1]).toEqual([1.01, 0, 4.301]);
  expect(parseFieldLog('0;0;0\n1,010;2,000;4,301').readings[1]).toEqual([1.01, 2, 4.301]);
});

test('a cell is a number only if it is plainly one', () => {
  const same = [
    '-1234.5',
    ' -1234,5 ',
    '−1 234,5',
    '-1,234.5',
    '-1.234,5',
    '-1.2345E+3',
    '-1234.5 µT',
    '(1234.5)',
    '1234.5-',
  ];
  expect(same.map(parseNumber)).toEqual(same.map(() => -1234.5));
  const none = ['', ' ', 'nan', 'Infinity', '0x10', '1.2.3', '12:30', '1e300', 'null', undefined];
  expect(none.map(parseNumber)).toEqual(none.map(() => NaN));
});

test("a unit is taken from the end of a column's name", () => {
  const names = [
    'mag.field_x_uT',
    'Bx (nT)',
    'X [gauss]',
    'mx_mG',
    'Field X U T',
    'Magnetic field x (µT)',
    'mag_x',
    'x_count',
  ];
  expect(names.map(scaleInName)).toEqual([1, 0.001, 100, 0.1, 1, 1, undefined, undefined]);
});
