import { DeviceState } from '../../../protos/device';
import type { Board } from '../../board/board';
import { quantitiesOf, type Quantity } from '../../board/quantities';
import { formatTable, printable } from '../table';

/** One device's state and readings at one moment. */
export interface DeviceSnapshot {
  name: string;
  chip: string;
  state: string;
  /** Why it is Failed. */
  error: string | null;
  readings: { quantity: Quantity; reading: Awaited<ReturnType<Quantity['read']>> }[];
}

export function takeSnapshot(board: Board): Promise<DeviceSnapshot[]> {
  return Promise.all(
    board.devices().map(async (device) => {
      const readings = await Promise.all(
        quantitiesOf(board, device).map(async (quantity) => ({
          quantity,
          reading: await quantity.read(device),
        })),
      );
      const hasTrouble = device.getState() === DeviceState.Failed || readings.some(({ reading }) => !reading);
      return {
        name: device.name,
        chip: board.config.devices[device.name]?.chip ?? '',
        state: DeviceState[device.getState()],
        error: hasTrouble ? (device.lastError?.message ?? null) : null,
        readings,
      };
    }),
  );
}

function readingCells({ quantity, reading }: DeviceSnapshot['readings'][number]): string[] {
  if (!reading) return [quantity.name, 'no reading'];
  const shown = [reading.value]
    .flat()
    .map((part) => (quantity.toText?.(part) ?? part.toFixed(quantity.decimals)).padStart(8));
  return [quantity.name, `${shown.join(' ')} ${quantity.unit}${reading.saturated ? ' (saturated)' : ''}`];
}

/** A table, and below it what to do about each failure. */
export function snapshotAsText(devices: readonly DeviceSnapshot[]): string {
  const rows = devices.flatMap(({ name, chip, state, readings }) => {
    const [first = [], ...rest] = state === 'Initialized' ? readings.map(readingCells) : [];
    return [[name, chip, state, ...first], ...rest.map((cells) => ['', '', '', ...cells])];
  });
  const table = formatTable([['DEVICE', 'CHIP', 'STATE', 'READING'], ...rows]);
  // One cause, such as I2C being off, often fails every device. It is said once.
  const namesByCause = new Map<string, string[]>();
  for (const { name, error } of devices) {
    const cause = error?.replace(/^.*? did not start: /, '');
    if (cause) namesByCause.set(cause, [...(namesByCause.get(cause) ?? []), name]);
  }
  const causes = [...namesByCause].map(([cause, names]) => printable(`${names.join(', ')}: ${cause}`));
  return [table, causes.join('\n')].filter(Boolean).join('\n\n');
}

export function snapshotAsJson(board: Board, devices: readonly DeviceSnapshot[]): string {
  const entries = devices.map(({ name, readings, ...rest }) => {
    const values = readings.map(
      ({ quantity, reading }) => [quantity.name, reading && { ...reading, unit: quantity.unit }] as const,
    );
    return [name, { ...rest, readings: Object.fromEntries(values) }] as const;
  });
  return JSON.stringify({ board: board.name, devices: Object.fromEntries(entries) });
}
