import { type DeviceProto, DeviceState } from '../../../protos/device';
import type { Core } from '../core';
import { troubleOf } from '../gauge';
import { type Invalid, invalid } from '../parameters';

/** The event that a failed device raises. */
export const DEVICE_FAULT = 'DeviceFault';

/** Declares `platform.Devices`, with a row for each device of the board file. Gives a way to stop its events. */
export function addDevices({ registry, board }: Core): () => void {
  const component = registry.component('platform.Devices');
  const devices = board.devices();
  const perDevice = (
    value: (device: DeviceProto) => number,
  ): { rowNames: string[]; get: (row: number) => number | Invalid } => ({
    rowNames: devices.length > 0 ? devices.map(({ name }) => name) : ['none'],
    get: (row) => (devices[row] ? value(devices[row]) : invalid('the board has no device')),
  });
  component.parameter('state', {
    type: 'uint8',
    enumeration: { Unknown: 0, Initialized: 1, Failed: 2, Disabled: 3 },
    description: 'The state of each device. One that is switched off is Unknown.',
    ...perDevice((device) => device.getState()),
  });
  component.parameter('errorCount', {
    type: 'uint32',
    description: 'The attempts that went wrong since boot, including those that a retry mended.',
    ...perDevice(({ counters }) => counters.errors),
  });
  const failed = component.event(DEVICE_FAULT, {
    severity: 'error',
    description: 'A device has failed. The info is its row.',
  });
  const recovered = component.event('DeviceRecovered', {
    severity: 'info',
    description: 'A failed device works again. The info is its row.',
  });

  const lost = new Set<DeviceProto>();
  const report = (device: DeviceProto): void => {
    const state = device.getState();
    if (state === DeviceState.Failed) {
      lost.add(device);
      failed(troubleOf(device), devices.indexOf(device));
    } else if (state === DeviceState.Initialized && lost.delete(device)) {
      recovered(`${device.name} is working again`, devices.indexOf(device));
    }
  };
  devices.forEach(report);
  board.on('stateChange', report);
  return () => board.off('stateChange', report);
}
