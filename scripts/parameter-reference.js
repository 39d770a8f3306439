// Writes docs/parameters.md from the components' declarations. With --check it fails if the page is out of date.
const fs = require('node:fs');
const path = require('node:path');

require('./build');
const { factsOf } = require('../dist/src/cli/ground/show');
const { stockDescription } = require('../dist/src/cli/ground/stock-dictionary');

const PAGE = path.join(__dirname, '..', 'docs', 'parameters.md');
const INTRODUCTION = `# Parameter reference

Every parameter, action and event of the stock flight program on the \`2u-full\` board. \`flatsat dictionary\` prints the
same, and can ask a running craft. \`npm run docs\` generates this page from the declarations.
`;

const cell = (text) => text.replace(/[|<>*_]/g, '\\$&');

function render(dictionary) {
  const rowsByComponent = new Map();
  for (const entry of dictionary) {
    const [, component, member] = /^(.*)\.([^.]*)$/.exec(entry.name);
    const row = `| \`${member}\` | ${cell(entry.description)} | ${cell(factsOf(entry).join('; '))} |`;
    rowsByComponent.set(component, [...(rowsByComponent.get(component) ?? []), row]);
  }
  const sections = [...rowsByComponent.keys()]
    .sort()
    .map((name) =>
      [
        `## ${name}`,
        '',
        '| Name | Meaning | Form |',
        '| --- | --- | --- |',
        ...rowsByComponent.get(name),
        '',
      ].join('\n'),
    );
  return [INTRODUCTION, ...sections].join('\n');
}

stockDescription().then(({ dictionary }) => {
  const page = render(dictionary);
  if (!process.argv.includes('--check')) fs.writeFileSync(PAGE, page);
  else if (fs.readFileSync(PAGE, 'utf8') !== page) {
    console.error('docs/parameters.md is out of date. Run: npm run docs');
    process.exitCode = 1;
  }
});
