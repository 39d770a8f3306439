import { readdirSync } from 'node:fs';
import { errorField, HardwareError, type HardwareErrorKind, messageOf } from '../../protos/errors';
import { errnoName, isPermissionError } from './errno';

/** The numbers of this machine's I2C buses, in rising order: 1 stands for `/dev/i2c-1`. */
export function listI2cBuses(): number[] {
  try {
    return readdirSync('/dev')
      .flatMap((name) => /^i2c-(\d+)$/.exec(name)?.[1] ?? [])
      .map(Number)
      .sort((a, b) => a - b);
  } catch {
    return [];
  }
}

function adviseOnOpen(error: unknown, path: string): string {
  if (isPermissionError(error)) {
    return `No permission to use ${path}. Run "sudo usermod -aG i2c $USER", then log out and in again.`;
  }
  if (errnoName(error) !== 'ENOENT') return `Cannot open ${path}: ${messageOf(error)}`;
  const present = listI2cBuses();
  return (
    `${path} does not exist: I2C is not enabled${present.length > 0 ? `, or the bus number is wrong (this machine has ${present.join(', ')})` : ''}. ` +
    'On a Raspberry Pi run "sudo raspi-config nonint do_i2c 0"; elsewhere "sudo modprobe i2c-dev".'
  );
}

function advise(error: unknown, busNumber: number, address: number): [HardwareErrorKind, string] {
  const path = `/dev/i2c-${busNumber}`;
  const hex = address.toString(16).padStart(2, '0');
  const place = `0x${hex} on ${path}`;
  const call = errorField(error, 'syscall');
  const name = errnoName(error);
  if (call === 'open') return ['bus-unavailable', adviseOnOpen(error, path)];
  // During a transfer EBUSY means something else: the wires stayed busy.
  if (call === 'setAddr' && name === 'EBUSY') {
    const device = `${busNumber}-00${hex}`;
    return [
      'busy',
      `A kernel driver owns ${place}. Remove its dtoverlay line from /boot/firmware/config.txt and reboot, ` +
        `or run "echo ${device} | sudo tee /sys/bus/i2c/devices/${device}/driver/unbind".`,
    ];
  }
  switch (name) {
    // Each adapter has its own word for a missing acknowledge.
    case 'EREMOTEIO':
    case 'ENXIO':
    case 'ENODEV':
    case 'EIO':
      return [
        'no-answer',
        `Nothing answers at ${place}. Check its power, SDA, SCL and address pins; "flatsat scan" shows what is there.`,
      ];
    case 'ETIMEDOUT':
    case 'EBUSY':
      return [
        'timeout',
        `The bus is stuck (${name} at ${place}): SDA or SCL is held low. Look for a short or an unpowered chip, then power-cycle the chips.`,
      ];
    case 'EAGAIN':
      return [
        'transfer',
        `Lost arbitration at ${place}. Look for noise, missing pull-ups, SDA held low or a second controller.`,
      ];
    case 'ENOTSUP':
      return ['transfer', `The adapter does not support this kind of transfer to ${place}. Use another bus.`];
    default:
      return ['transfer', `A transfer to ${place} failed (${name ?? messageOf(error)}). Check the wiring.`];
  }
}

/** Turns whatever i2c-bus rejected with into an error that says what to do. */
export function explainI2cError(error: unknown, busNumber: number, address: number): HardwareError {
  if (error instanceof HardwareError) return error;
  return new HardwareError(...advise(error, busNumber, address), { cause: error });
}
