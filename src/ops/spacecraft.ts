import { join } from 'node:path';
import type { Clock } from '../../protos/clock';
import type { KnownOrbit } from '../adcs/attitude/attitude-estimator';
import type { DetumbleStatus } from '../adcs/detumble-service';
import type { Board } from '../board/board';
import { type Adcs, addAdcs } from './adcs/adcs';
import { addAdcsManager } from './adcs/manager';
import type { Core } from './core';
import { addEps } from './eps/eps';
import { addSafing } from './health/safing';
import { addCounters } from './health/counters';
import { addDevices } from './health/devices';
import { addAdcsLoggers } from './loggers/adcs-loggers';
import { addEventLogger } from './loggers/event-logger';
import { addHousekeepingLogger } from './loggers/housekeeping-logger';
import { addPeriodicLogger, type LoggerOptions } from './loggers/logger';
import { addModes } from './modes/modes';
import { type OpsClient, Registry, type Selection } from './parameters';
import { declareStorage, diskFolder, type Folder, memoryFolder, Storage } from './storage';
import { Tasks } from './tasks';
import {
  ADCS_TIMEOUT,
  addOnBoardTime,
  addTimeAction,
  type CalendarSource,
  MARK_IMAGE_STABLE,
  type OnBoardTime,
} from './time-action';
import { rtcCalendar } from './time-action/rtc-calendar';

/** What a component of your own is given. */
export interface ComponentContext {
  /** Declares its parameters, actions and events, and operates the other components. */
  readonly registry: Registry;
  /** The devices. */
  readonly board: Board;
  /** The source of all its time, so that it runs in a simulation too. */
  readonly clock: Clock;
  /** Uptime and calendar. */
  readonly time: OnBoardTime;
  /** Runs `task` every `periodMs` until the craft closes. What it throws becomes an event. */
  readonly every: (periodMs: number, task: () => void | Promise<void>) => void;
  /** Declares a logger that stores a row every `periodMs` while it is enabled. */
  readonly addLogger: (options: LoggerOptions & { periodMs: number }) => Promise<void>;
  /** Runs `tidy` when the craft closes, before storage does. */
  readonly onClose: (tidy: () => void | Promise<void>) => void;
}

/** Sets up a component at boot. If it throws, the craft does not start. */
export type SpacecraftComponent = (context: ComponentContext) => void | Promise<void>;

/** What to fly. */
export interface SpacecraftOptions {
  /** An open board, however bare. */
  board: Board;
  /** Channels and counters are kept in `storage` inside it. Default: in memory, so they end with the process. */
  dataDir?: string;
  /** Failsafe has no modes, WBC or monitors, and its ADCS timeout is TimeAction row 0. Default `primary`. */
  image?: 'primary' | 'failsafe';
  /** Your own components. They start in order, after the built-in ones. */
  components?: readonly SpacecraftComponent[];
  /** Declares `platform.obc.OBC`. With it, TimeAction row 0 of a primary image marks it stable after two hours. */
  boot?: SpacecraftComponent;
  /** Default: the board's RTC. With neither, the calendar is unknown until `core.OBT.time` is set. */
  calendar?: CalendarSource;
  /**
   * Stands in for the storage folder of `dataDir`.
   * @internal
   */
  folder?: Folder;
  /**
   * Default: the board file's orbit, if it is a TLE.
   * @internal
   */
  orbit?: KnownOrbit;
}

/** The on-board functions, running on a board. */
export interface Spacecraft {
  /** Everything that its components declare. */
  readonly registry: Registry;
  /** Operates it in process. */
  readonly ops: OpsClient;
  /** The parameters of its housekeeping beacon. */
  readonly beacon: readonly Selection[];
  /** What Detumble or Spin Stabilised is doing, and why. In any other ADCS mode it is `stopped`. */
  detumbleStatus(): DetumbleStatus;
  /** Turns the coils off, stops every component and closes storage. The board stays open: close it afterwards. */
  close(): Promise<void>;
}

type Tidy = () => void | Promise<void>;

const BEACON = [
  ...[
    'core.OBT.uptime',
    'core.OBT.time',
    'core.Counters.bootCount',
    'core.Counters.errorCount',
    'mission.ModeManager.Mode',
  ],
  ...[
    'adcsModeState',
    'controlActivity',
    'executionCount',
    'testModeMtq',
    'gyroRate',
    'totalRate',
    'mtm1Field',
    'mtm2Field',
    'busVoltages',
    'busCurrents',
  ].map((name) => `platform.ADCS.${name}`),
  ...['batteryVoltage', 'powerHealth', 'actualSwitchStates'].map((name) => `platform.EPS.${name}`),
  'platform.Devices.state',
  'platform.Devices.coilDrive',
];

