import type { LoadSwitchProto } from '../../../protos/load-switch';
import type { Board } from '../../board/board';
import type { PowerHealth } from '../../board/power-health';
import { refreshAll } from '../adcs/sensors';
import type { Core } from '../core';
import { Gauge, mapValid } from '../gauge';
import { invalid, NackError } from '../parameters';
import { TaskQueue } from '../storage/task-queue';

/** The rows of the switch states. */
export const SWITCH_COUNT = 10;

const POLL_MS = 1000;
const HEALTH: Readonly<Record<PowerHealth, number>> = { nominal: 0, degraded: 1, critical: 2, unknown: 3 };

/** The load switches that have a row. */
export class Switches {
  /** What each row reads back. */
  readonly actual: readonly Gauge<boolean, LoadSwitchProto>[];
  readonly #queue = new TaskQueue();

  constructor(board: Board) {
    this.actual = Array.from({ length: SWITCH_COUNT }, (_, row) => {
      const switches = board.devices('loadSwitch').filter((each) => each.row === row);
      return new Gauge(board.clock, `load switch with row: ${row}`, switches, (each) => each.getLoadState());
    });
  }

  /** Whether the board has a switch in this row. */
  has(row: number): boolean {
    return this.actual[row]?.device !== undefined;
  }

  /** 1 if the row is meant to be on. */
  expected(row: number): number {
    return Number(this.actual[row]?.device?.isEnabled ?? false);
  }

  /** Switches rows from `firstRow` on. If one fails, all are put back. */
  set(states: readonly number[], firstRow: number): Promise<void> {
    return this.#queue.run(async () => {
      const missing = states.findIndex((state, i) => state === 1 && !this.has(firstRow + i));
      if (missing >= 0)
        throw new NackError('not-allowed', `the board has no load switch with row: ${firstRow + missing}`);
      const before = states.map((_, i) => this.expected(firstRow + i));
      for (const [i, state] of states.entries()) {
        if (await this.#switch(firstRow + i, state)) continue;
        const { name = '', lastError } = this.actual[firstRow + i]?.device ?? {};
        const refusal = new NackError(
          'failed',
          `${name} did not confirm: ${lastError?.message ?? 'it is out of use'}`,
        );
        for (const [j, earlier] of before.slice(0, i + 1).entries())
          await this.#switch(firstRow + j, earlier);
        throw refusal;
      }
    });
  }

  async #switch(row: number, state: number): Promise<boolean> {
    const gauge = this.actual[row];
    if (!gauge?.device) return true;
    const isConfirmed = await (state === 1 ? gauge.device.enableLoad() : gauge.device.disableLoad());
    await gauge.refresh();
    return isConfirmed;
  }
}

/** Declares `platform.EPS`, and takes its first readings. */
export async function addEps({ registry, board, tasks }: Core): Promise<Switches> {
  const component = registry.component('platform.EPS');
  const switches = new Switches(board);
  const monitors = board.devices('powerMonitor').filter(({ rail }) => rail === 'battery');
  const what = 'power monitor with rail: battery';
  const volts = new Gauge(board.clock, what, monitors, (monitor) => monitor.getBusVoltage());
  const milliamps = new Gauge(board.clock, what, monitors, (monitor) => monitor.getCurrent());

  component.parameter('expectedSwitchStates', {
    type: 'flag',
    rows: SWITCH_COUNT,
    description: 'Whether each load switch is meant to be on. Row 7 powers the fine sun sensor.',
    get: (row) => switches.expected(row),
    set: (states, firstRow) => switches.set(states, firstRow),
  });
  component.parameter('actualSwitchStates', {
    type: 'flag',
    rows: SWITCH_COUNT,
    description: 'Whether each load switch is on, as read back from its pin.',
    get: (row) => mapValid(switches.actual[row]?.value() ?? invalid('no such row'), Number),
  });
  component.parameter('batteryVoltage', {
    type: 'uint16',
    unit: 'V',
    conversion: { scale: 0.008993 },
    description: "The battery's voltage.",
    measure: () => volts.value(),
  });
  component.parameter('batteryCurrent', {
    type: 'float32',
    unit: 'mA',
    description: "The current through the battery's shunt.",
    measure: () => milliamps.value(),
  });
  component.parameter('powerHealth', {
    type: 'uint8',
    enumeration: HEALTH,
    description: "The battery's condition, by the board file's `power` section.",
    get: () => HEALTH[board.powerHealth],
  });
  const changed = component.event('PowerHealthChanged', {
    severity: 'warning',
    description: 'The info is the new `powerHealth`.',
  });

  let health = board.powerHealth;
  const gauges = [volts, milliamps, ...switches.actual];
  await refreshAll(gauges);
  tasks.every(POLL_MS, async () => {
    await refreshAll(gauges);
    if (board.powerHealth !== health) changed(`${health} to ${board.powerHealth}`, HEALTH[board.powerHealth]);
    health = board.powerHealth;
  });
  return switches;
}
