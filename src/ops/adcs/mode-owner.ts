import type { Vec3 } from '../../../protos/reading';
import {
  createDetumbleService,
  type DetumbleService,
  type DetumbleStatus,
} from '../../adcs/detumble-service';
import { createSpinService } from '../../adcs/spin/spin-service';
import type { Board } from '../../board/board';
import { NackError } from '../parameters';
import { Listeners } from '../parameters/events';
import { TaskQueue } from '../storage/task-queue';
import { CoilRows } from './coil-rows';

/** The values of `adcsModeState`: the mode in the upper two bytes, and the state in the lower two. */
export const ADCS_MODES = Object.freeze({
  Standby: 0x0000_0000,
  Detumble: 0x0001_0000,
  SpinStabilised: 0x0002_0000,
  Test: 0x5550_aaa8,
});

/** The name of an ADCS mode. */
export type AdcsMode = keyof typeof ADCS_MODES;

/** An experiment's sole use of the coils, in Test mode. Once it has ended, it drives nothing. */
export interface CoilLease {
  /** Aborts, with the cause as its reason, when the lease ends. */
  readonly ended: AbortSignal;
  /** Drives the six rows, in percent. */
  drive(percents: readonly number[]): Promise<void>;
  /** Runs `measure` with the coils at zero and settled, and then restores them. */
  whileOff(measure: () => Promise<unknown>): Promise<void>;
  /** Returns the ADCS to Standby, unless the lease has ended already. */
  release(why: string): Promise<void>;
}

/** As long as the detumble service lets a coil's field die away. */
const SETTLE_MS = 10;

/** Gives the coils to one mode at a time. Every change takes its turn, and passes through all coils off. */
export class ModeOwner {
  /** Told of each change of mode. */
  readonly changes = new Listeners<{ from: AdcsMode; to: AdcsMode; why: string }>();
  readonly coils: CoilRows;
  /** The modes that a service flies. */
  readonly services: Readonly<{ Detumble: DetumbleService; SpinStabilised: DetumbleService }>;
  readonly #board: Board;
  readonly #queue = new TaskQueue();
  #mode: AdcsMode = 'Standby';
  #lease: { holder: string; end: AbortController } | undefined;
  #isClosed = false;

  /** `spinTarget` gives the rate that Spin Stabilised is to hold, in rad/s. */
  constructor(board: Board, spinTarget: () => Vec3) {
    this.#board = board;
    this.coils = new CoilRows(board.devices('magnetorquer'));
    this.services = {
      Detumble: createDetumbleService(board),
      SpinStabilised: createSpinService(board, spinTarget),
    };
  }

  get mode(): AdcsMode {
    return this.#mode;
  }

  /** Whether an experiment has the coils. */
  get isLent(): boolean {
    return this.#lease !== undefined;
  }

  /** Whether a controller is switching the coils, so that only it knows when the field can be read. */
  get isControlled(): boolean {
    return this.isLent || this.#service !== undefined;
  }

