import type { DeviceProto } from '../../../protos/device';
import type { Reading } from '../../../protos/reading';
import type { Board } from '../../board/board';
import { quantitiesOf } from '../../board/quantities';
import { ADCS_MODES } from '../adcs/mode-owner';
import type { Core } from '../core';
import { isWorking } from '../gauge';

const SWEEP_PERIOD_MS = 1000;

/** The parameter in which the ADCS keeps this device's reading, if it does. */
function adcsParameterOf(board: Board, device: DeviceProto): string | undefined {
  if (device === board.devices('imu').find(isWorking)) return 'platform.ADCS.rawGyroRate';
  const index = board.devices('magnetometer').findIndex((each) => each === device);
  return index === 0 || index === 1 ? `platform.ADCS.mtm${index + 1}Field` : undefined;
}

async function readQuantities(board: Board, device: DeviceProto): Promise<string | undefined> {
  const quantities = quantitiesOf(board, device);
  const parts: string[] = [];
  for (const { name, unit, decimals, toText, read } of quantities) {
    const reading = await read(device);
    if (!reading) continue;
    const figures = [reading.value].flat().map((value) => toText?.(value) ?? value.toFixed(decimals));
    const words = unit === '' ? [name, ...figures] : [...figures, unit];
    parts.push(words.join(' ') + (reading.saturated ? ' (clipped)' : ''));
  }
  return parts.length > 0 || quantities.length === 0 ? parts.join(', ') : undefined;
}

/** A working device's reading in words. It is empty for one that measures nothing, and undefined if there is none. */
async function describe({ board, registry }: Core, device: DeviceProto): Promise<string | undefined> {
  const kind = board.kindOf(device);
  if (kind === 'magnetorquer') return `${board.device(device.name, kind).dipole.toFixed(3)} A·m²`;
  if (kind === 'burnWire') return board.device(device.name, kind).mayBeEnergised ? 'may be burning' : 'off';
  if (kind === 'loadSwitch') {
    const state = await board.device(device.name, kind).getLoadState();
    return state ? ['off', 'on'][Number(state.value)] : undefined;
  }
  if (kind !== 'imu' && kind !== 'magnetometer') return readQuantities(board, device);

  // A reading of our own would take a sample from the controller, or measure the coils' field.
  const parameter = adcsParameterOf(board, device);
  if (parameter === undefined) {
    const isIdle = (await registry.get('platform.ADCS.adcsModeState')) === ADCS_MODES.Standby;
    return isIdle ? readQuantities(board, device) : undefined;
  }
  const axes = (await registry.read(parameter)).filter((row) => row.valid);
  const figures = axes.map(({ value }) => Number(value).toFixed(1));
  return axes.length === 3 ? [...figures, axes[0]?.unit].join(' ') : undefined;
}

/**
 * Gives the function that tells a device's last reading in words. Asking has the devices read once more, one at a
 * time, so nothing is read while nobody asks.
 */
export function trackLastReadings(core: Core): (device: DeviceProto) => Reading<string> | undefined {
  const { board, registry, tasks } = core;
  const readings = new Map<DeviceProto, Reading<string>>();
  let isWanted = false;
  tasks.every(SWEEP_PERIOD_MS, async () => {
    if (!isWanted || !registry.lookUp('platform.ADCS.rawGyroRate')) return;
    isWanted = false;
    for (const device of board.devices()) {
      const value = isWorking(device) ? await describe(core, device) : undefined;
      if (value !== undefined) readings.set(device, { value, timestamp: board.clock.now() });
    }
  });
  return (device) => {
    isWanted = true;
    return readings.get(device);
  };
}
