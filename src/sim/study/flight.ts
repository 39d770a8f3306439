import { fields, parseOptions } from '../../../managers/core/schema';
import { DeviceState } from '../../../protos/device';
import { messageOf } from '../../../protos/errors';
import type { Vec3 } from '../../../protos/reading';
import { createDetumbleService, type DetumbleStatus } from '../../adcs/detumble-service';
import { detumbleShape } from '../../board/check-config';
import type { BoardConfig, DetumbleConfig } from '../../board/config';
import { addScaled, norm, RAD_PER_DEG, scale, ZERO } from '../../math/vector';
import { parseFault } from '../hardware/faults';
import { OrbitWorld } from '../physics/orbit-world';
import type { SimulationOptions } from '../simulated-hardware';
import { simulateBoard, type Simulation } from '../simulation';
import { physicalBoundS } from './bound';

/** One detumble to simulate. It is plain data, so that it can be sent to a worker thread. */
export interface FlightPlan extends Omit<SimulationOptions, 'world'> {
  /** A parsed board file. */
  board: BoardConfig;
  /** The same seed gives the same flight. */
  seed: number;
  /** The board file's `detumble` section, with any overrides. */
  detumble: Required<DetumbleConfig>;
  /** The flight is given up after this long. */
  limitS: number;
}

/** How a flight went. Rates and times are the truth, not the controller's estimates. */
export interface FlightResult {
  law: string;
  seed: number;
  /** Whether the rate was under the target at the end. */
  detumbled: boolean;
  /** When the rate first fell under the target. */
  secondsToTarget: number | null;
  /** The same for 1°/s, which is what published figures give. */
  secondsTo1DegPerS: number | null;
  /** No law could have reached the target sooner. */
  boundSeconds: number | null;
  finalRateDegPerS: number;
  peakRateDegPerS: number;
  simulatedSeconds: number;
  /** The time integral of each coil's dipole, summed. */
  coilEffortAm2S: number;
  /** What the detumble service was doing at the end, and why. */
  activity: DetumbleStatus['activity'];
  reason: string;
}

/** The state of a flight, about once a second. */
export interface FlightSample {
  timeS: number;
  /** The truth. */
  rateDegPerS: Vec3;
  /** What the controller makes of its size. */
  estimatedRateDegPerS: number | null;
  /** As measured, in µT. */
  field: Vec3 | null;
  /** What the coils really give, in A·m². */
  dipole: Vec3;
  activity: DetumbleStatus['activity'];
  /** The names of the devices that have failed. */
  failedDevices: string[];
}

/** A device's state, or the service's activity, from this time on. */
export interface FlightEvent {
  timeS: number;
  /** Null for the detumble service. */
  device: string | null;
  state: string;
  reason: string;
}

/** Follows a flight as it goes. Watching never changes the result. */
export interface FlightWatcher {
  onSample?: (sample: FlightSample) => void;
  onEvent?: (event: FlightEvent) => void;
}

const SAMPLE_SPACING_S = 0.9;
// The supervisor brings a device back well within this time of its fault ending.
const RECOVERY_S = 60;
// With nothing more due to change, a standby this long will last for good.
const STANDBY_PATIENCE_S = 600;

/** When the last fault has begun or ended, and its effects have had time to show. */
function quietFromS({ faults = [] }: FlightPlan): number {
  const changesMs = faults.map(parseFault).map(({ atMs = 0, durationMs = 0 }) => atMs + durationMs);
  return Math.max(0, ...changesMs.map((ms) => ms / 1000 + RECOVERY_S));
}

function boundOf(
  { board, hardware: { world } }: Simulation,
  { detumble, limitS }: FlightPlan,
): number | null {
  if (!(world instanceof OrbitWorld)) return null;
  const corner = board
    .devices('magnetorquer')
    .reduce(
      (sum, { axis: [x, y, z], maxDipole }) =>
        addScaled(sum, [Math.abs(x), Math.abs(y), Math.abs(z)], maxDipole),
      ZERO,
    );
  const targetRadPerS = detumble.targetRateDegPerS * RAD_PER_DEG;
  return physicalBoundS(world, { dipoleAm2: norm(corner) * detumble.maxDuty, targetRadPerS, limitS });
}

