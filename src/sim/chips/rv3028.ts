import { RegisterModel } from '../hardware/chip-model';

const [WEEKDAY, YEAR, STATUS, CONTROL_1, IDENTITY] = [0x03, 0x06, 0x0e, 0x0f, 0x28];
const [EEPROM_ADDRESS, EEPROM_DATA, EEPROM_COMMAND, FIRST_MIRRORED, BACKUP] = [0x25, 0x26, 0x27, 0x35, 0x37];
const [BUSY, WENT_TO_BACKUP, POWER_LOST, NO_REFRESH] = [0x80, 0x20, 0x01, 0x08];
const DAY_MS = 86_400_000;
const FIRST_TIME_MS = Date.UTC(2026, 0, 1);

const toBcd = (value: number): number => Math.floor(value / 10) * 16 + (value % 10);

/**
 * The RV-3028 with a backup cell. It starts with the time set, and with its EEPROM as shipped, so switchover is off.
 * Alarms, the timer and 12-hour mode are not modelled.
 */
export class Model extends RegisterModel {
  /** The EEPROM behind 0x35 to 0x37. The top bit of the last is factory trim. */
  readonly #eeprom = Uint8Array.of(0xc0, 0x00, 0x90);
  #unixMs = FIRST_TIME_MS;
  #updatedAtMs = 0;
  #busyUntilMs = 0;
  #isNew = true;
  #isFrozen = false;
  #calendarWasWritten = false;

  reset(): void {
    const hasBackup = (this.get(BACKUP) & 0x04) !== 0 && !this.context.faults.has('brownout');
    if (hasBackup) {
      this.registers[STATUS] = this.get(STATUS) | WENT_TO_BACKUP;
      return;
    }
    this.loadDefaults({
      0x07: 0x80,
      0x08: 0x80,
      0x09: 0x80,
      [STATUS]: this.#isNew ? 0 : POWER_LOST,
      [IDENTITY]: 0x33,
    });
    this.registers.set(this.#eeprom, FIRST_MIRRORED);
    this.#unixMs = this.#isNew ? FIRST_TIME_MS : Date.UTC(2000, 0, 1);
    this.#updatedAtMs = this.context.clock.now();
    this.#isNew = false;
  }

  onFaultChange(): void {
    this.catchUp();
  }

  /** A new time takes effect as a whole, and restarts the second. */
  stop(): void {
    if (!this.#calendarWasWritten) return;
    this.#calendarWasWritten = false;
    const field = (address: number): number => (this.get(address) >> 4) * 10 + (this.get(address) & 15);
    this.#unixMs = Date.UTC(2000 + field(6), field(5) - 1, field(4), field(2), field(1), field(0));
  }

  protected catchUp(): void {
    const [nowMs, dayBefore] = [this.context.clock.now(), Math.floor(this.#unixMs / DAY_MS)];
    if (!this.#isFrozen) this.#unixMs += nowMs - this.#updatedAtMs;
    this.#isFrozen = this.context.faults.has('freeze');
    this.#updatedAtMs = nowMs;
    const days = Math.floor(this.#unixMs / DAY_MS) - dayBefore;
    if (days > 0 && !(this.get(CONTROL_1) & NO_REFRESH)) this.registers.set(this.#eeprom, FIRST_MIRRORED);
    const time = new Date(this.#unixMs);
    const clock = [time.getUTCSeconds(), time.getUTCMinutes(), time.getUTCHours()];
    const date = [time.getUTCDate(), time.getUTCMonth() + 1, time.getUTCFullYear() % 100];
    this.registers.set([...clock, (this.get(WEEKDAY) + days) % 7, ...date].map(toBcd));
  }

  protected override readRegister(address: number): number {
    return (
      this.get(address) | (address === STATUS && this.context.clock.now() < this.#busyUntilMs ? BUSY : 0)
    );
  }

  protected writeRegister(address: number, value: number): void {
    if (address === EEPROM_COMMAND && this.get(EEPROM_COMMAND) === 0) this.#command(value);
    if (address <= YEAR) this.#calendarWasWritten = true;
    if (address !== IDENTITY) this.registers[address] = address === STATUS ? this.get(STATUS) & value : value;
  }

  #command(command: number): void {
    const nowMs = this.context.clock.now();
    if (command === 0 || nowMs < this.#busyUntilMs) return;
    const index = this.get(EEPROM_ADDRESS) - FIRST_MIRRORED;
    if (command === 0x11) this.#eeprom.set(this.registers.subarray(FIRST_MIRRORED, BACKUP + 1));
    if (command === 0x12) this.registers.set(this.#eeprom, FIRST_MIRRORED);
    if (command === 0x21) this.#eeprom[index] = this.get(EEPROM_DATA);
    if (command === 0x22) this.registers[EEPROM_DATA] = this.#eeprom[index] ?? 0;
    this.#busyUntilMs = nowMs + (command & 1 ? 63 : 1.4);
  }
}
