import { hex } from '../../managers/core/bytes';
import { type Problem, show } from '../../managers/core/schema';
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

function muxNames(config: BoardConfig): string[] {
  return Object.entries(config.devices)
    .filter(([, { chip }]) => managerClassFor(chip).chip.kind === 'mux')
    .map(([name]) => name);
}

function sharedBusProblems({ buses }: BoardConfig): Problem[] {
  return Object.entries(buses).flatMap(([name, { i2c }]) => {
    const first = Object.keys(buses).find((other) => buses[other]?.i2c === i2c);
    const message = `/dev/i2c-${i2c} is ${String(first)} already; expected each bus once`;
    return first === name ? [] : [{ path: ['buses', name, 'i2c'], message }];
  });
}

/** Mistakes that lie between entries: buses that do not exist, and addresses that collide. */
export function wiringProblems(config: BoardConfig): Problem[] {
  const problems = sharedBusProblems(config);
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
