import { type DeviceProto, DeviceState } from '../../../protos/device';
import { CoilSet } from '../../adcs/coil-set';
import type { Board } from '../../board/board';
import { AXES } from '../adcs/faces';
import type { Core } from '../core';
import { mapValid, troubleOf } from '../gauge';
import { type Component, type Invalid, invalid } from '../parameters';
import { packText, textSpec } from '../text';
import { trackLastReadings } from './last-readings';

/** The event that a failed device raises. */
export const DEVICE_FAULT = 'DeviceFault';

const [CHIP_BYTES, NAME_BYTES, READING_BYTES, ERROR_BYTES] = [24, 64, 96, 200];
const NO_READING = invalid('it has given no reading yet; ask again in a second');

function declareCoilDrive(component: Component, board: Board): void {
  const coils = new CoilSet(board.devices('magnetorquer'));
  component.parameter('coilDrive', {
    type: 'int8',
    rowNames: AXES,
    unit: '%',
    description:
      'The dipole that the coils have confirmed, as a share of the most that the working ones give.',
    measure: (row) => {
      if (coils.coils.length === 0) return invalid('the board has no coil');
      const most = coils.maxDipole()[row] ?? 0;
      return most > 0 ? (100 * (coils.dipole()[row] ?? 0)) / most : invalid('no coil works on this axis');
    },
  });
}

/** Declares `platform.Devices`, with a row for each device of the board file. Gives a way to stop its events. */
export function addDevices(core: Core): () => void {
  const { registry, board } = core;
  const component = registry.component('platform.Devices');
  const devices = board.devices();
  const perDevice = <T>(
    value: (device: DeviceProto) => T | Invalid,
  ): { rowNames: string[]; get: (row: number) => T | Invalid } => ({
    rowNames: devices.length > 0 ? devices.map(({ name }) => name) : ['none'],
    get: (row) => (devices[row] ? value(devices[row]) : invalid('the board has no device')),
  });
  const declareText = (
    name: string,
    bytes: number,
    description: string,
    text: (device: DeviceProto) => string | Invalid,
  ): void => {
    const packed = perDevice((device) => mapValid(text(device), (words) => packText(words, bytes)));
    component.parameter(name, { ...textSpec(bytes), description, ...packed });
  };
  component.parameter('boardName', {
    ...textSpec(NAME_BYTES),
    description: "The board file's `name`.",
    get: () => packText(board.name, NAME_BYTES),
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
  declareText(
    'chip',
    CHIP_BYTES,
    "Each device's chip.",
    ({ name }) => board.config.devices[name]?.chip ?? '',
  );
  declareText(
    'lastError',
    ERROR_BYTES,
    'The latest trouble of each device, if it has had any. It stays after a recovery.',
    ({ lastError }) => lastError?.message ?? '',
  );
  const lastReadingOf = trackLastReadings(core);
  declareText(
    'lastReading',
    READING_BYTES,
    'What each device last gave, in words. A Get has them read again within a second; see `lastReadingAge`.',
    (device) => lastReadingOf(device)?.value ?? NO_READING,
  );
  component.parameter('lastReadingAge', {
    type: 'uint32',
    unit: 's',
    description: 'How old each `lastReading` is.',
    ...perDevice((device) => {
      const reading = lastReadingOf(device);
      return reading ? Math.floor((board.clock.now() - reading.timestamp) / 1000) : NO_READING;
    }),
  });
  declareCoilDrive(component, board);
  const failed = component.event(DEVICE_FAULT, {
    severity: 'error',
    description: 'A device has failed. It is raised once until the device recovers. The info is its row.',
  });
  const recovered = component.event('DeviceRecovered', {
    severity: 'info',
    description: 'A failed device works again. The info is its row.',
  });

  const lost = new Set<DeviceProto>();
  const report = (device: DeviceProto): void => {
    const state = device.getState();
    // A device that the supervisor power-cycles enters Failed again with each attempt.
    if (state === DeviceState.Failed && !lost.has(device)) {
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
