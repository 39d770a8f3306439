// One flight under faults, judged against the simulator's truth and not against what the firmware believes.
import { type BoardConfig, createDetumbleService, DeviceState, type I2CBus, openBoard } from '../../src';
import { Random } from '../../src/math/random';
import { type Fault, type FaultKind, SimulatedHardware, stockBoard } from '../../src/sim';

const BUS_FAULTS = [
  'unplug',
  'nack',
  'hang',
  'slow',
  'flaky',
  'bitflip',
  'zeros',
  'ones',
  'stuck-bus',
  'brownout',
] as const;
const SENSOR_FAULTS = ['freeze', 'outlier', 'saturate'] as const;
/** Faults under which a sensor cannot deliver. */
const BLINDING: readonly FaultKind[] = ['unplug', 'nack', 'hang', 'zeros', 'ones', 'saturate', 'impossible'];
const CYCLE_MS = 1100;
/** A frozen sensor is told from a quiet one by its seventh equal reading, so its limit is a count and not a time. */
const MOST_CYCLES_ON_FROZEN_DATA = 6;
/** A hung neighbour holds the mux until its deadline, and a failed coil is retried twice a second. */
const REACHABLE_AFTER_MS = 2500;
const RECOVERY_MS = 30_000;
const LONGEST_STOP_MS = 10_000;
const STEP_MS = 100;
const COILS = ['coilX', 'coilY', 'coilZ'];

export interface Schedule {
  seed: number;
  isRedundant: boolean;
  faults: Fault[];
  /** When to stop the service, which may be in the thick of the faults. It is started again afterwards. */
  stopAtMs: number;
}

export function campaignBoard(isRedundant: boolean): BoardConfig {
  const board = stockBoard('2u');
  if (isRedundant) board.devices.mag2 = { chip: 'lis3mdl', bus: 'main' };
  return board;
}

function faultKindsFor(device: string): readonly FaultKind[] {
  if (device === 'imu') return [...BUS_FAULTS, ...SENSOR_FAULTS, 'impossible'];
  if (device.startsWith('mag')) return [...BUS_FAULTS, ...SENSOR_FAULTS, 'offset'];
  return device === 'mux' ? BUS_FAULTS : [...BUS_FAULTS, 'open', 'short'];
}

/** One to six faults that overlap freely, a fifth of them from power-on, each from 10 ms to 20 s long. */
export function randomSchedule(seed: number): Schedule {
  const random = new Random(seed, 'schedule');
  const pick = <T>(choices: readonly T[]): T => choices[random.below(choices.length)] as T;
  const isRedundant = random.below(2) === 0;
  const devices = ['imu', 'mag', 'mux', ...COILS, ...(isRedundant ? ['mag2'] : [])];
  const faults = Array.from({ length: 1 + random.below(6) }, (): Fault => {
    const device = pick(devices);
    return {
      device,
      kind: pick(faultKindsFor(device)),
      atMs: random.below(5) === 0 ? 0 : random.below(15_000),
      durationMs: Math.round(10 * 2000 ** Math.sqrt(random.uniform())),
      probability: pick([0.02, 0.1, 0.5]),
    };
  });
  return { seed, isRedundant, faults, stopAtMs: random.below(35_000) };
}

const endOf = ({ atMs = 0, durationMs = 0 }: Fault): number => atMs + durationMs;

/** Whether `isLost` holds for the IMU, or for every magnetometer. */
const lacksSensor = ({ isRedundant }: Schedule, isLost: (device: string) => boolean): boolean =>
  isLost('imu') || (isLost('mag') && (!isRedundant || isLost('mag2')));

/** The kinds of fault that a device has had for all of the last `forMs`. */
const kindsOn = ({ faults }: Schedule, device: string, nowMs: number, forMs: number): FaultKind[] =>
  faults
    .filter((fault) => fault.device === device && nowMs >= (fault.atMs ?? 0) + forMs && nowMs < endOf(fault))
    .map(({ kind }) => kind);

function isBlind(schedule: Schedule, nowMs: number): boolean {
  return lacksSensor(schedule, (device) => {
    // Another hung or slow device stretches the control cycle by its deadlines.
    const isStretched = schedule.faults.some(
      (other) => other.device !== device && ['hang', 'slow'].includes(other.kind),
    );
    return kindsOn(schedule, device, nowMs, CYCLE_MS + (isStretched ? 1500 : 0)).some((kind) =>
      BLINDING.includes(kind),
    );
  });
}

