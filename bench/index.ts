// npm run bench [-- NAME...]: runs each benchmark in a process of its own, so that none warms up or slows another.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';

const QUICK = ['simulation', 'i2c', 'storage', 'link'];

const names = process.argv.length > 2 ? process.argv.slice(2) : QUICK;
for (const name of names) {
  console.log(`\n== ${name}`);
  const { status } = spawnSync(process.execPath, ['--expose-gc', join(__dirname, name)], {
    stdio: 'inherit',
  });
  if (status !== 0) process.exitCode = 1;
}
