// Every `js` sample in the README and the manual runs, and prints what its `// prints:` comments say.
import { execFile } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { parseBoardText } from '../../src/board/board-file';
import { ROOT } from '../support/linux-board';

const pages = [
  'README.md',
  ...['docs', 'adr'].flatMap((dir) => readdirSync(join(ROOT, dir)).map((file) => join(dir, file))),
]
  .filter((page) => page.endsWith('.md'))
  .map((page) => ({ page, text: readFileSync(join(ROOT, page), 'utf8') }));

const blocksIn = (language: string) =>
  pages.flatMap(({ page, text }) =>
    [...text.matchAll(new RegExp(`^\`\`\`${language}\\n([^]*?)^\`\`\``, 'gm'))].map(([, code], index) => ({
      page,
      index,
      code,
    })),
  );

test.each(blocksIn('js'))('$page sample $index', async ({ code }) => {
  const { stdout } = await promisify(execFile)(process.execPath, ['--input-type=module', '-e', code], {
    cwd: ROOT,
  });
  const promised = [...code.matchAll(/\/\/ prints: (.*)/g)].map(([, line]) => line);
  // A sample that only exports something has nothing to print: loading it is its test.
  if (!/^export /m.test(code)) expect(promised).not.toEqual([]);
  expect(stdout.split('\n').filter((line) => promised.includes(line))).toEqual(promised);
});

test.each(blocksIn('yaml').filter(({ code }) => /^buses:/m.test(code)))(
  '$page board $index',
  ({ page, code }) => {
    expect(Object.keys(parseBoardText(code, page).devices)).not.toEqual([]);
  },
);

test('every link between pages leads to a file', () => {
  const links = pages.flatMap(({ page, text }) =>
    [...text.matchAll(/\]\((?!https?:|#)([^)#]+)/g)].map(([, target]) => join(dirname(page), target)),
  );
  expect(links.filter((link) => !existsSync(join(ROOT, link)))).toEqual([]);
});