/** Where the channels and counters of a data folder are. */
export const storagePath = (dataDir: string): string => join(dataDir, 'storage');

/** Throws for an `image` option that is neither kind. */
export function checkImageKind(image = 'primary'): void {
  if (!['primary', 'failsafe'].includes(image))
    throw new TypeError(`image: expected primary or failsafe, got ${image}`);
}

function tleOf({ config }: Board): KnownOrbit | undefined {
  const orbit = config.spacecraft?.orbit;
  return orbit && 'tle' in orbit ? { orbit } : undefined;
}

function contextFor(core: Core, onClose: (tidy: Tidy) => void): ComponentContext {
  const { registry, board, time, tasks } = core;
  const addLogger: ComponentContext['addLogger'] = (options) => addPeriodicLogger(core, options);
  const every: ComponentContext['every'] = (periodMs, task) => tasks.every(periodMs, task);
  return { registry, board, clock: board.clock, time, every, addLogger, onClose };
}

/** Starts the components. Each leaves its tidying in `tidies`, which is run from the end. */
async function assemble(options: SpacecraftOptions, registry: Registry, tidies: Tidy[]): Promise<Adcs> {
  const { board, dataDir, image = 'primary', boot, components = [] } = options;
  const { clock } = board;
  const folder =
    options.folder ?? (dataDir === undefined ? memoryFolder() : diskFolder(storagePath(dataDir)));
  const storage = await Storage.open(folder);
  tidies.push(() => storage.close());
  declareStorage(registry, storage);
  const time = await addOnBoardTime(registry, { clock, source: options.calendar ?? rtcCalendar(board) });
  const tasks = new Tasks(registry, clock);
  const core = { registry, board, storage, time, tasks };
  tidies.push(await addCounters(core, folder));
  tidies.push(await addEventLogger(core), addDevices(core));

  // Components tidy up once the periodic tasks have ended, so that none can undo that.
  const componentTidies: Tidy[] = [];
  tidies.push(
    () => runAll(componentTidies),
    () => tasks.close(),
  );
  const switches = await addEps(core);
  const adcs = await addAdcs(core);
  tidies.push(() => adcs.owner.close());
  await addAdcsLoggers(core, adcs);
  await addHousekeepingLogger(core);
  const managerEnabled = addAdcsManager(core, adcs);
  const isPrimary = image === 'primary';
  const orbit = options.orbit ?? tleOf(board);
  const modes = isPrimary ? await addModes(core, { adcs, switches, orbit }) : undefined;
  addSafing(core, { adcs, modes, managerEnabled });

  const context = contextFor(core, (tidy) => componentTidies.push(tidy));
  for (const component of [...(boot ? [boot] : []), ...components]) await component(context);
  const defaults = isPrimary ? [boot ? MARK_IMAGE_STABLE : null, ADCS_TIMEOUT] : [ADCS_TIMEOUT];
  const timeAction = addTimeAction(registry, { clock, time, defaults });
  tidies.push(() => timeAction.close());

  if (board.config.detumble) {
    const detumbling = adcs.owner.enter('Detumble', 'the board file has a detumble section');
    // A board that lacks the devices for it gets an event, and stays in Standby.
    tasks.start(detumbling);
    await Promise.allSettled([detumbling]);
  }
  return adcs;
}

/** Runs every step, last first, whichever of them fail. */
async function runAll(tidies: Tidy[]): Promise<void> {
  const tidy = tidies.pop();
  if (!tidy) return;
  try {
    await tidy();
  } finally {
    await runAll(tidies);
  }
}

/**
 * Starts EIRSAT-1's on-board functions on an open board. What the board lacks gives invalid data and named
 * refusals. It rejects if the data folder is in use or cannot be opened, or if a component of yours throws.
 */
export async function startSpacecraft(options: SpacecraftOptions): Promise<Spacecraft> {
  checkImageKind(options.image);
  const registry = new Registry(options.board.clock);
  const tidies: Tidy[] = [];
  const adcs = await assemble(options, registry, tidies).catch(async (error: unknown) => {
    await runAll(tidies).catch(() => undefined);
    throw error;
  });
  let closing: Promise<void> | undefined;
  return {
    registry,
    ops: registry,
    beacon: BEACON.filter((name) => registry.lookUp(name)),
    detumbleStatus: () => adcs.owner.status(),
    close: () => (closing ??= runAll(tidies)),
  };
}
