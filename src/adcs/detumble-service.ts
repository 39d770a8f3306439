import * as z from 'zod';
import { SafeEmitter } from '../../managers/core/safe-emitter';
import { fields, parseOptions } from '../../managers/core/schema';
import { messageOf } from '../../protos/errors';
import type { Vec3 } from '../../protos/reading';
import type { Board } from '../board/board';
import { detumbleShape } from '../board/check-config';
import type { DetumbleConfig } from '../board/config';
import { CoilSet } from './coil-set';
import { createController } from './control/create-controller';
import type { DetumbleLaw } from './control/law';
import type { Controller, Decision } from './controller';
import { Observer } from './observer';

/** Overrides for the board file's `detumble` section. */
export interface DetumbleOptions extends Omit<DetumbleConfig, 'law'> {
  /** A built-in law, or a function of your own. */
  law?: DetumbleConfig['law'] | DetumbleLaw;
}

/** What the service is doing, and why. */
export interface DetumbleStatus {
  /**
   * Only `detumbling` drives the coils. `standby` ends by itself when the devices that it needs are back. `halted`
   * means that actuation made things worse, and lasts until `stop()` and `start()`.
   */
  activity: 'stopped' | 'standby' | 'measuring' | 'detumbling' | 'resting' | 'halted';
  /** Why, as a sentence. */
  reason: string;
  /** Trouble that does not stop the work, such as a lost coil. */
  warnings: readonly string[];
  /** The best estimate of the true rate. */
  rateDegPerS: number | null;
  /** This cycle's field in µT, measured with the coils off. */
  field: Vec3 | null;
  /** This cycle's dipole in A·m², as the chips confirmed it. */
  dipole: Vec3;
}

/** What the service emits. */
export type DetumbleEvents = {
  /** When the activity, the reason or the warnings change. */
  status: (status: DetumbleStatus) => void;
  /** After every control cycle's decision. */
  cycle: (status: DetumbleStatus) => void;
  /** Before each measurement. A magnetometer reading that a listener starts at once is free of the coils' field. */
  coilsOff: () => void;
};

/** A coil's current dies away within a millisecond or two. The rest is for eddy currents in the frame. */
const SETTLE_MS = 10;
const STANDBY_CYCLE_MS = 500;
// Frozen, since every status that has no dipole hands this same array to its listeners.
const NO_DIPOLE: Vec3 = Object.freeze([0, 0, 0] as const);
const IDLE = { rateDegPerS: null, field: null, dipole: NO_DIPOLE };

/** Runs the control cycle: coils off, settle, measure, decide, drive. However it ends, the coils end off. */
export class DetumbleService extends SafeEmitter<DetumbleEvents> {
  readonly #board: Board;
  readonly #coils: CoilSet;
  readonly #observer: Observer;
  readonly #createController: () => Controller;
  #status: DetumbleStatus = { activity: 'stopped', reason: 'Not started.', warnings: [], ...IDLE };
  #run: { isStopping: boolean } | undefined;
  #controllerWarning: string | undefined;
  #finished = Promise.resolve();
  /** Cuts the present wait short. */
  #alarm = new AbortController();

  /** @internal */
  constructor(board: Board, createController: () => Controller, { needsImu }: { needsImu: boolean }) {
    super(board.logger);
    this.#board = board;
    this.#coils = new CoilSet(board.devices('magnetorquer'));
    this.#observer = new Observer(board, this.#coils, needsImu);
    this.#createController = createController;
  }

