import * as z from 'zod';
import { BurnwireManager } from '../../managers/burnwire/burnwire';
import { busSchema, deviceOptionsShape, gpioSchema } from '../../managers/core/chip';
import type { DeviceManager } from '../../managers/core/device-manager';
import { expected, fields, parseOptions } from '../../managers/core/schema';
import type { Clock } from '../../protos/clock';
import { HardwareError } from '../../protos/errors';
import type { I2CBus } from '../../protos/i2c-bus';
import type { Logger } from '../../protos/logger';
import type { MuxProto } from '../../protos/mux';
import type { Gpio } from '../../protos/pin';
import { systemClock } from '../../protos/system-clock';
import type { OpenWatchdog } from '../../protos/watchdog';
import { LinuxGpio } from '../linux/gpio';
import { LinuxI2CBus } from '../linux/i2c-bus';
import { guardPin } from '../linux/pin-guard';
import { openLinuxWatchdog } from '../linux/watchdog';
import { Board } from './board';
import { checkBoardConfig } from './check-config';
import { managerClassFor } from './chip-table';
import type { BoardConfig, CheckedConfig, DeviceConfig } from './config';
import { muxChannelOf } from './wiring';

/** What a board runs on. */
export interface OpenBoardOptions {
  /** Replace the Linux buses of the same names. */
  buses?: Record<string, I2CBus>;
  /** Replaces this machine's pins. With a `clock` of your own there is no default. */
  pins?: Gpio;
  /** Replaces this machine's kernel watchdog. With a `clock` of your own there is no default. */
  openWatchdog?: OpenWatchdog;
  /** Default: real time. */
  clock?: Clock;
  /** Default: silence. */
  logger?: Logger;
}

function checkOptions(config: CheckedConfig, options: OpenBoardOptions): OpenBoardOptions {
  const { clock, logger } = deviceOptionsShape;
  const schema = fields({
    buses: z.record(z.string(), busSchema()).optional(),
    pins: gpioSchema().optional(),
    openWatchdog: z
      .custom<OpenWatchdog>((value) => typeof value === 'function', expected('a function'))
      .optional(),
    clock,
    logger,
  });
  const checked = parseOptions('openBoard', schema, options);
  // A misspelt name would otherwise drive the real bus in place of the intended one.
  const stray = Object.keys(checked.buses ?? {}).find((name) => !Object.hasOwn(config.buses, name));
  if (stray === undefined) return checked;
  const names = Object.keys(config.buses).join(', ');
  throw new TypeError(
    `openBoard: option buses.${stray}: the board has no such bus; expected one of ${names}`,
  );
}

/** A board on a clock of its own is most likely simulated, and must not fire this machine's pins or reset it. */
function defaultsOn(
  clock: Clock,
  chipLabel: string | undefined,
): Required<Pick<OpenBoardOptions, 'pins' | 'openWatchdog'>> {
  if (clock === systemClock) return { pins: new LinuxGpio({ chipLabel }), openWatchdog: openLinuxWatchdog };
  const needs = (option: string) => (): Promise<never> =>
    Promise.reject(
      new HardwareError('bus-unavailable', `with a clock of your own, give the option ${option} too.`),
    );
  return { pins: { openOutput: needs('pins') }, openWatchdog: needs('openWatchdog') };
}

/** Makes a board's managers, and touches no hardware. */
function assembleBoard(input: BoardConfig, options: OpenBoardOptions): Board {
  const config = checkBoardConfig(input);
  const checked = checkOptions(config, options);
  const { buses: given = {}, clock = systemClock, logger } = checked;
  const { pins, openWatchdog } = { ...defaultsOn(clock, config.gpioChip), ...checked };
  const buses = new Map(Object.entries(given));
  const ownBuses: I2CBus[] = [];
  for (const [name, { i2c }] of Object.entries(config.buses)) {
    if (buses.has(name)) continue;
    const bus = new LinuxI2CBus(i2c);
    buses.set(name, bus);
    ownBuses.push(bus);
  }

  const made = new Map<string, DeviceManager>();
  const busNamed = (name: string): I2CBus | undefined => {
    const behind = muxChannelOf(config, name);
    return behind
      ? (deviceNamed(behind.mux) as DeviceManager & MuxProto).channel(behind.channel)
      : buses.get(name);
  };
  const connectionOf = ({ bus, address, gpio }: DeviceConfig): object => {
    if (bus !== undefined) return { bus: busNamed(bus), address };
    return gpio === undefined ? { openWatchdog } : { pins };
  };
  const make = (name: string, entry: DeviceConfig): DeviceManager => {
    const Manager = managerClassFor(entry.chip);
    const settings = Object.fromEntries(Object.keys(Manager.chip.settings).map((key) => [key, entry[key]]));
    const device = new Manager({ ...settings, ...connectionOf(entry), name, clock, logger } as never);
    if (device instanceof BurnwireManager && !checked.pins) {
      device.guard = (ms) => guardPin(Number(entry.gpio), entry.activeLow === true, ms, config.gpioChip);
    }
    return device;
  };
  const deviceNamed = (name: string): DeviceManager => {
    const device = made.get(name) ?? make(name, config.devices[name] as DeviceConfig);
    made.set(name, device);
    return device;
  };
  return new Board({
    config,
    clock,
    logger,
    ownBuses,
    devices: Object.keys(config.devices).map(deviceNamed),
  });
}

/**
 * Starts every device of a parsed board file, actuators first, which turns them off. It rejects only for a bad
 * file, or for a failed device marked `critical: true`. Call `close()` when done, so that the process can exit.
 */
export async function openBoard(config: BoardConfig, options: OpenBoardOptions = {}): Promise<Board> {
  const board = assembleBoard(config, options);
  await board.start();
  return board;
}

/** What became of one actuator. `problem` is null if it confirmed that it is off. */
export interface SafingResult {
  device: string;
  problem: string | null;
}

/** De-energises every actuator without starting the board, so no sensor can delay or prevent it. */
export async function safeBoard(
  config: BoardConfig,
  options: OpenBoardOptions = {},
): Promise<SafingResult[]> {
  const board = assembleBoard(config, options);
  await board.startMuxes();
  const unconfirmed = await board.safe();
  const results = board
    .devices()
    .filter((device) => 'mayBeEnergised' in device)
    .map(({ name, lastError }) => ({
      device: name,
      problem: unconfirmed.includes(name) ? (lastError?.message ?? 'it did not confirm.') : null,
    }));
  await board.close();
  return results;
}
