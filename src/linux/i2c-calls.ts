import { HardwareError } from '../../protos/errors';
import { errnoName } from './errno';

/** What an adapter can do. One without `i2c` speaks SMBus only. */
export interface Abilities {
  i2c: boolean;
  smbusQuick: boolean;
  smbusReadI2cBlock: boolean;
  smbusWriteI2cBlock: boolean;
}

/** The part of i2c-bus's promise interface that we use. The package ships no types. */
export interface AddonBus {
  bus(): { closeSync(): void };
  i2cFuncs(): Promise<Abilities>;
  writeQuick(address: number, bit: 0): Promise<void>;
  receiveByte(address: number): Promise<number>;
  sendByte(address: number, byte: number): Promise<void>;
  readByte(address: number, register: number): Promise<number>;
  writeByte(address: number, register: number, byte: number): Promise<void>;
  readWord(address: number, register: number): Promise<number>;
  writeWord(address: number, register: number, word: number): Promise<void>;
  readI2cBlock(
    address: number,
    register: number,
    length: number,
    into: Buffer,
  ): Promise<{ bytesRead: number }>;
  writeI2cBlock(address: number, register: number, length: number, from: Buffer): Promise<unknown>;
  i2cRead(address: number, length: number, into: Buffer): Promise<{ bytesRead: number }>;
  i2cWrite(address: number, length: number, from: Buffer): Promise<{ bytesWritten: number }>;
}

const MAX_BLOCK_BYTES = 32;

function requireLength(actual: number, expected: number): void {
  if (actual !== expected) throw new Error(`only ${actual} of ${expected} bytes got through`);
}

const smbusOnly = (what: string): HardwareError =>
  new HardwareError('transfer', `This adapter speaks only SMBus, so it cannot ${what}. Use a full I2C bus.`);

/** Makes each shape of transfer out of the one i2c-bus call that puts the same bytes on the wire. */
export class AddonCalls {
  // Calls never overlap, so they can share one buffer.
  private readonly block = Buffer.alloc(MAX_BLOCK_BYTES);

  /** `bus` serves this one address. */
  constructor(
    private readonly bus: AddonBus,
    private readonly address: number,
    private readonly can: Abilities,
  ) {}

  /** As `I2CBus.transfer`, but rejects with the addon's own errors. */
  transfer(write: Buffer, readLength: number): Promise<Uint8Array> {
    if (write.length === 0) return readLength === 0 ? this.probe() : this.read(readLength);
    return readLength === 0 ? this.write(write) : this.readRegisters(write, readLength);
  }

  /** Closes the descriptor. The asynchronous close would leave its stale number in use. */
  close(): void {
    this.bus.bus().closeSync();
  }

  private async probe(): Promise<Uint8Array> {
    const { address } = this;
    // As in i2cdetect: an empty write can corrupt or lock the EEPROMs found at these addresses.
    const mayBeEeprom = (address >= 0x30 && address <= 0x37) || (address >= 0x50 && address <= 0x5f);
    if (this.can.smbusQuick && !mayBeEeprom) {
      try {
        await this.bus.writeQuick(address, 0);
        return new Uint8Array(0);
      } catch (error) {
        // Some controllers claim empty writes and then refuse them.
        if (errnoName(error) !== 'ENOTSUP') throw error;
      }
    }
    await this.bus.receiveByte(address);
    return new Uint8Array(0);
  }

  private async read(length: number): Promise<Uint8Array> {
    if (length === 1) return Uint8Array.of(await this.bus.receiveByte(this.address));
    if (!this.can.i2c) throw smbusOnly(`read ${length} bytes without naming a register`);
    const bytes = Buffer.alloc(length);
    requireLength((await this.bus.i2cRead(this.address, length, bytes)).bytesRead, length);
    return new Uint8Array(bytes);
  }

  private async write(bytes: Buffer): Promise<Uint8Array> {
    const { bus, address, can } = this;
    const { length } = bytes;
    const first = bytes.readUInt8(0);
    if (can.i2c) requireLength((await bus.i2cWrite(address, length, bytes)).bytesWritten, length);
    else if (length === 1) await bus.sendByte(address, first);
    else if (length === 2) await bus.writeByte(address, first, bytes.readUInt8(1));
    // SMBus sends a word's low byte first.
    else if (length === 3) await bus.writeWord(address, first, bytes.readUInt16LE(1));
    else if (can.smbusWriteI2cBlock && length - 1 <= MAX_BLOCK_BYTES)
      await bus.writeI2cBlock(address, first, length - 1, bytes.subarray(1));
    else throw smbusOnly(`write ${length} bytes at once`);
    return new Uint8Array(0);
  }

  private async readRegisters(write: Buffer, length: number): Promise<Uint8Array> {
    const { bus, address, block } = this;
    // A stop in between is no substitute: some chips then forget the register, and another process can cut in.
    if (write.length > 1 || length > MAX_BLOCK_BYTES) {
      throw new HardwareError(
        'transfer',
        `Cannot write ${write.length} and read ${length} bytes with a repeated start: i2c-bus can write 1 and read up to ` +
          `${MAX_BLOCK_BYTES}. Read in smaller parts or, if the chip allows a stop in between, write and read in two transfers.`,
      );
    }
    const register = write.readUInt8(0);
    if (this.can.smbusReadI2cBlock)
      requireLength((await bus.readI2cBlock(address, register, length, block)).bytesRead, length);
    else if (length === 1) block.writeUInt8(await bus.readByte(address, register));
    else if (length === 2) block.writeUInt16LE(await bus.readWord(address, register));
    else throw smbusOnly(`read ${length} registers at once`);
    // Every reading comes this way, and for so few bytes a loop is quicker than making a view to copy.
    const bytes = new Uint8Array(length);
    for (let i = 0; i < length; i++) bytes[i] = block[i] ?? 0;
    return bytes;
  }
}
