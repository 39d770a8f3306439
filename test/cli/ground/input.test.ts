import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseRows, parseValue, parseValues } from '../../../src/cli/ground/parse';
import { showRaw } from '../../../src/cli/ground/show';
import { readUplinkFile } from '../../../src/cli/ground/uplink-file';
import { useRig } from '../../link/rig';

const rig = useRig();
const mode = { type: 'uint32', hex: true, enumeration: { Standby: 0, 'Spin Stabilised': 0x20000 } };
const mask = { type: 'uint8', hex: true };

test.each([
  [mode, '5550AAA8', 0x5550aaa8],
  [mode, '00010000', 0x10000],
  [mode, '55500000', 0x55500000],
  [mode, '65536', 65536],
  [mode, 'spinstabilised', 0x20000],
  [{ type: 'uint32' }, '10000000', 10_000_000],
  [{ type: 'uint32' }, '00000384', 900],
  [{ type: 'int16' }, 'FFCE', -50],
  [{ type: 'int16' }, '-0x32', -50],
  [{ type: 'uint16' }, '0B10', 0xb10],
  [mask, '57', 57],
  [mask, '0b111001', 57],
  [mask, 'F8', 248],
  [{ type: 'flag' }, '01', 1],
  [{ type: 'flag' }, 'OFF', 0],
  [{ type: 'float32' }, '-1.5e3', -1500],
  [{ type: 'bytes', length: 2 }, '0x01 fE', Uint8Array.of(1, 254)],
])('%j reads %s, and reads back what it shows', (spec, text, value) => {
  expect(parseValue(spec, text)).toEqual(value);
  expect(parseValue(spec, showRaw(spec, value))).toEqual(value);
});

test('what could be misread is refused', () => {
  for (const text of ['0010000', '1e3', '1.5', '', 'Infinity', 'AAA8'])
    expect(() => parseValue(mode, text)).toThrow(/cannot read/);
  expect(() => parseValue(mode, 'Standy')).toThrow(/did you mean Standby/);
  for (const text of ['5-3', '-1', '', '1-2-3']) expect(() => parseRows(text)).toThrow(/Expected a row/);
});

test('a list may be written as the manual writes it', () => {
  for (const words of [['[-8192,0,1]'], ['-8192,', '0,', '1'], ['-8192', '0', '1']])
    expect(parseValues({ type: 'int16' }, words)).toEqual([-8192, 0, 1]);
});

async function read(name, content, format) {
  const path = join(rig.folder(), name);
  writeFileSync(path, content);
  return Buffer.from((await readUplinkFile(path, format)).bytes).toString('hex');
}

test.each([
  'DEADBEEF',
  '\uFEFFde ad\r\nbe ef\r\n',
  '# a table\n0xDE, 0xAD,\n0xBE, 0xEF // done',
  Buffer.from('\uFEFFdead beef\n', 'utf16le'),
  Buffer.from('deadbeef', 'hex'),
])('the uplink file %j holds DEADBEEF', async (content) => {
  expect(await read('table', content)).toBe('deadbeef');
});

test('hex with a typo is refused by line, and a name or a flag settles the format', async () => {
  await expect(read('table.txt', 'dead beef\n0O11')).rejects.toThrow(/line 2: "0O11".*--format binary/);
  await expect(read('table.txt', 'Gain table\nde ad be ef')).rejects.toThrow(/line 1: "Gain"/);
  await expect(read('table.hex', '# nothing')).rejects.toThrow(/no bytes/);
  expect([await read('table.BIN', '01'), await read('table.hex', '01', 'binary')]).toEqual(['3031', '3031']);
  expect(await read('note.txt', 'hello')).toBe('68656c6c6f');
});
