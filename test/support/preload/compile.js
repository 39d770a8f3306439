const { execFile } = require('node:child_process');
const { createHash, randomUUID } = require('node:crypto');
const fs = require('node:fs');
const path = require('node:path');
const { promisify } = require('node:util');

const SOURCE = path.join(__dirname, 'i2c-dev.c');
const CACHE = path.join(__dirname, '..', '..', '..', '.cache', 'preload');

/** The path of the preload library, compiled if the cache does not have it. */
async function compileLibrary() {
  const hash = createHash('sha256').update(fs.readFileSync(SOURCE)).digest('hex').slice(0, 12);
  const library = path.join(CACHE, `i2c-dev-${process.arch}-${hash}.so`);
  if (fs.existsSync(library)) return library;
  fs.mkdirSync(CACHE, { recursive: true });
  // Workers may compile at the same time. A rename lets none of them see half a file.
  const draft = path.join(CACHE, `${randomUUID()}.draft`);
  const flags = ['-shared', '-fPIC', '-O2', '-pthread', '-o', draft, SOURCE, '-ldl'];
  await promisify(execFile)(process.env.CC ?? 'cc', flags).catch((cause) => {
    throw new Error(`Cannot compile ${SOURCE}; is build-essential installed? ${cause.message}`, { cause });
  });
  fs.renameSync(draft, library);
  return library;
}

module.exports = { compileLibrary };