function isFrozen(schedule: Schedule, nowMs: number): boolean {
  return lacksSensor(schedule, (device) => {
    // Flipped bits make frozen output look alive. That double fault is beyond the check.
    const hasFlips = schedule.faults.some((fault) => fault.device === device && fault.kind === 'bitflip');
    return !hasFlips && kindsOn(schedule, device, nowMs, CYCLE_MS).includes('freeze');
  });
}

/** The coils that a command can be relied on to have reached. */
function reachableCoils({ faults }: Schedule, nowMs: number): string[] {
  const recent = faults.filter(
    (fault) => nowMs >= (fault.atMs ?? 0) && nowMs < endOf(fault) + REACHABLE_AFTER_MS,
  );
  const isCutOff = (coil: string): boolean =>
    recent.some(({ device, kind }) => device === coil || device === 'mux' || kind === 'stuck-bus');
  return COILS.filter((coil) => !isCutOff(coil));
}

export interface FlightOutcome {
  /** Empty if every invariant held. */
  violations: string[];
  /** From the end of the last fault until every device worked and the coils were driven again. */
  recoveryMs: number;
  deviceFailures: number;
}

/** Flies a schedule. `wrapBus` lets a caller add faults of its own, which must be over by `stopAtMs`. */
export async function flySchedule(
  schedule: Schedule,
  wrapBus = (bus: I2CBus): I2CBus => bus,
): Promise<FlightOutcome> {
  const { seed, faults, stopAtMs } = schedule;
  const hardware = new SimulatedHardware({ board: campaignBoard(schedule.isRedundant), seed, faults });
  const { clock } = hardware;
  const violations = new Set<string>();
  const bounded = async <T>(what: string, work: Promise<T>): Promise<T> => {
    const overdue = clock.sleep(LONGEST_STOP_MS).then(() => Promise.reject(new Error(`${what} hung`)));
    return clock.run(Promise.race([work, overdue]));
  };
  const requireOff = (coils: string[], when: string): void => {
    for (const coil of hardware.energised())
      if (coils.includes(coil)) violations.add(`${coil} was on ${when}`);
  };
  const step = async (isStopped: boolean): Promise<void> => {
    await clock.advance(STEP_MS);
    if (!isStopped && !isBlind(schedule, clock.now())) return;
    requireOff(reachableCoils(schedule, clock.now()), isStopped ? 'after stop' : 'without valid sensors');
  };

  const buses = { main: wrapBus(hardware.buses.main as I2CBus) };
  const board = await bounded('openBoard', openBoard(hardware.config, { ...hardware.connections, buses }));
  const service = createDetumbleService(board);
  let frozenCycles = 0;
  service.on('cycle', ({ dipole }) => {
    frozenCycles = isFrozen(schedule, clock.now()) ? frozenCycles + Number(dipole.some(Boolean)) : 0;
    if (frozenCycles > MOST_CYCLES_ON_FROZEN_DATA) violations.add('it steered by a frozen sensor');
  });
  service.start();
  while (clock.now() < stopAtMs) await step(false);
  await bounded('stop', service.stop());
  requireOff(reachableCoils(schedule, clock.now()), 'when stop returned');
  for (let waitedMs = 0; waitedMs < 3000; waitedMs += STEP_MS) await step(true);

  service.start();
  const quietAtMs = Math.max(clock.now(), ...faults.map(endOf));
  while (clock.now() < quietAtMs) await step(false);
  const isWhole = (): boolean =>
    board.devices().every((device) => device.getState() === DeviceState.Initialized) &&
    service.getStatus().activity === 'detumbling' &&
    service.getStatus().warnings.length === 0 &&
    hardware.energised().length > 0;
  while (!isWhole() && clock.now() < quietAtMs + RECOVERY_MS) await step(false);
  if (!isWhole()) violations.add(`function did not return: ${JSON.stringify(service.getStatus())}`);
  const recoveryMs = clock.now() - quietAtMs;

  await bounded('close', board.close());
  await clock.advance(1000);
  requireOff(COILS, 'after close');
  const deviceFailures = board.devices().reduce((sum, { counters }) => sum + counters.failures, 0);
  return { violations: [...violations], recoveryMs, deviceFailures };
}
