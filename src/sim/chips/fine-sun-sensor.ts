import type { Vec3 } from '../../../protos/reading';
import { cross, dot, RAD_PER_DEG } from '../../math/vector';
import { RegisterModel } from '../hardware/chip-model';
import { ConversionTimer, directionOf } from '../hardware/sensing';

const [IDENTITY, REQUEST, ANSWERED, ERROR_CODE, ALPHA, BETA, CHECKSUM] = [0, 1, 2, 3, 4, 6, 8];
const [IN_VIEW, DARK, OUT_OF_VIEW, TOO_BRIGHT] = [0, 10, 11, 12];
const HALF_VIEW_DEG = 60;
const NOISE_DEG = 0.1;
const CONVERSION_MS = 4;

/**
 * A two-axis sun sensor of our own design: no real part has these registers. Writing a number to REQUEST starts a
 * measurement, whose result carries that number and a checksum. Frozen, it takes no more requests.
 */
export class Model extends RegisterModel {
  readonly #boresight = directionOf(this.context.entry.face);
  readonly #alphaAxis: Vec3 = [this.#boresight[2], this.#boresight[0], this.#boresight[1]];
  readonly #betaAxis = cross(this.#boresight, this.#alphaAxis);
  readonly #timer = new ConversionTimer();

  reset(): void {
    this.loadDefaults({ [IDENTITY]: 0xf5 });
    this.#timer.stop();
    this.#publish(DARK);
  }

  protected writeRegister(address: number, value: number): void {
    if (address !== REQUEST || this.context.faults.has('freeze')) return;
    this.registers[REQUEST] = value;
    this.#timer.start(this.context.clock.now() + CONVERSION_MS);
  }

  protected catchUp(): void {
    const { clock, environment, faults, random, errors } = this.context;
    if (this.#timer.latest(clock.now()) === undefined) return;
    if (faults.has('saturate')) {
      this.#publish(TOO_BRIGHT);
      return;
    }
    const sun = environment.world.sun();
    const ahead = sun ? dot(sun, this.#boresight) : 0;
    if (!sun || ahead <= 0) {
      this.#publish(DARK);
      return;
    }
    const angleDeg = (axis: Vec3): number =>
      Math.atan2(dot(sun, axis), ahead) / RAD_PER_DEG + NOISE_DEG * errors.noiseFactor * random.normal();
    const [alphaDeg, betaDeg] = [angleDeg(this.#alphaAxis), angleDeg(this.#betaAxis)];
    if (Math.max(Math.abs(alphaDeg), Math.abs(betaDeg)) > HALF_VIEW_DEG) this.#publish(OUT_OF_VIEW);
    else this.#publish(IN_VIEW, alphaDeg, betaDeg);
  }

  #publish(errorCode: number, alphaDeg = 0, betaDeg = 0): void {
    this.registers[ANSWERED] = this.get(REQUEST);
    this.registers[ERROR_CODE] = errorCode;
    this.putInt16(ALPHA, alphaDeg * 100);
    this.putInt16(BETA, betaDeg * 100);
    this.registers[CHECKSUM] =
      0xa5 - this.registers.subarray(ANSWERED, CHECKSUM).reduce((sum, byte) => sum + byte);
  }
}
