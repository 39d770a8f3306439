import { readFileSync } from 'node:fs';
import { mkdir, rm, writeFile } from 'node:fs/promises';
import { dirname, join, posix } from 'node:path';
import type { Image } from '../../../ops/boot/image-file';
import { packageFile } from '../../../package-info';

/** The names that a program may import, such as `flatsat/ops`, and the installed file of each. */
export function entryPoints(): Map<string, string> {
  const { exports } = JSON.parse(readFileSync(packageFile('package.json'), 'utf8')) as {
    exports: Record<string, string | { default: string }>;
  };
  return new Map(
    Object.entries(exports).flatMap(([path, target]) =>
      typeof target === 'string' ? [] : [[posix.join('flatsat', path), packageFile(target.default)]],
    ),
  );
}

/** A package that hands on to the installed one. Unlike a symbolic link, it works on a FAT card too. */
function standInPackage(): [string, string][] {
  const modules = [...entryPoints()].map(([name, target]) => ({
    path: `.${name.slice('flatsat'.length)}`,
    file: `./${posix.basename(name)}.js`,
    code: `module.exports = require(${JSON.stringify(target)});\n`,
  }));
  const exports = Object.fromEntries(modules.map(({ path, file }) => [path, file]));
  return [
    ['package.json', JSON.stringify({ name: 'flatsat', exports })],
    ...modules.map(({ file, code }): [string, string] => [file, code]),
  ];
}

async function writeAll(folder: string, files: Iterable<[string, string | Uint8Array]>): Promise<void> {
  for (const [name, content] of files) {
    const path = join(folder, name);
    await mkdir(dirname(path), { recursive: true });
    await writeFile(path, content, { flag: 'wx' });
  }
}

/**
 * Lays an image's files out afresh in `folder`, where they find this very copy of flatsat. Gives the module to
 * load, of which the stock program has none.
 */
export async function unpackImage({ main, files }: Image, folder: string): Promise<string | undefined> {
  await rm(folder, { recursive: true, force: true });
  if (main === null) return undefined;
  // Its own package.json keeps that of a folder further up from deciding how the files are read.
  await writeAll(folder, [['package.json', '{}']]);
  await writeAll(join(folder, 'node_modules', 'flatsat'), standInPackage());
  await writeAll(join(folder, 'program'), files);
  return join(folder, 'program', main);
}
