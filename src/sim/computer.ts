import type { Logger } from '../../protos/logger';
import type { Board } from '../board/board';
import { openBoard, safeBoard } from '../board/open-board';
import { BootStore } from '../ops/boot/boot-store';
import { type Choice, chooseImage } from '../ops/boot/choose-image';
import { bootComponent } from '../ops/boot/component';
import { FAILSAFE } from '../ops/boot/names';
import { Listeners, type OnBoardEvent } from '../ops/parameters/events';
import {
  checkImageKind,
  type Spacecraft,
  type SpacecraftOptions,
  startSpacecraft,
  storagePath,
} from '../ops/spacecraft';
import { diskFolder, memoryFolder } from '../ops/storage';
import { OrbitWorld } from './physics/orbit-world';
import { SimulatedHardware, type SimulationOptions } from './simulated-hardware';
import { stockBoard } from './stock-boards';

type Software = Pick<SpacecraftOptions, 'dataDir' | 'image' | 'components' | 'boot'> & { logger?: Logger };

interface Running {
  board: Board;
  craft: Spacecraft;
}

/** The hardware of a simulated craft. By default it is the fully equipped 2U, turning at 5°/s. */
export function craftHardware(options: SimulationOptions): SimulatedHardware {
  const { board = stockBoard('2u-full'), rateDegPerS = 5 } = options;
  return new SimulatedHardware({ ...options, board, rateDegPerS });
}

/** What a real craft is told from the ground: the date, and where it is in its orbit. */
function knowledgeOf({ world, clock }: SimulatedHardware): Pick<SpacecraftOptions, 'calendar' | 'orbit'> {
  if (!(world instanceof OrbitWorld)) return {};
  const { startDate, orbit, placement } = world;
  return { calendar: { read: () => startDate.getTime() + clock.now() }, orbit: { orbit, placement } };
}

/** Starts the on-board functions on a board that is open on `hardware`. The caller lets time pass. */
export function startOnHardware(
  hardware: SimulatedHardware,
  options: SpacecraftOptions,
): Promise<Spacecraft> {
  const { dataDir } = options;
  const folder =
    dataDir === undefined
      ? options.folder
      : diskFolder(storagePath(dataDir), { sync: false, aroundIo: (io) => hardware.clock.hold(io) });
  return startSpacecraft({ ...options, folder, ...knowledgeOf(hardware) });
}

/**
 * The on-board computer within this process. It chooses images as the launcher does, but keeps them in memory, and
 * never loads an uploaded program, which it could not stop: either primary runs the given components.
 */
export class SimulatedComputer {
  /** The events of every boot. */
  readonly events = new Listeners<OnBoardEvent>();
  readonly #hardware: SimulatedHardware;
  readonly #software: Software;
  readonly #store: BootStore;
  readonly #storage = memoryFolder();
  #running: Running | undefined;
  #rebooting: Promise<void> | undefined;
  #isClosed = false;

  private constructor(hardware: SimulatedHardware, software: Software, store: BootStore) {
    this.#hardware = hardware;
    this.#software = software;
    this.#store = store;
  }

  /** Boots for the first time. The caller lets time pass, here and below. */
  static async start(hardware: SimulatedHardware, software: Software): Promise<SimulatedComputer> {
    checkImageKind(software.image);
    const store = await BootStore.open(memoryFolder());
    const computer = new SimulatedComputer(hardware, software, store);
    await computer.#boot(software.image === 'failsafe' ? { current: FAILSAFE } : await chooseImage(store));
    return computer;
  }

  /** The reboot under way, if any. One that failed stays, with its cause. */
  get rebooting(): Promise<void> | undefined {
    return this.#rebooting;
  }

  /** The board of the latest boot. */
  get board(): Board {
    return this.#latest.board;
  }

  /** The on-board functions of the latest boot. */
  get craft(): Spacecraft {
    return this.#latest.craft;
  }

  /** Stops the craft and closes its board, for good. */
  async close(): Promise<void> {
    this.#isClosed = true;
    await this.#rebooting?.catch(() => undefined);
    await this.#shutDown();
  }

  get #latest(): Running {
    if (!this.#running) throw new Error('the simulated computer has not booted');
    return this.#running;
  }

  async #boot(choice: Choice): Promise<void> {
    const hardware = this.#hardware;
    const { dataDir, logger, image, components, boot } = this.#software;
    const hasFallenBack = choice.current === FAILSAFE && image !== 'failsafe';
    const board = await openBoard(hardware.config, { ...hardware.connections, logger });
    const craft = await startOnHardware(hardware, {
      board,
      dataDir,
      folder: this.#storage,
      image: choice.current === FAILSAFE ? 'failsafe' : 'primary',
      components: hasFallenBack ? [] : components,
      boot: boot ?? bootComponent({ ...choice, store: this.#store, reset: () => this.#reset() }),
    }).catch(async (error: unknown) => {
      await board.close();
      throw error;
    });
    this.#running = { board, craft };
    for (const event of craft.registry.recentEvents()) this.events.emit(event);
    craft.ops.onEvent((event) => this.events.emit(event));
  }

  #shutDown(): Promise<void> {
    const { board, craft } = this.#latest;
    return craft.close().finally(() => board.close());
  }

  #reset(): void {
    if (this.#rebooting || this.#isClosed) return;
    const { config, connections } = this.#hardware;
    this.#rebooting = this.#shutDown().then(async () => {
      await safeBoard(config, connections);
      await this.#boot(await chooseImage(this.#store));
      this.#rebooting = undefined;
    });
    // The next command reports it.
    this.#rebooting.catch(() => undefined);
  }
}
