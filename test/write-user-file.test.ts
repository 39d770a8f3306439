import {
  chmodSync,
  lstatSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { checkWritable, writeUserFile } from '../src/write-user-file';
import { temporaryFolders } from './ops/storage/test-disk';

const newFolder = temporaryFolders();

function oldFile() {
  const folder = newFolder();
  const path = join(folder, 'rows.bin');
  writeFileSync(path, 'old');
  return { folder, path };
}

test('a write that fails half-way leaves the old file, and no draft', async () => {
  const { folder, path } = oldFile();
  function* untilFull() {
    yield 'new';
    throw Object.assign(new Error('no space'), { code: 'ENOSPC' });
  }
  await expect(writeUserFile(path, untilFull())).rejects.toThrow(`cannot write ${path}: the disk is full`);
  expect([readdirSync(folder), readFileSync(path, 'utf8')]).toEqual([['rows.bin'], 'old']);
});

test('a private file stays private, and a link stays a link', async () => {
  const { folder, path } = oldFile();
  const link = join(folder, 'latest');
  chmodSync(path, 0o600);
  symlinkSync(path, link);
  await writeUserFile(path, 'new');
  expect([readFileSync(path, 'utf8'), statSync(path).mode & 0o777]).toEqual(['new', 0o600]);
  await writeUserFile(link, 'newer');
  expect([readFileSync(path, 'utf8'), lstatSync(link).isSymbolicLink()]).toEqual(['newer', true]);
});

test.each([
  ['.', 'this is a folder'],
  ['nowhere/out', 'its folder does not exist'],
  ['rows.bin/out', 'its folder does not exist'],
])('the path %s is refused beforehand', async (name, reason) => {
  await expect(checkWritable(join(oldFile().folder, name))).rejects.toThrow(reason);
});
