import { closeSync, fstatSync, openSync } from 'node:fs';
import { errorField } from '../../protos/errors';
import { lockName } from '../name-lock';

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
 * which every user sees. It binds only those who ask.
 */
export async function claimBus(busNumber: number): Promise<boolean> {
  const reach = process.platform === 'linux' ? reachOf(busNumber) : 'none';
  if (reach === 'none') return true;
  // A missing bus is claimed too, since its adapter may be plugged in later.
  const isTaken = await lockName(`\0flatsat-i2c-${busNumber}-`).then(
    (release) => release === null,
    () => false,
  );
  return !isTaken || reach === 'missing';
}
