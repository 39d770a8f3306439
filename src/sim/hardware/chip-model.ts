import type { Clock } from '../../../protos/clock';
import type { Vec3 } from '../../../protos/reading';
import type { DeviceConfig } from '../../board/config';
import type { Random } from '../../math/random';
import type { Countdown } from './countdown';
import type { Environment } from './environment';
import type { ActiveFaults } from './faults';

/** How far the simulated sensors are from ideal. */
export interface SensorErrors {
  /** The standard deviation of each axis's bias, or the bias itself in the chip's axes. Default 1. */
  gyroBiasDegPerS?: number | Vec3;
  /** Hard iron that the board file does not calibrate out: a size in a random direction, or a vector. Default 0.5. */
  hardIronUt?: number | Vec3;
  /** Multiplies every chip's datasheet noise. At 0 a sensor at rest looks frozen, as it would in flight. Default 1. */
  noiseFactor?: number;
}

/** What a chip model is given. */
export interface ChipContext {
  /** Its name in the board file. */
  name: string;
  clock: Pick<Clock, 'now'>;
  /** This chip's own stream. */
  random: Random;
  environment: Environment;
  faults: ActiveFaults;
  errors: Required<SensorErrors>;
  /** Its entry in the board file, for how it is mounted and wired. Its settings come only through its registers. */
  entry: DeviceConfig;
}

/**
 * A chip as the bus sees it. `src/sim/chips/<chip>.ts` exports one as `Model`, and states its own register
 * constants, so that a typo in a manager cannot agree with itself.
 */
export interface ChipModel {
  /** Takes its power-on state. Called before any transfer, and whenever power is lost, which stops its outputs. */
  reset(): void;
  /** The write part of a transfer; never empty. */
  write(bytes: Uint8Array): void;
  /** The read part of a transfer; never empty. */
  read(length: number): Uint8Array;
  /** The STOP that ends a transfer. */
  stop?(): void;
  /** A fault has begun or ended. */
  onFaultChange?(): void;
  /** For a mux: one bit for each connected channel. */
  readonly connectedChannels?: number;
  /** For an actuator: whether its output is on. */
  readonly isEnergised?: boolean;
  /** For a watchdog. */
  readonly countdown?: Countdown;
}

/** A chip with byte-wide registers behind a pointer. */
export abstract class RegisterModel implements ChipModel {
  protected readonly registers = new Uint8Array(256);
  protected pointer = 0;

  constructor(protected readonly context: ChipContext) {}

  abstract reset(): void;

  write(bytes: Uint8Array): void {
    this.catchUp();
    this.point(bytes[0] ?? 0);
    for (let i = 1; i < bytes.length; i++) {
      this.writeRegister(this.pointer, bytes[i] ?? 0);
      this.pointer = this.next(this.pointer);
    }
  }

  read(length: number): Uint8Array {
    this.catchUp();
    const bytes = new Uint8Array(length);
    for (let i = 0; i < length; i++) {
      bytes[i] = this.readRegister(this.pointer);
      this.pointer = this.next(this.pointer);
    }
    return bytes;
  }

  /** Does whatever the chip would have done since the last transfer. */
  protected abstract catchUp(): void;

  protected abstract writeRegister(address: number, value: number): void;

  protected readRegister(address: number): number {
    return this.get(address);
  }

  protected point(byte: number): void {
    this.pointer = byte;
  }

  /** Where the pointer goes after `address`. */
  protected next(address: number): number {
    return (address + 1) & 0xff;
  }

  protected get(address: number): number {
    return this.registers[address] ?? 0;
  }

  protected loadDefaults(defaults: Readonly<Record<number, number>>): void {
    this.registers.fill(0);
    for (const [address, value] of Object.entries(defaults)) this.registers[Number(address)] = value;
  }

  /** Rounds and clips to 16 bits, low byte first. */
  protected putInt16(address: number, counts: number): void {
    const clipped = Math.max(-32768, Math.min(32767, Math.round(counts)));
    this.registers[address] = clipped;
    this.registers[address + 1] = clipped >> 8;
  }

  protected putVector(address: number, counts: Vec3): void {
    this.putInt16(address, counts[0]);
    this.putInt16(address + 2, counts[1]);
    this.putInt16(address + 4, counts[2]);
  }
}
