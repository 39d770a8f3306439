// Plain JavaScript, so that benchmarks and scripts can load it without jest. See index.d.ts.
const { execFile } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const net = require('node:net');
const os = require('node:os');
const path = require('node:path');
const { promisify } = require('node:util');
const { compileLibrary } = require('./compile');
const { serveDescriptor } = require('./server');

/** Tries the addon in a child, since it cannot be loaded twice in one jest worker. */
function requireAddon() {
  return promisify(execFile)(process.execPath, ['-e', "require('i2c-bus')"], { cwd: __dirname }).catch(
    (cause) => {
      throw new Error(
        'The i2c-bus addon is missing. Install build-essential and python3, then run "npm ci".',
        {
          cause,
        },
      );
    },
  );
}

async function serveBuses(buses, options = {}) {
  const [library] = await Promise.all([compileLibrary(), requireAddon()]);
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'flatsat-rig-'));
  // LD_PRELOAD splits at spaces, which the project's own path may have.
  const [socketPath, libraryLink] = [path.join(folder, 'socket'), path.join(folder, 'i2c-dev.so')];
  fs.symlinkSync(library, libraryLink);
  const sockets = new Set();
  const server = net.createServer((socket) => {
    sockets.add(socket);
    socket.on('close', () => sockets.delete(socket));
    serveDescriptor(socket, buses, options);
  });
  await once(server.listen(socketPath), 'listening');
  return {
    // With io_uring, libuv would open and write without calling the C library.
    env: { LD_PRELOAD: libraryLink, FLATSAT_RIG_SOCKET: socketPath, UV_USE_IO_URING: '0' },
    openDescriptors: () => sockets.size,
    async close() {
      for (const socket of sockets) socket.destroy();
      await new Promise((resolve) => server.close(resolve));
      fs.rmSync(folder, { recursive: true, force: true });
    },
  };
}

module.exports = { serveBuses };