  /** What the service of the present mode is doing, and why. */
  status(): DetumbleStatus {
    if (this.#service) return this.#service.getStatus();
    const reason = this.#lease
      ? `${this.#lease.holder} has the coils.`
      : `The ADCS is in ${this.#mode} mode.`;
    return { ...this.services.Detumble.getStatus(), activity: 'stopped', reason };
  }

  /** Refuses a mode that this board cannot fly, now or ever. A service waits for failed devices by itself. */
  check(mode: AdcsMode): void {
    if (mode === 'Standby') return;
    const refuse = (why: string): never => {
      throw new NackError('not-allowed', `${mode} mode is not possible: ${why}`);
    };
    if (this.#isClosed) refuse('the craft is shutting down');
    const needsImu =
      mode === 'SpinStabilised' ||
      (mode === 'Detumble' && this.#board.config.detumble?.onImuFailure !== 'bdot');
    if (this.coils.set.coils.length === 0) refuse('the board has no coil');
    if (mode !== 'Test' && this.#board.devices('magnetometer').length === 0)
      refuse('the board has no magnetometer');
    if (needsImu && this.#board.devices('imu').length === 0) refuse('the board has no IMU');
    const obstacle = this.#board.coilObstacle();
    if (mode === 'Test' && obstacle !== undefined) refuse(obstacle);
  }

  /** Changes mode, if `from` is left out or holds the mode at its turn. The present mode restarts only if halted. */
  enter(mode: AdcsMode, why: string, from?: readonly AdcsMode[]): Promise<void> {
    return this.#queue.run(async () => {
      if (from && !from.includes(this.#mode)) return;
      if (mode === this.#mode && this.status().activity !== 'halted') return;
      this.check(mode);
      await this.#switch(mode, why);
    });
  }

  /** Sets rows of Test mode. In any other mode they wait for it. */
  setRows(percents: readonly number[], firstRow: number): Promise<void> {
    return this.#queue.run(async () => {
      if (this.#lease) throw new NackError('not-allowed', `${this.#lease.holder} has the coils`);
      this.coils.check(percents, firstRow);
      const before = this.coils.percents;
      this.coils.hold(before.toSpliced(firstRow, percents.length, ...percents));
      const [unconfirmed] = await this.#driveRows();
      if (unconfirmed === undefined) return;
      this.coils.hold(before);
      await this.#driveRows();
      throw new NackError('failed', unconfirmed);
    });
  }

  /** Keeps Test mode true to the hardware: ends it on critical power, and forgets the rows of stopped coils. */
  review(): Promise<void> {
    return this.#queue.run(async () => {
      if (this.#mode !== 'Test') return;
      if (this.#board.coilObstacle() !== undefined) await this.#switch('Standby', 'power is critical');
      else this.coils.dropStopped();
    });
  }

  /** Enters Test mode with all rows at zero, for `holder` alone. */
  lend(holder: string): Promise<CoilLease> {
    return this.#queue.run(async () => {
      this.check('Test');
      await this.coils.off();
      await this.#switch('Test', `${holder} has started`);
      const end = new AbortController();
      this.#lease = { holder, end };
      const inTurn = (work: () => Promise<unknown>): Promise<void> =>
        this.#queue.run(async () => {
          if (!end.signal.aborted) await work();
        });
      return {
        ended: end.signal,
        drive: (percents) =>
          inTurn(() => {
            this.coils.hold(percents);
            return this.#driveRows();
          }),
        whileOff: (measure) => inTurn(() => this.#whileOff(measure)),
        release: (why) => inTurn(() => this.#switch('Standby', why)),
      };
    });
  }

  /** Ends in Standby, and refuses every other mode from then on. */
  close(): Promise<void> {
    this.#isClosed = true;
    return this.enter('Standby', 'the craft is shutting down');
  }

  get #service(): DetumbleService | undefined {
    return this.#mode === 'Detumble' || this.#mode === 'SpinStabilised'
      ? this.services[this.#mode]
      : undefined;
  }

  async #switch(to: AdcsMode, why: string): Promise<void> {
    const [from, lease] = [this.#mode, this.#lease];
    await this.#service?.stop();
    if (from === 'Test') await this.coils.off();
    this.#mode = to;
    this.#lease = undefined;
    this.#service?.start();
    await this.#driveRows();
    this.changes.emit({ from, to, why });
    lease?.end.abort(`the ADCS went to ${to}: ${why}`);
  }

  /** Gives a complaint for each coil that did not confirm. */
  async #driveRows(): Promise<string[]> {
    if (this.#mode !== 'Test' || this.#board.coilObstacle() !== undefined) return [];
    const unconfirmed = await this.coils.drive();
    return unconfirmed.map(({ name, lastError }) => `${name} did not confirm: ${lastError?.message ?? ''}`);
  }

  async #whileOff(measure: () => Promise<unknown>): Promise<void> {
    await this.coils.set.pause();
    const ages = this.#board.devices('magnetometer').map(({ maxSampleAgeMs }) => maxSampleAgeMs);
    await this.#board.clock.sleep(SETTLE_MS + Math.max(0, ...ages));
    await measure();
    await this.#driveRows();
  }
}
