import { closeSync, fstatSync, openSync } from 'node:fs';
import { createServer } from 'node:net';
import { errorField } from '../../protos/errors';

/** The length of a Unix socket's address. Node versions differ on whether they pad a shorter abstract name. */
const ADDRESS_BYTES = 108;

/** A bus that this process may not open, or that a test rig stands in for, is one that it cannot disturb. */
function reachOf(busNumber: number): 'real' | 'missing' | 'none' {
  try {
    const descriptor = openSync(`/dev/i2c-${busNumber}`, 'r+');
    const isDevice = fstatSync(descriptor).isCharacterDevice();
    closeSync(descriptor);
    return isDevice ? 'real' : 'none';
  } catch (error) {
    return errorField(error, 'code') === 'ENOENT' ? 'missing' : 'none';
  }
}

/**
 * Claims an I2C bus until this process ends, or gives false if another process has. The claim is an abstract socket,
 * which every user sees and the kernel drops with its process, so none is ever stale. It binds only those who ask.
 */
export async function claimBus(busNumber: number): Promise<boolean> {
  const reach = process.platform === 'linux' ? reachOf(busNumber) : 'none';
  if (reach === 'none') return true;
  // A missing bus is claimed too, since its adapter may be plugged in later.
  const path = `\0flatsat-i2c-${busNumber}-`.padEnd(ADDRESS_BYTES, '_');
  const isTaken = await new Promise<boolean>((resolve) => {
    createServer((socket) => socket.destroy())
      .on('error', (error) => resolve(errorField(error, 'code') === 'EADDRINUSE'))
      .listen({ path, exclusive: true }, () => resolve(false))
      .unref();
  });
  return !isTaken || reach === 'missing';
}
