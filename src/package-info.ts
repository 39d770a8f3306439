import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** The path of a file that ships with the package, whether this code runs from `src/` or `dist/src/`. */
export function packageFile(...parts: string[]): string {
  const parent = join(__dirname, '..');
  return join(existsSync(join(parent, 'package.json')) ? parent : join(parent, '..'), ...parts);
}

export function packageVersion(): string {
  return (JSON.parse(readFileSync(packageFile('package.json'), 'utf8')) as { version: string }).version;
}
