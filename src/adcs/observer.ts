import { DeviceState, type DeviceProto } from '../../protos/device';
import type { IMUProto } from '../../protos/imu';
import type { Reading, Vec3 } from '../../protos/reading';
import type { Board } from '../board/board';
import type { CoilSet } from './coil-set';
import type { Observation } from './controller';
import { FieldVoter } from './field-voter';

const isWorking = (device: DeviceProto): boolean => device.getState() === DeviceState.Initialized;

/** Gathers what a control cycle needs from a board's sensors, or says why it cannot. */
export class Observer {
  /** How long the coils must have been off before `observe`, beyond their settling time. */
  readonly maxSampleAgeMs: number;
  readonly #board: Board;
  readonly #coils: CoilSet;
  readonly #needsImu: boolean;
  readonly #imus: readonly IMUProto[];
  readonly #magnetometers: readonly DeviceProto[];
  readonly #voter: FieldVoter;
  #outvoted: readonly string[] = [];
  #stuckCoilCount = 0;

  constructor(board: Board, coils: CoilSet, needsImu: boolean) {
    const magnetometers = board.devices('magnetometer');
    this.#board = board;
    this.#coils = coils;
    this.#needsImu = needsImu;
    this.#imus = board.devices('imu');
    this.#magnetometers = magnetometers;
    this.#voter = new FieldVoter(magnetometers);
    this.maxSampleAgeMs = this.#voter.maxSampleAgeMs;
  }

  /** Why the coils must not be driven now, judged from power health and device states alone. */
  obstacle(): string | undefined {
    return (
      this.#board.coilObstacle() ??
      lack('magnetometer', this.#magnetometers) ??
      (this.#needsImu ? lack('IMU', this.#imus) : undefined) ??
      lack('coil', this.#coils.coils)
    );
  }

  /** Measures. The coils must be off. Gives a reason in place of anything that is not fit to steer by. */
  async observe(): Promise<Observation | string> {
    const voted = await this.#voter.read();
    const rate = await this.#readRate();
    this.#outvoted = voted?.outvoted ?? [];
    const obstacle = this.obstacle();
    if (obstacle !== undefined) return obstacle;
    if (!voted) return 'The magnetometer gave no usable reading, so the coils stay off.';
    if (!rate && this.#needsImu) return 'The IMU gave no usable reading, so the coils stay off.';

    // A coil that is stuck on adds its own field, which comes and goes as a step.
    const stuckCoilCount = this.#coils.coils.filter((coil) => coil.mayBeEnergised).length;
    const fieldIsContinuous = voted.isContinuous && stuckCoilCount === this.#stuckCoilCount;
    this.#stuckCoilCount = stuckCoilCount;
    const maxDipole = this.#coils.maxDipole();
    return { nowMs: this.#board.clock.now(), field: voted.field, fieldIsContinuous, rate, maxDipole };
  }

  /** Trouble that does not stop the work. */
  warnings(): string[] {
    const warnings: string[] = [];
    for (const coil of this.#coils.coils) {
      if (isWorking(coil)) continue;
      if (coil.mayBeEnergised) warnings.push(`${coil.name} could not be told to stop, and may still be on.`);
      else if (!this.#board.isClosed) warnings.push(`${coil.name} is out of use.`);
    }
    if (this.#board.isClosed) return warnings;
    if (!this.#needsImu && !this.#imus.some(isWorking)) {
      warnings.push('No working IMU: flying on the magnetometer alone.');
    }
    for (const name of this.#outvoted) {
      warnings.push(
        `${name} disagrees with another magnetometer and is not used. Check their axes and calibration.`,
      );
    }
    return warnings;
  }

  async #readRate(): Promise<Reading<Vec3> | null> {
    for (const imu of this.#imus) {
      const rate = await imu.getAngularVelocity();
      if (rate && !rate.saturated) return rate;
    }
    return null;
  }
}

function lack(what: string, devices: readonly DeviceProto[]): string | undefined {
  if (devices.some(isWorking)) return undefined;
  const states = devices.map((device) => `${device.name} is ${DeviceState[device.getState()]}`);
  return `No working ${what} (${states.join(', ') || 'the board has none'}), so the coils stay off.`;
}
