import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { startFlatsat } from '../../support/linux-board';
import { newFolder } from './rig';

const EXPORTS = 'export const version = 3, components = [];';

/** Builds the first of these files. */
async function build(files: Record<string, string | Buffer>, ...flags: string[]) {
  const cwd = newFolder();
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(cwd, name)), { recursive: true });
    writeFileSync(join(cwd, name), content);
  }
  const result = await startFlatsat(['image', 'build', Object.keys(files)[0], '--json', ...flags], { cwd })
    .done;
  return { ...result, cwd };
}

test.each([
  [
    'import in a .js file, and a module further up',
    {
      'src/a.js': `import { openBoard } from 'flatsat'; import '../lib/b.js'; ${EXPORTS}`,
      'lib/b.js': 'export {};',
    },
    ['src/a.js', 'lib/b.js', 'package.json'],
  ],
  [
    'require',
    {
      'a.js': `require('flatsat/ops'); module.exports = { ...require('./b'), components: [] };`,
      'b.json': '{"version":3}',
    },
    ['a.js', 'b.json'],
  ],
  ['UTF-16 and CRLF', { 'a.mjs': Buffer.from(`\uFEFF// é\r\n${EXPORTS}\r\n`, 'utf16le') }, ['a.mjs']],
])('a program with %s is packed', async (_, files, packed) => {
  const { stdout, stderr } = await build({ ...files, 'link.key': 'not for the craft' });
  expect([stderr, stdout && JSON.parse(stdout)]).toMatchObject(['', { version: 3, files: packed }]);
});

test('a data file is refused until it is included', async () => {
  const files = {
    'a.mjs': `const late = () => new URL('data/t.csv', import.meta.url); ${EXPORTS}`,
    'data/t.csv': '1',
  };
  expect((await build(files)).stderr).toContain(`add --include ${join('data', 't.csv')}`);
  expect(JSON.parse((await build(files, '--include', 'data')).stdout).files).toEqual(['a.mjs', 'data/t.csv']);
});

test.each([
  [
    { 'a.mjs': `const late = () => import('yaml'); ${EXPORTS}` },
    /a.mjs needs yaml, which will not be on the craft/,
  ],
  [{ 'a.mjs': `import 'flatsat/dist/src/index.js'; ${EXPORTS}` }, /will not be on the craft/],
  [{ 'a.mjs': `import './b.mjs'; ${EXPORTS}` }, /needs .\/b.mjs, and there is no such file/],
  [{ 'a.cjs': 'const late = (name) => require(name);' }, /works out a module's name/],
  [{ 'a.cjs': `const late = () => fs.readFileSync('t.csv');`, 't.csv': '' }, /from the working folder/],
  [
    { 'a.cjs': `const name = 't.csv'; require('fs').readFileSync(name);`, 't.csv': '' },
    /would not load.*ENOENT/,
  ],
  [{ 'a.ts': EXPORTS }, /Compile TypeScript first/],
  [{ 'a.mjs': 'export const version = 1;' }, /must export `components`/],
  [{ 'a.mjs': `export const version = '1.0', components = [];` }, /must export `version`, a whole number/],
  [{ 'a.mjs': 'export const = ;' }, /would not load on the craft: Unexpected token.*\(at a.mjs:1\)/],
  [{ 'a.mjs': `import './b.cjs'; ${EXPORTS}`, 'b.cjs': '\n\nconst = ;' }, /\(at b.cjs:3\)/],
  [{ 'a.js': `import './b.js'; ${EXPORTS}`, 'b.js': 'export {};\nconst = ;' }, /\(at b.js:2\)/],
  [{ 'a.mjs': 'process.exit(0);' }, /it ended the process/],
])('%j is refused', async (files, reason) => {
  const { code, stderr, cwd } = await build(files);
  expect([code, stderr, existsSync(join(cwd, 'a.image'))]).toEqual([1, expect.stringMatching(reason), false]);
});

test('an earlier image is not packed into the next', async () => {
  const { stdout } = await build({ 'a.mjs': EXPORTS, 'a.image': 'earlier' }, '--include', '.');
  expect(JSON.parse(stdout).files).toEqual(['a.mjs']);
});

test('the output never replaces a source file', async () => {
  const { code, cwd } = await build({ 'a.mjs': EXPORTS }, '--output', 'a.mjs');
  expect([code, readFileSync(join(cwd, 'a.mjs'), 'utf8')]).toEqual([2, EXPORTS]);
});
