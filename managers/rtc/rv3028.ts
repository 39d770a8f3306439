import { HardwareError } from '../../protos/errors';
import type { Reading } from '../../protos/reading';
import type { RTCProto } from '../../protos/rtc';
import { uint8 } from '../core/bytes';
import { type Chip, type I2CDeviceOptions, parseI2COptions } from '../core/chip';
import { OutlierGate, reading, rejectStuckBytes } from '../core/data-checks';
import { DeviceManager } from '../core/device-manager';
import type { Bits, Registers } from '../core/registers';
import { oneOf } from '../core/schema';
import { decodeCalendar, encodeCalendar, requestedTime } from './calendar';

/** Options for the RV3028. */
export interface RV3028Options extends I2CDeviceOptions {
  /** When it changes to its backup cell: `level` (the default) as the supply fails, `direct` when the cell is higher. */
  backup?: 'level' | 'direct' | 'off';
}

const [SECONDS, STATUS, CONTROL_1, CONTROL_2, BACKUP] = [0x00, 0x0e, 0x0f, 0x10, 0x37];
const [EEPROM_ADDRESS, EEPROM_DATA, EEPROM_COMMAND] = [0x25, 0x26, 0x27];
const [SAVE_ALL, READ_BYTE] = [0x11, 0x22];
const EEPROM_IDLE = { register: STATUS, value: 0, mask: 0x80 };
const [POWER_LOST, NO_REFRESH, TWELVE_HOURS, FAST_EDGE] = [0x01, 0x08, 0x02, 0x10];
const SWITCHOVER = { off: 0x00, direct: 0x04, level: 0x0c };
/** The rest of the register is the factory's trim and the trickle charger, which could harm a coin cell. */
const BACKUP_MASK = 0x1c;
/** A running calendar changes every second. */
const STOPPED_AFTER_MS = 2500;

/** Micro Crystal's RV-3028 real-time clock. Starting it never changes the time. */
export class RV3028Manager extends DeviceManager implements RTCProto {
  /** @internal */
  static readonly chip = {
    name: 'rv3028',
    kind: 'rtc',
    addresses: [0x52],
    signature: {
      // The bits that a calendar in BCD never sets.
      marks: [
        { register: SECONDS, length: 4, mask: 0x8080c0f8, value: 0 },
        { register: SECONDS + 4, length: 2, mask: 0xc0e0, value: 0 },
      ],
      doubt: 'its identity varies from part to part, but it holds a calendar',
    },
    settings: { backup: oneOf(['level', 'direct', 'off']).default('level') },
  } as const satisfies Chip;

  readonly #registers: Registers;
  readonly #backup: Required<Bits>;
  /** Watches the calendar's lead over the `Clock`, which is steady to within a second. */
  readonly #leadGate = new OutlierGate<number>(1500);
  #lastTick: { calendar: string; seenAtMs: number } | undefined;

  /** Touches no hardware. A bad option throws a TypeError. */
  constructor(options: RV3028Options) {
    const parsed = parseI2COptions(RV3028Manager.chip, options);
    super(parsed);
    this.#registers = this.connect(parsed);
    this.#backup = { register: BACKUP, value: FAST_EDGE | SWITCHOVER[parsed.backup], mask: BACKUP_MASK };
  }

  /** {@inheritDoc RTCProto.getTime} */
  getTime(): Promise<Reading<Date> | null> {
    const leadOf = (bytes: Uint8Array): Reading<number> => {
      const nowMs = this.clock.now();
      return reading(decodeCalendar(bytes).getTime() - nowMs, nowMs);
    };
    return this.perform(async () => {
      const bytes = await this.probe();
      if (uint8(bytes, STATUS) & POWER_LOST) return null;
      const lead = await this.#leadGate.confirm(leadOf(bytes), async () => leadOf(await this.probe()));
      return reading(new Date(Math.round(lead.value + lead.timestamp)), lead.timestamp);
    });
  }

