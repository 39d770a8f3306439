import type { DeviceKind } from '../../../protos/kinds';
import { managerClassFor } from '../../board/chip-table';
import type { FaultKind } from './faults';

const OF_ANY_DEVICE: readonly FaultKind[] = ['absent', 'unplug', 'nack', 'hang', 'slow', 'flaky'];
const OF_I2C_CHIPS: readonly FaultKind[] = ['bitflip', 'zeros', 'ones', 'stuck-bus', 'brownout', 'latch-up'];
const OF_PINS: readonly FaultKind[] = ['stuck-on', 'stuck-off'];

const OF_KIND: Readonly<Record<DeviceKind, readonly FaultKind[]>> = {
  imu: ['freeze', 'outlier', 'saturate', 'impossible', 'mirrored'],
  magnetometer: ['freeze', 'outlier', 'saturate', 'impossible', 'offset', 'mirrored'],
  magnetorquer: ['reversed', 'open', 'short'],
  mux: [],
  temperatureSensor: ['freeze', 'impossible'],
  powerMonitor: ['freeze', 'saturate', 'low-voltage'],
  lightSensor: ['freeze', 'saturate'],
  fineSunSensor: ['freeze', 'saturate'],
  rtc: ['freeze'],
  loadSwitch: [],
  burnWire: ['open'],
  watchdog: [],
};

/** The faults that a chip's model acts on. Any other would be injected and change nothing. */
export function possibleFaults(chipName: string): FaultKind[] {
  const { kind, addresses, settings } = managerClassFor(chipName).chip;
  const ofConnection = addresses.length > 0 ? OF_I2C_CHIPS : 'gpio' in settings ? OF_PINS : [];
  // The MMC5983MA's thermometer ends at 129 °C.
  const ofKind = OF_KIND[kind].filter((fault) => !(chipName === 'mmc5983ma' && fault === 'impossible'));
  return [...OF_ANY_DEVICE, ...ofConnection, ...ofKind];
}
