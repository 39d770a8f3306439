import { needsOf } from '../../../src/cli/flight/image/needs';

test.each([
  ["import a, { b } from './a.js'; import './b.js'", ['./a.js', './b.js']],
  ['export * from"./a.js"', ['./a.js']],
  ["const late = () => import(`./a.js`, { with: {} }); require ( 'b' )", ['./a.js', 'b']],
  ["// import 'a'\n/** @type {import('b').B} */ const text = \"require('c')\";", []],
  ["const all = { ...require('a') }", ['a']],
  ["const url = 'http://x'; require('a')", ['a']],
  ["text.split(/['\"`]/); require('a'); const half = 1 / 2, b = require('b') / 2", ['a', 'b']],
  ["Buffer.from('abc'); checker.require(name); class A { require(name) {} }", []],
])('%s', (source, modules) => {
  expect(needsOf(source)).toMatchObject({ modules, hasComputedModule: false });
});

test.each(['require(name)', "import('./' + name)", 'import(`./${name}.js`)', "require(join(dir, 'a'))"])(
  '%s is computed',
  (source) => expect(needsOf(source).hasComputedModule).toBe(true),
);

test('data files are found, however they are named', () => {
  const source = `new URL('./a.csv', import.meta.url); join(__dirname, 'data', 'b.csv'); fs.readFileSync('c.csv')`;
  expect(needsOf(source)).toMatchObject({ besideIt: ['./a.csv', 'data/b.csv'], unanchored: ['c.csv'] });
});
