const { execFileSync, spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const path = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');

// These tests drive pins and let a watchdog expire.
if (!fs.readFileSync('/proc/cmdline', 'utf8').includes('flatsat_kernel_test')) {
  throw new Error('This runs only in the virtual machine. Start it with test/kernel/run.');
}

const BUILT = path.join(__dirname, '..', '..', '..', 'dist', 'src', 'linux');
const TRACING = '/sys/kernel/tracing';

const built = (name) => require(path.join(BUILT, name));
const readText = (file) => fs.readFileSync(file, 'utf8').trim();
const busybox = (...args) => execFileSync('/bin/busybox', args, { encoding: 'utf8' });
const loadModule = (name, ...parameters) => busybox('insmod', `/dev/modules/${name}.ko`, ...parameters);
const countDescriptors = () => fs.readdirSync('/proc/self/fd').length;

async function until(condition) {
  const deadline = performance.now() + 60_000;
  while (!condition()) {
    if (performance.now() > deadline) throw new Error(`Gave up waiting for ${condition}`);
    await sleep(20);
  }
}

/** The kernel's own record of `event` while `action` runs, one line each. */
async function trace(event, action) {
  fs.writeFileSync(`${TRACING}/trace`, '');
  fs.writeFileSync(`${TRACING}/events/${event}/enable`, '1');
  try {
    await action();
  } finally {
    fs.writeFileSync(`${TRACING}/events/${event}/enable`, '0');
  }
  return readText(`${TRACING}/trace`)
    .split('\n')
    .filter((line) => !line.startsWith('#'));
}

/** Runs `action(built)` in another process, which stays alive until it is killed. */
function inChild(action) {
  const code = `setInterval(() => {}, 1000);
    (${action})((name) => require(${JSON.stringify(BUILT)} + '/' + name))
      .then((result) => process.send({ result }), ({ kind, message }) => process.send({ kind, message }));`;
  const child = spawn(process.execPath, ['-e', code], { stdio: ['ignore', 'inherit', 'inherit', 'ipc'] });
  const exited = once(child, 'exit');
  return {
    outcome: Promise.race([once(child, 'message'), exited]).then(([outcome]) => outcome),
    kill: () => (child.kill('SIGKILL'), exited),
  };
}

module.exports = { built, busybox, countDescriptors, inChild, loadModule, readText, sleep, trace, until };
