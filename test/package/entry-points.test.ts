import { execFileSync } from 'node:child_process';
import { relative } from 'node:path';
import { ROOT } from '../support/linux-board';

test('require("flatsat") loads no simulator, operations, CLI, orbit code or addon', () => {
  const code = `require('flatsat'); console.log(JSON.stringify(Object.keys(require.cache)))`;
  const files: string[] = JSON.parse(
    execFileSync(process.execPath, ['-e', code], { cwd: ROOT, encoding: 'utf8' }),
  );
  const found = (pattern: RegExp) =>
    [...new Set(files.flatMap((file) => pattern.exec(relative(ROOT, file))?.[1] ?? []))].sort();
  expect(found(/^dist.src.(\w+)[\\/]/)).toEqual(['adcs', 'board', 'linux', 'math']);
  expect(found(/node_modules.([\w-]+)/)).toEqual(['yaml', 'zod']);
});
