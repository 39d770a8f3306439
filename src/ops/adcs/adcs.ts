import type { Vec3 } from '../../../protos/reading';
import type { DetumbleStatus } from '../../adcs/detumble-service';
import { RAD_PER_DEG } from '../../math/vector';
import type { Core } from '../core';
import { type Component, type Invalid, invalid } from '../parameters';
import { Listeners } from '../parameters/events';
import { packText, textSpec } from '../text';
import { COIL_ROWS } from './faces';
import { ADCS_MODES, type AdcsMode, ModeOwner } from './mode-owner';
import { AdcsSensors, refreshAll } from './sensors';
import { declareFields, declareHealth, declareRates, declareSunSensors, vectorOf } from './telemetry';

/** The period of the ADCS's cycle. */
export const ADCS_CYCLE_MS = 1000;

/** What other components use of the ADCS. */
export interface Adcs {
  readonly owner: ModeOwner;
  readonly sensors: AdcsSensors;
  /** Told at the end of each cycle, when the readings are new. */
  readonly cycles: Listeners<undefined>;
  /** The number of the latest cycle, and when it began. */
  readonly execution: Readonly<{ count: number; startMs: number }>;
  /** The size of the calibrated rate. It is infinite while the gyro is clipped. */
  rateDegPerS(): number | Invalid;
}

const ACTIVITIES: Readonly<Record<DetumbleStatus['activity'], number>> = {
  stopped: 0,
  standby: 1,
  measuring: 2,
  detumbling: 3,
  resting: 4,
  halted: 5,
};
const REASON_BYTES = 200;

function declareSpinTarget(component: Component): () => Vec3 {
  const axis = component.parameter('spinAxis', {
    type: 'uint8',
    enumeration: { X: 0, Y: 1, Z: 2 },
    default: 2,
    description: 'The body axis that Spin Stabilised turns about.',
  });
  const rate = component.parameter('spinRate', {
    type: 'float32',
    unit: '°/s',
    range: [-25, 25],
    default: 5,
    description: 'The rate that Spin Stabilised holds, right-handed about `spinAxis`.',
  });
  return () => vectorOf([0, 1, 2].map((each) => (each === axis.get() ? rate.get() * RAD_PER_DEG : 0)));
}

function declareModes(component: Component, owner: ModeOwner): void {
  const modes = Object.keys(ADCS_MODES) as AdcsMode[];
  component.parameter('adcsModeState', {
    type: 'uint32',
    hex: true,
    enumeration: ADCS_MODES,
    default: ADCS_MODES.Standby,
    description: 'The mode (upper two bytes) and state (lower two). Leaving a mode turns its coils off.',
    get: () => ADCS_MODES[owner.mode],
    set: ([word]) => owner.enter(modes.find((mode) => ADCS_MODES[mode] === word) ?? 'Standby', 'commanded'),
  });
  component.parameter('testModeMtq', {
    type: 'int16',
    rowNames: COIL_ROWS,
    unit: '%',
    range: [-100, 100],
    default: 0,
    description:
      'The drive of each coil in Test mode. Leaving that mode zeroes it. A row with no coil takes only 0.',
    get: (row) => owner.coils.percents[row] ?? 0,
    set: (percents, firstRow) => owner.setRows(percents, firstRow),
  });
  const changed = component.event('ModeChanged', {
    severity: 'info',
    description: 'The ADCS changed mode. The info is the new `adcsModeState`.',
  });
  owner.changes.add(({ from, to, why }) => changed(`${from} to ${to}: ${why}`, ADCS_MODES[to]));
}

function declareControlStatus(component: Component, owner: ModeOwner): void {
  const inWords = ({ reason, warnings }: DetumbleStatus): string => [reason, ...warnings].join(' ');
  component.parameter('controlActivity', {
    type: 'uint8',
    enumeration: ACTIVITIES,
    description: 'What Detumble or Spin Stabilised is doing. Only `detumbling` drives the coils.',
    get: () => ACTIVITIES[owner.status().activity],
  });
  component.parameter('controlReason', {
    ...textSpec(REASON_BYTES),
    description: 'The reason for `controlActivity`, and any warnings.',
    get: () => packText(inWords(owner.status()), REASON_BYTES),
  });
  component.parameter('controlRate', {
    type: 'float32',
    unit: '°/s',
    description: "The controller's estimate of the true rate.",
    measure: () => owner.status().rateDegPerS ?? invalid('no controller is estimating it'),
  });
  const stopped = component.event('ControlStopped', {
    severity: 'warning',
    description: 'Detumble or Spin Stabilised has stood by or halted. The info is `controlActivity`.',
  });
  for (const service of Object.values(owner.services)) {
    service.on('status', (status) => {
      if (status.activity === 'standby' || status.activity === 'halted')
        stopped(inWords(status), ACTIVITIES[status.activity]);
    });
  }
}

/** Declares `platform.ADCS`, takes its first readings and starts its cycle, in Standby. */
export async function addAdcs({ registry, board, tasks }: Core): Promise<Adcs> {
  const component = registry.component('platform.ADCS');
  const sensors = new AdcsSensors(board);
  const owner = new ModeOwner(board, declareSpinTarget(component));
  const cycles = new Listeners<undefined>();
  const execution = { count: 0, startMs: 0 };

  declareModes(component, owner);
  declareControlStatus(component, owner);
  component.parameter('executionCount', {
    type: 'uint32',
    description: 'The cycles that the ADCS has run since boot, one a second.',
    get: () => execution.count,
  });
  declareHealth(component, sensors);
  const rateDegPerS = declareRates(component, sensors);
  declareFields(component, sensors, board);
  declareSunSensors(component, sensors);

  let fieldsReadAtMs = -Infinity;
  for (const service of Object.values(owner.services)) {
    service.on('coilsOff', () => {
      if (board.clock.now() - fieldsReadAtMs < 0.9 * ADCS_CYCLE_MS) return;
      fieldsReadAtMs = board.clock.now();
      // The service's own reading queues behind this one, so the coils stay off for both.
      tasks.start(refreshAll(sensors.fields));
    });
  }
  const cycle = async (): Promise<void> => {
    execution.startMs = board.clock.now();
    await sensors.poll(execution.count++, { withFields: !owner.isControlled });
    await owner.review();
    cycles.emit(undefined);
  };
  await cycle();
  tasks.every(ADCS_CYCLE_MS, cycle);
  return { owner, sensors, cycles, execution, rateDegPerS };
}
