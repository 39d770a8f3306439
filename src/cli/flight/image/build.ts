import { fork } from 'node:child_process';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { mkdtemp, realpath, rm } from 'node:fs/promises';
import { createRequire, isBuiltin } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, extname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { messageOf } from '../../../../protos/errors';
import { decodeImage, encodeImage, type Image, MAX_IMAGE_BYTES } from '../../../ops/boot/image-file';
import { decodeText, readUserFile } from '../../../text-file';
import { syntaxErrorLine } from '../../syntax-error';
import { type Needs, needsOf } from './needs';
import { START_LIMIT_MS } from './program';
import type { TrialResult } from './trial-process';
import { entryPoints, unpackImage } from './unpack';

const CODE = /\.[cm]?js$/;

const shown = (path: string): string => relative('.', path) || '.';
const isWithin = (folder: string, path: string): boolean =>
  (path + sep).startsWith(folder.endsWith(sep) ? folder : folder + sep);

/** The file that an import means, or none if the craft has it already. Throws if the craft will not have it. */
function fileToPack(name: string, importer: string): string | undefined {
  const known = [...entryPoints().keys()];
  if (isBuiltin(name) || known.includes(name)) return undefined;
  if (!/^\.\.?(\/|$)/.test(name)) {
    throw new Error(
      `${shown(importer)} needs ${name}, which will not be on the craft. A program may use its own files by ` +
        `relative paths, Node's modules, and ${known.join(', ')}`,
    );
  }
  try {
    return createRequire(importer).resolve(name);
  } catch (error) {
    throw new Error(`${shown(importer)} needs ${name}, and there is no such file`, { cause: error });
  }
}

function checkDataFiles(file: string, { besideIt, unanchored }: Needs, packed: readonly string[]): void {
  const loose = unanchored.find(
    (path) => !isAbsolute(path) && [resolve(path), join(dirname(file), path)].some(existsSync),
  );
  if (loose !== undefined) {
    throw new Error(
      `${shown(file)} reads ${loose} from the working folder, which is another on the craft. ` +
        'Name it from import.meta.url or __dirname, and add it with --include',
    );
  }
  for (const path of besideIt.map((name) => join(dirname(file), name))) {
    if (existsSync(path) && !packed.some((each) => isWithin(path, each)))
      throw new Error(
        `${shown(file)} uses a file that will not be on the craft: add --include ${shown(path)}`,
      );
  }
}

/** The contents of the modules that `main` leads to and of `dataFiles`, by absolute path, and what the modules need. */
async function gather(
  main: string,
  dataFiles: string[],
): Promise<[Map<string, Uint8Array>, Map<string, Needs>]> {
  const [contents, modules] = [new Map<string, Uint8Array>(), new Map<string, Needs>()];
  let byteCount = 0;
  const take = async (file: string): Promise<Buffer> => {
    const bytes = await readUserFile(file, MAX_IMAGE_BYTES);
    if ((byteCount += bytes.length) > MAX_IMAGE_BYTES)
      throw new Error(`with ${shown(file)}, the image is larger than ${MAX_IMAGE_BYTES / 2 ** 20} MiB`);
    contents.set(file, bytes);
    return bytes;
  };
  const wanted = new Set([main]);
  for (const file of wanted) {
    if (!CODE.test(file) && extname(file) !== '.json')
      throw new Error(
        `${shown(file)} is not .js, .mjs, .cjs or .json. Compile TypeScript first; addons cannot go`,
      );
    // Node reads only UTF-8.
    const source = decodeText(await take(file));
    contents.set(file, Buffer.from(source));
    if (!CODE.test(file)) continue;
    const needs = needsOf(source);
    if (needs.hasComputedModule)
      throw new Error(
        `${shown(file)} works out a module's name as it runs, so it cannot be packed: write it out`,
      );
    modules.set(file, needs);
    for (const name of needs.modules) wanted.add(fileToPack(name, file) ?? main);
  }
  for (const file of new Set(dataFiles)) if (!contents.has(file)) await take(file);
  for (const [file, needs] of modules) checkDataFiles(file, needs, [...contents.keys()]);
  return [contents, modules];
}

async function located(path: string): Promise<string> {
  if (!existsSync(path)) throw new Error(`${path}: no such file`);
  return realpath(path);
}

function filesIn(path: string): string[] {
  return statSync(path).isDirectory()
    ? readdirSync(path).flatMap((name) => filesIn(join(path, name)))
    : [path];
}

function loadElsewhere(file: string, cwd: string): Promise<TrialResult> {
  return new Promise((settle) => {
    const child = fork(join(__dirname, 'trial-process.js'), [file], {
      cwd,
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    });
    const limitMs = 2 * START_LIMIT_MS;
    const timer = setTimeout(
      () => finish({ problem: `it was still loading after ${limitMs / 1000} s` }),
      limitMs,
    );
    const finish = (result: TrialResult): void => {
      clearTimeout(timer);
      child.kill('SIGKILL');
      settle(result);
    };
    child.on('message', finish);
    child.on('error', (error) => finish({ problem: error.message }));
    child.on('close', () => finish({ problem: 'it ended the process' }));
  });
}

/** Where the first syntax error of an unpacked image is, to follow a message that does not say. */
function syntaxErrorPlace({ files }: Image, root: string): string {
  for (const name of [...files.keys()].filter((each) => CODE.test(each))) {
    const line = syntaxErrorLine(join(root, name));
    if (line !== undefined) return ` (at ${name}:${line})`;
  }
  return '';
}

/** Loads the image away from the user's folder, which finds what reading it cannot. Gives its version. */
async function tryOut(image: Image): Promise<number> {
  const folder = await realpath(await mkdtemp(join(tmpdir(), 'flatsat-image-')));
  try {
    const result = await loadElsewhere(
      String(await unpackImage(decodeImage(encodeImage(image)), folder)),
      folder,
    );
    if ('version' in result) return result.version;
    const root = join(folder, 'program');
    const place =
      result.isSyntaxError && !result.problem.includes(' (at ') ? syntaxErrorPlace(image, root) : '';
    throw new Error(result.problem.replaceAll(root + sep, '') + place);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

/**
 * Packs a program, its own modules and the `included` files and folders, apart from an earlier image at `output`.
 * Rejects one that the craft could not load.
 */
export async function buildImage(
  program: string,
  included: readonly string[] = [],
  output?: string,
): Promise<Image> {
  const main = await located(program);
  const earlierImage = output === undefined ? undefined : await realpath(output).catch(() => undefined);
  const dataFiles = (await Promise.all(included.map(located))).flatMap(filesIn);
  const [contents, modules] = await gather(
    main,
    dataFiles.filter((file) => file !== earlierImage),
  );
  let root = dirname(main);
  while (root !== dirname(root) && [...contents.keys()].some((file) => !isWithin(root, file)))
    root = dirname(root);
  const nameOf = (file: string): string => relative(root, file).replaceAll(sep, '/');
  const files = new Map([...contents].map(([file, bytes]) => [nameOf(file), bytes]));
  // The user's package.json stays behind, and it is what told Node how to read a .js file.
  if (
    !files.has('package.json') &&
    [...modules].some(([file, needs]) => extname(file) === '.js' && needs.isEsModule)
  )
    files.set('package.json', Buffer.from('{"type":"module"}'));
  const image = { version: 0, main: nameOf(main), files };
  const version = await tryOut(image).catch((error: unknown) => {
    throw new Error(`${program} would not load on the craft: ${messageOf(error)}`, { cause: error });
  });
  return { ...image, version };
}
