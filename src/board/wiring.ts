import { hex } from '../../managers/core/bytes';
import { type Problem, show } from '../../managers/core/schema';
import type { DeviceKind } from '../../protos/kinds';
import { managerClassFor } from './chip-table';
import type { BoardConfig } from './config';

const MUX_CHANNELS = 8;

/** A mux's channel, named `mux.2` in a board file. */
export interface MuxChannel {
  mux: string;
  channel: number;
}

/** The mux channel that `bus` names, if it names one. */
export function muxChannelOf(config: BoardConfig, bus: string): MuxChannel | undefined {
  const [, mux = '', digits] = /^(.+)\.(\d)$/.exec(bus) ?? [];
  if (Object.hasOwn(config.buses, bus) || !muxNames(config).includes(mux)) return undefined;
  return Number(digits) < MUX_CHANNELS ? { mux, channel: Number(digits) } : undefined;
}

/** The segments from a device's own up to a Linux bus; undefined if they lead nowhere, or in a circle. */
export function routeOf(config: BoardConfig, device: string): string[] | undefined {
  const route: string[] = [];
  for (let bus = config.devices[device]?.bus; bus !== undefined && !route.includes(bus);) {
    route.push(bus);
    if (Object.hasOwn(config.buses, bus)) return route;
    const channel = muxChannelOf(config, bus);
    bus = channel && config.devices[channel.mux]?.bus;
  }
  return undefined;
}

/** The switches in a device's own supply, nearest first. A circle of them is followed once. */
export function switchesFeeding(config: BoardConfig, device: string): string[] {
  const chain: string[] = [];
  for (let name = config.devices[device]?.poweredBy; name !== undefined && !chain.includes(name);) {
    chain.push(name);
    name = config.devices[name]?.poweredBy;
  }
  return chain;
}

/** The switches that must be on to use a device: its own, and those of the muxes on the way to it. */
export function switchesNeededBy(config: BoardConfig, device: string): string[] {
  const muxes = (routeOf(config, device) ?? []).flatMap((bus) => muxChannelOf(config, bus)?.mux ?? []);
  return [device, ...muxes].flatMap((name) => switchesFeeding(config, name));
}

const muxNames = (config: BoardConfig): string[] => namesOfKind(config, 'mux');

function namesOfKind(config: BoardConfig, kind: DeviceKind): string[] {
  return Object.entries(config.devices)
    .filter(([, { chip }]) => managerClassFor(chip).chip.kind === kind)
    .map(([name]) => name);
}

function sharedBusProblems({ buses }: BoardConfig): Problem[] {
  return Object.entries(buses).flatMap(([name, { i2c }]) => {
    const first = Object.keys(buses).find((other) => buses[other]?.i2c === i2c);
    const message = `/dev/i2c-${i2c} is ${String(first)} already; expected each bus once`;
    return first === name ? [] : [{ path: ['buses', name, 'i2c'], message }];
  });
}

/** A pin, a kernel watchdog and a row of the EPS can each belong to one device. */
function sharedKeyProblems({ devices }: BoardConfig): Problem[] {
  return ['gpio', 'path', 'row'].flatMap((key) =>
    Object.entries(devices).flatMap(([name, { [key]: value }]) => {
      const first = Object.keys(devices).find((other) => devices[other]?.[key] === value);
      if (value === undefined || first === name) return [];
      const message = `${String(first)} has ${key} ${show(value)} already; expected one device for each`;
      return [{ path: ['devices', name, key], message }];
    }),
  );
}

function supplyProblems(config: BoardConfig): Problem[] {
  const switches = namesOfKind(config, 'loadSwitch');
  return Object.entries(config.devices).flatMap(([name, { chip, poweredBy }]) => {
    if (poweredBy === undefined) return [];
    const problem = (message: string): Problem[] => [{ path: ['devices', name, 'poweredBy'], message }];
    if (chip === 'linux-watchdog') return problem('the kernel’s watchdog has no supply of its own');
    if (!switches.includes(poweredBy)) {
      return problem(
        `expected a load switch (${switches.join(', ') || 'the board has none'}), got ${show(poweredBy)}`,
      );
    }
    return switchesFeeding(config, name).includes(name) ? problem(`${name} would power itself`) : [];
  });
}

/** Mistakes that lie between entries: buses and switches that do not exist, and addresses and pins that collide. */
export function wiringProblems(config: BoardConfig): Problem[] {
  const problems = [...sharedBusProblems(config), ...sharedKeyProblems(config), ...supplyProblems(config)];
  const placed: { name: string; address: number; bus: string; route: string[] }[] = [];
  for (const [name, { bus, address }] of Object.entries(config.devices)) {
    if (bus === undefined || address === undefined) continue;
    const route = routeOf(config, name);
    if (!route) {
      const choices = [
        ...Object.keys(config.buses),
        ...muxNames(config).map((mux) => `${mux}.0 to ${mux}.7`),
      ];
      const message = muxChannelOf(config, bus)
        ? `${bus} does not lead back to a bus`
        : `expected one of ${choices.join(', ')}, got ${show(bus || undefined)}`;
      problems.push({ path: ['devices', name, 'bus'], message });
      continue;
    }
    // A device stays visible on every channel below its own segment.
    const rival = placed.find(
      (other) => other.address === address && (route.includes(other.bus) || other.route.includes(bus)),
    );
    if (rival) {
      const message =
        `${rival.name} is also at ${hex(address)}, on ${rival.bus}; ` +
        'expected another address, or a separate mux channel for each';
      problems.push({ path: ['devices', name, 'address'], message });
    }
    placed.push({ name, address, bus, route });
  }
  return problems;
}
