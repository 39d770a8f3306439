// Compiles to dist/ when any source is newer than the last build. Type errors are `npm run typecheck`'s job.
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');

const root = path.join(__dirname, '..');
const stamp = path.join(root, 'dist', '.built');
const modifiedMs = (file) => fs.statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;

const sources = ['protos', 'managers', 'src', 'bench']
  .map((folder) => path.join(root, folder))
  .filter((folder) => fs.existsSync(folder))
  .flatMap((folder) => [
    folder,
    ...fs.readdirSync(folder, { recursive: true }).map((f) => path.join(folder, f)),
  ]);

if ([...sources, path.join(root, 'tsconfig.json')].some((file) => modifiedMs(file) >= modifiedMs(stamp))) {
  // Commands and chip models are found by file name, so a deleted source must not linger in dist/.
  fs.rmSync(path.join(root, 'dist'), { recursive: true, force: true });
  const projects = [path.join(root, 'tsconfig.json'), ...sources.filter((f) => f.endsWith('tsconfig.json'))];
  for (const project of projects) {
    const tsc = [require.resolve('typescript/bin/tsc'), '-p', project, '--noCheck', '--incremental', 'false'];
    execFileSync(process.execPath, tsc, { stdio: ['ignore', 2, 2] });
  }
  for (const asset of sources.filter((file) => /\.(html|css|svg)$/.test(file))) {
    fs.cpSync(asset, path.join(root, 'dist', path.relative(root, asset)));
  }
  fs.writeFileSync(stamp, '');
}
