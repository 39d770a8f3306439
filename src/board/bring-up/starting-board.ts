import { hex } from '../../../managers/core/bytes';
import type { Chip } from '../../../managers/core/chip';
import type { DeviceKind } from '../../../protos/kinds';
import type { BusScan, Route } from './scan';

/** One identified chip, as a board file would place it. */
export interface FoundDevice {
  name: string;
  chip: string;
  bus: string;
  address: number;
  /** Why the identity is only a guess, or null if it is sure. */
  guess: string | null;
  confirm: string[];
  /** Required settings that no scan can find. Their values are stand-ins. */
  placeholders: Readonly<Record<string, { value: string | number; meaning: string }>>;
}

/** What scans found, under the names that a board file will use. */
export interface Inventory {
  buses: Record<string, { i2c: number }>;
  devices: FoundDevice[];
  unidentified: { bus: string; address: number; reason: string }[];
  problems: string[];
}

const SHORT_NAMES: Partial<Record<DeviceKind, string>> = {
  magnetometer: 'mag',
  magnetorquer: 'coil',
  temperatureSensor: 'temp',
  powerMonitor: 'power',
  lightSensor: 'light',
  fineSunSensor: 'sun',
};

function thingsToConfirm({ signature, settings }: Chip): string[] {
  return [
    signature?.confirm,
    'axes' in settings ? 'that its axes are the craft’s; if not, give `axes`' : undefined,
  ].filter((text) => text !== undefined);
}

/** Names each bus that has anything on it, and each chip. `scans` are by bus number. */
export function takeInventory(scans: ReadonlyMap<number, BusScan>): Inventory {
  const inventory: Inventory = { buses: {}, devices: [], unidentified: [], problems: [] };
  const used = [...scans].filter(([, { sightings }]) => sightings.length > 0);
  const kinds = used.flatMap(([, { sightings }]) =>
    sightings.flatMap((each) => ('chip' in each ? each.chip.kind : [])),
  );
  const counts = new Map<DeviceKind, number>();
  const nextName = (kind: DeviceKind): string => {
    const count = (counts.get(kind) ?? 0) + 1;
    counts.set(kind, count);
    return `${SHORT_NAMES[kind] ?? kind}${kinds.indexOf(kind) === kinds.lastIndexOf(kind) ? '' : count}`;
  };
  for (const [i2c, { sightings }] of used) {
    const root = used.length === 1 ? 'main' : `i2c${i2c}`;
    inventory.buses[root] = { i2c };
    const busAt = (route: Route): string =>
      route.reduce((bus, { mux, channel }) => {
        const device = inventory.devices.find((each) => each.bus === bus && each.address === mux);
        return `${String(device?.name)}.${channel}`;
      }, root);
    for (const sighting of sightings) {
      const place = { bus: busAt(sighting.route), address: sighting.address };
      if ('reason' in sighting) {
        inventory.unidentified.push({ ...place, reason: sighting.reason });
        continue;
      }
      const { chip } = sighting;
      inventory.devices.push({
        name: nextName(chip.kind),
        chip: chip.name,
        ...place,
        guess: chip.signature?.doubt ?? null,
        confirm: thingsToConfirm(chip),
        placeholders: chip.signature?.placeholders ?? {},
      });
    }
  }
  for (const [i2c, { problems }] of scans)
    inventory.problems.push(...problems.map((text) => `bus ${i2c}: ${text}`));
  return inventory;
}

const comment = (text: string): string => `# ${text.replace(/\p{Cc}+/gu, ' ')}`;

function entryLines({ name, chip, bus, address, guess, confirm, placeholders }: FoundDevice): string[] {
  return [
    `${name}:`,
    `  chip: ${chip}${guess === null ? '' : ` ${comment(`GUESS: ${guess}`)}`}`,
    `  bus: ${bus}`,
    `  address: ${hex(address).toLowerCase()}`,
    ...Object.entries(placeholders).map(
      ([key, { value, meaning }]) => `  ${key}: ${value} ${comment(`FILL IN, not measured: ${meaning}`)}`,
    ),
    ...confirm.map((text) => `  ${comment(`CONFIRM ${text}`)}`),
  ].map((line) => `  ${line}`);
}

/** A board file in YAML. Whatever was not found on the bus is marked in a comment. */
export function startingBoardFile({ buses, devices, unidentified, problems }: Inventory): string {
  return [
    '# From flatsat scan. Settle each GUESS, FILL IN and CONFIRM before you rely on this file.',
    '# A scan cannot see load switches, burn wires, watchdogs, or chips whose power is off.',
    ...problems.map((text) => comment(`INCOMPLETE: ${text}`)),
    'version: 1',
    'name: bench',
    'buses:',
    ...Object.entries(buses).map(([name, { i2c }]) => `  ${name}: { i2c: ${i2c} }`),
    devices.length > 0 ? 'devices:' : 'devices: {}',
    ...devices.flatMap(entryLines),
    ...unidentified.map(({ bus, address, reason }) =>
      comment(`NOT IDENTIFIED: ${hex(address)} on ${bus}: ${reason}`),
    ),
  ].join('\n');
}