  /** {@inheritDoc RTCProto.getPowerLost} */
  getPowerLost(): Promise<Reading<boolean> | null> {
    return this.perform(async () =>
      reading((uint8(await this.probe(), STATUS) & POWER_LOST) !== 0, this.clock.now()),
    );
  }

  /** Sets the time from a `Date`, or from PySquared's fields. One outside 2000 to 2099 throws a TypeError. */
  setTime(first: Date | number, ...rest: number[]): Promise<boolean> {
    const time = requestedTime(first, rest);
    return this.perform(() => this.#set(time)).then(Boolean);
  }

  /** @internal */
  protected async configure(): Promise<void> {
    // Its identity register varies from part to part.
    rejectStuckBytes(await this.#registers.read(SECONDS, STATUS + 1));
    await this.#change({ register: CONTROL_2, value: 0, mask: TWELVE_HOURS });
    // The chip reloads its backup setting from EEPROM every midnight, so that is where it must be right.
    await this.#change({ register: CONTROL_1, value: NO_REFRESH, mask: NO_REFRESH });
    await this.#change(this.#backup);
    await this.#registers.write(EEPROM_ADDRESS, BACKUP);
    await this.#command(READ_BYTE);
    if (((await this.#byte(EEPROM_DATA)) & BACKUP_MASK) !== this.#backup.value) await this.#command(SAVE_ALL);
    await this.#change({ register: CONTROL_1, value: 0, mask: NO_REFRESH });
  }

  /** @internal */
  protected async verify(): Promise<void> {
    await this.#registers.expect([this.#backup]);
    await this.#registers.expect([{ register: CONTROL_2, value: 0, mask: TWELVE_HOURS }]);
  }

  /**
   * Reads the calendar and the status in one transfer, so that neither can change in between.
   * @internal
   */
  protected override async probe(): Promise<Uint8Array> {
    const askedAtMs = this.clock.now();
    const bytes = await this.#registers.read(SECONDS, STATUS + 1);
    rejectStuckBytes(bytes);
    const calendar = bytes.subarray(0, 7).join();
    if (calendar !== this.#lastTick?.calendar) this.#lastTick = { calendar, seenAtMs: this.clock.now() };
    else if (askedAtMs - this.#lastTick.seenAtMs > STOPPED_AFTER_MS) {
      throw new HardwareError('bad-data', 'its time has stopped. Cycle its power, backup included.');
    }
    return bytes;
  }

  async #set(time: Date): Promise<true> {
    const startMs = this.clock.now();
    await this.#registers.write(SECONDS, ...encodeCalendar(time));
    this.#lastTick = undefined;
    const aheadMs = decodeCalendar(await this.probe()).getTime() - time.getTime();
    if (aheadMs < 0 || aheadMs > this.clock.now() - startMs + 1000) {
      throw new HardwareError('bad-data', 'it did not take the time. Check for a noisy bus.');
    }
    const timeIsValid = { register: STATUS, value: 0, mask: POWER_LOST };
    await this.#change(timeIsValid);
    await this.#registers.expect([timeIsValid]);
    return true;
  }

  /** Keeps the other bits. The backup register is read twice over, since a flipped bit would be saved for good. */
  async #change({ register, value, mask }: Required<Bits>): Promise<void> {
    const before = await this.#byte(register);
    if ((before & mask) === value) return;
    const after = { register, value: (before & ~mask) | value };
    const isSaved = register === BACKUP;
    if (isSaved) await this.#registers.expect([{ register, value: before }]);
    await this.#registers.apply([after]);
    if (isSaved) await this.#registers.expect([after]);
  }

  async #command(command: number): Promise<void> {
    await this.#registers.waitFor(EEPROM_IDLE, 10, 200, 'its EEPROM');
    await this.#registers.write(EEPROM_COMMAND, 0x00);
    await this.#registers.write(EEPROM_COMMAND, command);
    await this.clock.sleep(2);
    await this.#registers.waitFor(EEPROM_IDLE, 10, 200, 'its EEPROM');
  }

  async #byte(register: number): Promise<number> {
    return uint8(await this.#registers.read(register, 1), 0);
  }
}