  /** What it is doing now, and why. */
  getStatus(): DetumbleStatus {
    return { ...this.#status, warnings: this.#warnings() };
  }

  /** Starts in the background. Does nothing if it is running, or if the board is closed. */
  start(): void {
    if (this.#run || this.#board.isClosed) return;
    const run = (this.#run = { isStopping: false });
    this.#report({ activity: 'measuring', reason: 'Starting.', ...IDLE });
    this.#finished = this.#finished.then(() => this.#fly(run));
  }

  /** Resolves once the coils have been switched off. One that did not confirm is named in the warnings. */
  stop(): Promise<void> {
    if (this.#run) this.#run.isStopping = true;
    this.#run = undefined;
    this.#alarm.abort();
    return this.#finished;
  }

  async #fly(run: { isStopping: boolean }): Promise<void> {
    const onClose = (): void => void this.stop();
    const onStateChange = (): void => {
      if (this.#observer.obstacle() !== undefined) this.#alarm.abort();
    };
    this.#board.on('close', onClose).on('stateChange', onStateChange);
    let ending: Pick<DetumbleStatus, 'activity' | 'reason'> = { activity: 'stopped', reason: 'Stopped.' };
    try {
      const controller = this.#createController();
      await this.#coils.off();
      while (!run.isStopping && !this.#board.isClosed) await this.#cycle(controller, run);
    } catch (error) {
      ending = { activity: 'halted', reason: `The control law threw: ${messageOf(error)}` };
    }
    this.#board.off('close', onClose).off('stateChange', onStateChange);
    await this.#coils.off();
    this.#controllerWarning = undefined;
    this.#report({ ...ending, ...IDLE });
  }

  /** Begins and ends with the coils at level zero. */
  async #cycle(controller: Controller, run: { isStopping: boolean }): Promise<void> {
    const { clock } = this.#board;
    if (this.#alarm.signal.aborted) this.#alarm = new AbortController();
    const { signal } = this.#alarm;
    await clock.sleep(SETTLE_MS + this.#observer.maxSampleAgeMs, signal);
    if (signal.aborted) return;
    this.announce('coilsOff');
    const observation = await this.#observer.observe();
    if (run.isStopping) return;

    if (typeof observation === 'string') {
      controller.interrupt();
      await this.#rest({ activity: 'standby', reason: observation, ...IDLE }, STANDBY_CYCLE_MS, signal);
      return;
    }
    const { activity, reason, rateDegPerS, dipole, driveMs, idleMs, warning }: Decision =
      controller.decide(observation);
    this.#controllerWarning = warning;
    const field = observation.field.value;
    if (driveMs <= 0) {
      await this.#rest({ activity, reason, rateDegPerS, field, dipole: NO_DIPOLE }, idleMs, signal);
      return;
    }
    await this.#coils.drive(dipole);
    this.#report({ activity, reason, rateDegPerS, field, dipole: this.#coils.dipole() });
    await clock.sleep(driveMs, signal);
    await this.#coils.pause();
    if (idleMs > 0) await clock.sleep(idleMs, signal);
    if (this.#alarm.signal.aborted) controller.interrupt();
  }

  async #rest(status: Omit<DetumbleStatus, 'warnings'>, ms: number, signal: AbortSignal): Promise<void> {
    if (this.#status.activity === 'detumbling') await this.#coils.off();
    this.#report(status);
    await this.#board.clock.sleep(ms, signal);
  }

  #warnings(): string[] {
    const warnings = this.#observer.warnings();
    return this.#controllerWarning === undefined ? warnings : [...warnings, this.#controllerWarning];
  }

  #report({ activity, reason, rateDegPerS, field, dipole }: Omit<DetumbleStatus, 'warnings'>): void {
    const previous = this.#status;
    const warnings = this.#warnings();
    const status = (this.#status = { activity, reason, warnings, rateDegPerS, field, dipole });
    const newWarnings = warnings.filter((warning) => !previous.warnings.includes(warning));
    for (const warning of newWarnings) this.logger.warn({ service: 'detumble' }, warning);
    const isNewActivity = activity !== previous.activity || reason !== previous.reason;
    if (isNewActivity) {
      const level = activity === 'halted' ? 'error' : activity === 'standby' ? 'warn' : 'info';
      this.logger[level]({ service: 'detumble', activity }, `${activity}: ${reason}`);
    }
    if (isNewActivity || newWarnings.length > 0 || warnings.length !== previous.warnings.length) {
      this.announce('status', status);
    }
    this.announce('cycle', status);
  }
}

/** Makes the detumble service for a board, set up by its file's `detumble` section and then by `options`. */
export function createDetumbleService(board: Board, options: DetumbleOptions = {}): DetumbleService {
  const { detumble, spacecraft } = board.config;
  const law = typeof options.law === 'function' ? z.custom<DetumbleLaw>() : detumbleShape.law;
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  const { onImuFailure, ...settings } = parseOptions(
    'createDetumbleService',
    fields({ ...detumbleShape, law }),
    {
      ...detumble,
      ...Object.fromEntries(given),
    },
  );
  return new DetumbleService(board, () => createController({ ...settings, ...spacecraft }), {
    needsImu: onImuFailure === 'standby',
  });
}
