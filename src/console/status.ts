// Turns the craft's parameters into what the page shows.
import type { Dictionary, OpsClient, ParameterInfo, RowReading } from '../ops/parameters';
import { isBytes } from '../ops/parameters/values';
import { unpackText } from '../ops/text';
import type { Device, Figures, Sample, Status } from './browser/protocol';

const WATCHED = {
  boardName: 'platform.Devices.boardName',
  uptime: 'core.OBT.uptime',
  bootCount: 'core.Counters.bootCount',
  image: 'platform.obc.OBC.currBootImage',
  mode: 'mission.ModeManager.Mode',
  adcsMode: 'platform.ADCS.adcsModeState',
  activity: 'platform.ADCS.controlActivity',
  reason: 'platform.ADCS.controlReason',
  rate: 'platform.ADCS.gyroRate',
  estimatedRate: 'platform.ADCS.controlRate',
  field1: 'platform.ADCS.mtm1Field',
  field2: 'platform.ADCS.mtm2Field',
  battery: 'platform.EPS.batteryVoltage',
  powerHealth: 'platform.EPS.powerHealth',
  drive: 'platform.Devices.coilDrive',
  state: 'platform.Devices.state',
  chip: 'platform.Devices.chip',
  errorCount: 'platform.Devices.errorCount',
  lastError: 'platform.Devices.lastError',
  reading: 'platform.Devices.lastReading',
  readingAge: 'platform.Devices.lastReadingAge',
  fault: 'sim.Hardware.fault',
  possibleFaults: 'sim.Hardware.possibleFaults',
  speed: 'sim.World.speed',
  attitude: 'sim.World.attitude',
  trueRate: 'sim.World.rate',
} as const;

/** The rows of a watched parameter. There are none if the running image, or the beacon, lacks it. */
export type Telemetry = (key: keyof typeof WATCHED) => readonly RowReading[];

/** A row's text or label, or nothing. */
export function textOf(reading: RowReading | undefined): string {
  if (!reading?.valid) return '';
  return isBytes(reading.raw) ? unpackText(reading.raw) : (reading.label ?? String(reading.raw));
}

/** A row's engineering value, to more digits than any sensor has. */
export const numberOf = (reading: RowReading | undefined): number | null =>
  reading?.valid ? Math.round(1e4 * Number(reading.value)) / 1e4 : null;

const figuresOf = (rows: readonly RowReading[]): Figures => rows.map(numberOf);

function gapOf(rows: readonly RowReading[]): string | undefined {
  const [first] = rows;
  return first && !first.valid && !rows.some(({ valid }) => valid) ? first.cause : undefined;
}

/** The first magnetometer that works, or else the first. */
const fieldOf = (of: Telemetry): readonly RowReading[] =>
  of(of('field1')[0]?.valid || !of('field2')[0]?.valid ? 'field1' : 'field2');

/** What a beacon holds of the watched parameters. */
export const beaconTelemetry =
  (beacon: readonly (RowReading & { name: string })[]): Telemetry =>
  (key) =>
    beacon.filter(({ name }) => name === WATCHED[key]);

/** Gets every watched parameter that the craft has. */
export async function readTelemetry(ops: OpsClient, dictionary: Dictionary): Promise<Telemetry> {
  const names = Object.values(WATCHED).filter((name) => dictionary.some((entry) => entry.name === name));
  const rows = new Map(await Promise.all(names.map(async (name) => [name, await ops.read(name)] as const)));
  return (key) => rows.get(WATCHED[key]) ?? [];
}

/** The values that are plotted. */
export function plottedOf(of: Telemetry): Pick<Sample, 'rate' | 'field' | 'drive'> {
  return { rate: figuresOf(of('rate')), field: figuresOf(fieldOf(of)), drive: figuresOf(of('drive')) };
}

function devicesOf(of: Telemetry, dictionary: Dictionary): Device[] {
  const infoOf = (name: string): ParameterInfo | undefined =>
    dictionary.find((entry): entry is ParameterInfo => entry.name === name);
  const names = infoOf(WATCHED.state)?.rowNames ?? [];
  const faultKinds = Object.entries(infoOf(WATCHED.fault)?.enumeration ?? {});
  const faultsOf = (row: number): Partial<Device> => {
    const mask = numberOf(of('possibleFaults')[row]);
    if (mask === null) return {};
    const possibleFaults = faultKinds.filter(([, bit]) => (mask >>> bit) & 1).map(([kind]) => kind);
    return { fault: textOf(of('fault')[row]), possibleFaults };
  };
  return of('state')
    .filter(({ valid }) => valid)
    .map((state, row) => ({
      name: names[row] ?? String(row),
      chip: textOf(of('chip')[row]),
      state: textOf(state) as Device['state'],
      reading: textOf(of('reading')[row]),
      readingAgeS: numberOf(of('readingAge')[row]),
      lastError: textOf(of('lastError')[row]),
      errorCount: numberOf(of('errorCount')[row]) ?? 0,
      ...faultsOf(row),
    }));
}

/** The craft at a glance. */
export function statusOf(of: Telemetry, dictionary: Dictionary): Status {
  const speed = numberOf(of('speed')[0]);
  return {
    boardName: textOf(of('boardName')[0]),
    uptimeS: numberOf(of('uptime')[0]) ?? 0,
    bootCount: numberOf(of('bootCount')[0]),
    image: textOf(of('image')[0]),
    mode: textOf(of('mode')[0]) || undefined,
    adcsMode: textOf(of('adcsMode')[0]),
    activity: textOf(of('activity')[0]),
    reason: textOf(of('reason')[0]),
    rate: figuresOf(of('rate')),
    estimatedRate: numberOf(of('estimatedRate')[0]),
    batteryVolts: numberOf(of('battery')[0]),
    powerHealth: textOf(of('powerHealth')[0]),
    gaps: { rate: gapOf(of('rate')), field: gapOf(fieldOf(of)), drive: gapOf(of('drive')) },
    devices: devicesOf(of, dictionary),
    simulator:
      speed === null
        ? undefined
        : { speed, attitude: figuresOf(of('attitude')), rate: figuresOf(of('trueRate')) },
  };
}
