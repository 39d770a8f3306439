import type { I2CBus, Vec3 } from '../../src';
import { MANAGER_CLASSES, managerClassFor } from '../../src/board/chip-table';
import { SimulatedHardware, type SimulationOptions, type World } from '../../src/sim';
import { SimulatedGpio } from '../../src/sim/hardware/pins';

/** A world whose truth a test sets directly. */
export class SetWorld implements World {
  truth = { rate: [0, 0, 0] as Vec3, field: [20, -5, 40] as Vec3, acceleration: [0, 0, 9.80665] as Vec3 };
  sunDirection: Vec3 | null = null;
  rate = () => this.truth.rate;
  field = () => this.truth.field;
  acceleration = () => this.truth.acceleration;
  sun = () => this.sunDirection;
  attitude = () => [1, 0, 0, 0] as const;
  setRate = (rate: Vec3) => void (this.truth.rate = rate);
  setDipole = () => undefined;
}

/** Values for the settings that a chip cannot do without. */
function requiredSettings(name: string) {
  const { settings, signature } = managerClassFor(name).chip;
  const placeholders = Object.entries(signature?.placeholders ?? {}).map(([key, { value }]) => [key, value]);
  return {
    ...Object.fromEntries(placeholders),
    ...('gpio' in settings && { gpio: 17 }),
    ...('maxDipole' in settings && { maxDipole: 0.122 }),
  };
}

/** The kernel's watchdog is left out: starting it must touch nothing, so it cannot fail as the others do. */
export const CHIP_NAMES = MANAGER_CLASSES.map(({ chip }) => chip.name).filter(
  (name) => name !== 'linux-watchdog',
);

export const IDEAL = { gyroBiasDegPerS: 0, hardIronUt: 0, noiseFactor: 0 };

export interface Transfer {
  address: number;
  write: number[];
  readLength: number;
}

/** Wraps a bus to log its transfers. A test's `intercept` can answer, fail or alter any of them. */
export class TappedBus implements I2CBus {
  log: Transfer[] = [];
  intercept?: (transfer: Transfer, pass: (write?: number[]) => Promise<Uint8Array>) => Promise<Uint8Array>;

  constructor(private readonly inner: I2CBus) {}

  transfer(address: number, write: Uint8Array, readLength: number) {
    const transfer = { address, write: [...write], readLength };
    const pass = (bytes = transfer.write) => this.inner.transfer(address, Uint8Array.from(bytes), readLength);
    this.log.push(transfer);
    return this.intercept ? this.intercept(transfer, pass) : pass();
  }

  close = () => this.inner.close();
}

/** Keeps what is logged, as `level: message`. */
export function recordingLogger() {
  const lines: string[] = [];
  const at = (level: string) => (_fields: object, message: string) => void lines.push(`${level}: ${message}`);
  return { lines, info: at('info'), warn: at('warn'), error: at('error') };
}

/** One manager, not yet started, on its own chip model. The device's name is `dut`. For a pin, `bus` taps the pin. */
export function chipBench(chip: string, settings = {}, simulation: SimulationOptions = {}) {
  const options = { ...requiredSettings(chip), ...settings };
  const isOnPin = 'gpio' in options;
  const world = new SetWorld();
  const hardware = new SimulatedHardware({
    board: {
      buses: { main: { i2c: 1 } },
      devices: { dut: { chip, ...(!isOnPin && { bus: 'main' }), ...options } },
    },
    world: () => world,
    ...simulation,
  });
  const { clock } = hardware;
  const bus = new TappedBus(isOnPin ? hardware.pinLines : hardware.buses.main);
  const connection = isOnPin ? { pins: new SimulatedGpio(bus) } : { bus };
  const logger = recordingLogger();
  const Manager = managerClassFor(chip);
  const device = new Manager({ ...connection, clock, logger, name: 'dut', ...options });
  const address = hardware.config.devices.dut.address;
  const run = <T>(work: Promise<T>) => clock.run(work);
  const peek = async (register: number, length = 1) => [
    ...(await hardware.buses.main.transfer(address, Uint8Array.of(register), length)),
  ];
  const poke = (...bytes: number[]) => hardware.buses.main.transfer(address, Uint8Array.from(bytes), 0);
  return {
    device,
    hardware,
    world,
    clock,
    bus,
    logger,
    run,
    peek,
    poke,
    Manager,
    options,
    connection,
    isOnPin,
  };
}

/** The same, started. */
export async function startedChip(...args: Parameters<typeof chipBench>) {
  const bench = chipBench(...args);
  await bench.run(bench.device.init());
  return bench;
}

/** Replaces the bytes that a chip gives from `register` on, wherever they fall in a burst. */
export function serveBytes(bus: TappedBus, register: number, bytes: number[]) {
  bus.intercept = async ({ write }, pass) => {
    const reply = await pass();
    const first = write[0] & 0x7f;
    return reply.map((byte, i) => bytes[first + i - register] ?? byte);
  };
}

export function expectNear(actual: readonly number[], wanted: readonly number[], tolerance: number) {
  const snapped = actual.map((value, i) => (Math.abs(value - wanted[i]) <= tolerance ? wanted[i] : value));
  expect(snapped).toEqual([...wanted]);
}