function sampleOf({ board, hardware }: Simulation, status: DetumbleStatus): FlightSample {
  return {
    timeS: hardware.clock.now() / 1000,
    rateDegPerS: scale(hardware.world.rate(), 1 / RAD_PER_DEG),
    estimatedRateDegPerS: status.rateDegPerS,
    field: status.field,
    dipole: hardware.dipole,
    activity: status.activity,
    failedDevices: board
      .devices()
      .flatMap((device) => (device.getState() === DeviceState.Failed ? device.name : [])),
  };
}

function watchDevices({ board }: Simulation, onEvent: (event: FlightEvent) => void): void {
  for (const device of board.devices()) {
    const report = (timeS: number): void => {
      const state = device.getState();
      const reason = state === DeviceState.Failed ? (device.lastError?.message ?? '') : '';
      onEvent({ timeS, device: device.name, state: DeviceState[state], reason });
    };
    report(0);
    const onChange = (): void => report(board.clock.now() / 1000);
    device.on('stateChange', onChange);
    board.on('close', () => device.off('stateChange', onChange));
  }
}

/** Detumbles through the real managers and chip models, until the coils rest at the target or nothing more can happen. */
export async function flyDetumble(
  plan: FlightPlan,
  { onSample, onEvent }: FlightWatcher = {},
): Promise<FlightResult> {
  const simulation = await simulateBoard(plan);
  const { clock, world, environment } = simulation.hardware;
  const service = createDetumbleService(simulation.board, plan.detumble);
  const target = plan.detumble.targetRateDegPerS;
  const boundSeconds = boundOf(simulation, plan);
  const quietS = quietFromS(plan);
  let secondsToTarget: number | null = null;
  let secondsTo1DegPerS: number | null = null;
  let peakRateDegPerS = 0;
  let sampledS = -Infinity;
  let workedS = 0;

  /** Gives the result if the flight is over. */
  const onCycle = (status: DetumbleStatus): FlightResult | undefined => {
    const { activity, reason } = status;
    const timeS = clock.now() / 1000;
    const rate = norm(world.rate()) / RAD_PER_DEG;
    peakRateDegPerS = Math.max(peakRateDegPerS, rate);
    if (rate < target) secondsToTarget ??= timeS;
    if (rate < 1) secondsTo1DegPerS ??= timeS;
    if (activity !== 'standby') workedS = timeS;
    const isSettled = (activity === 'resting' && rate < target) || timeS - workedS > STANDBY_PATIENCE_S;
    const isOver = (isSettled && timeS >= quietS) || activity === 'halted' || timeS >= plan.limitS;
    if (onSample && (isOver || timeS - sampledS >= SAMPLE_SPACING_S)) {
      sampledS = timeS;
      onSample(sampleOf(simulation, status));
    }
    if (!isOver) return undefined;
    return {
      law: plan.detumble.law,
      seed: plan.seed,
      detumbled: rate < target,
      secondsToTarget,
      secondsTo1DegPerS,
      boundSeconds,
      finalRateDegPerS: rate,
      peakRateDegPerS,
      simulatedSeconds: timeS,
      coilEffortAm2S: environment.effortAm2S,
      activity,
      reason,
    };
  };

  const landing = new Promise<FlightResult>((resolve, reject) => {
    const listener = (status: DetumbleStatus): void => {
      // The service shields itself from its listeners, which would hide a failure such as a full disk.
      try {
        const result = onCycle(status);
        if (!result) return;
        resolve(result);
      } catch (error) {
        reject(new Error(messageOf(error), { cause: error }));
      }
      service.removeAllListeners();
    };
    service.on('cycle', listener);
  });
  if (onEvent) {
    watchDevices(simulation, onEvent);
    service.on('status', ({ activity, reason }) =>
      onEvent({ timeS: clock.now() / 1000, device: null, state: activity, reason }),
    );
  }
  service.start();
  try {
    return await simulation.run(landing);
  } finally {
    await simulation.run(service.stop());
    await simulation.close();
  }
}

/** A plan for a board, with the defaults of its file and then `overrides`. */
export function planFlight(
  board: BoardConfig,
  { detumble, ...overrides }: Partial<Omit<FlightPlan, 'detumble'>> & { detumble?: DetumbleConfig } = {},
): FlightPlan {
  const given = Object.entries({ ...detumble }).filter(([, value]) => (value as unknown) !== undefined);
  const merged = { ...board.detumble, ...Object.fromEntries(given) };
  return {
    board,
    seed: 1,
    limitS: 12 * 3600,
    ...overrides,
    detumble: parseOptions('detumble', fields(detumbleShape), merged),
  };
}
