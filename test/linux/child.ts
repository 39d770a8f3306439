import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { ROOT } from '../support/linux-board';

const PRELUDE = `
  const { LinuxI2CBus, listI2cBuses } = require('./dist/src/linux/i2c-bus');
  const bus = new LinuxI2CBus(1);
  const outcome = (promise) => promise.then((bytes) => [...bytes], ({ kind, message }) => ({ kind, message }));
  const transfer = (address, write, length, on = bus) => outcome(on.transfer(address, Uint8Array.from(write), length));
  const scope = { require, LinuxI2CBus, listI2cBuses, bus, outcome, transfer };
  process.on('message', async ({ id, code }) => {
    const run = new (async () => {}).constructor(...Object.keys(scope), code);
    process.send({ id, result: await run(...Object.values(scope)) });
  });
`;

/** A Node process that holds the built Linux layer and runs the function bodies that it is sent. */
export function startChild(env: Record<string, string>) {
  const child = spawn(process.execPath, ['-e', PRELUDE], {
    cwd: ROOT,
    env: { ...process.env, ...env },
    stdio: ['ignore', 'inherit', 'inherit', 'ipc'],
  });
  const exited = once(child, 'exit');
  const waiting = new Map();
  child.on('message', ({ id, result }) => waiting.get(id)(result));
  return {
    run(code: string) {
      const id = waiting.size;
      const answered = new Promise((resolve) => waiting.set(id, resolve));
      child.send({ id, code });
      return Promise.race([answered, exited.then(() => Promise.reject(new Error('The child ended')))]);
    },
    async kill() {
      child.kill('SIGKILL');
      await exited;
    },
  };
}
