import { spawnSync } from 'node:child_process';

/** The line of a module's syntax error, if it has one. The error that `import()` throws does not say. */
export function syntaxErrorLine(file: string): number | undefined {
  const { status, stderr } = spawnSync(process.execPath, ['--check', file], { encoding: 'utf8' });
  const line = status ? /^\S.*:(\d+)$/m.exec(stderr)?.[1] : undefined;
  return line === undefined ? undefined : Number(line);
}
