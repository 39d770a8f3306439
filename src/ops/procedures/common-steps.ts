// Steps that several of the manual's procedures share.
import type { OpsClient, RawValue, Span } from '../parameters';
import type { ProcedureContext } from './procedure';

export const ADCS = 'platform.ADCS';
export const MODE_STATE = `${ADCS}.adcsModeState`;
export const TIME_ACTION = 'cdh.scheduling.TimeAction';
export const DEBUG_LOGGER = 'cdh.logging.ADCSDebugLogger';
const SAMPLER = 'cdh.telemetry.ADCSHighResSampler';

/** The span of one row. */
export const only = (row: number): Span => [row, row];

/** The client, with the manual's recurring steps. */
export class Operator {
  constructor(
    readonly ops: OpsClient,
    readonly context: Omit<ProcedureContext, 'options'>,
  ) {}

  /** Gets a number: of the only row, or of this one. */
  async number(name: string, row?: number): Promise<number> {
    return Number([await this.ops.get(name, row === undefined ? undefined : only(row))].flat()[0]);
  }

  /** Puts a value on record that the manual asks to be noted. */
  note(what: string, actual: number | string): void {
    this.context.check({ what, expected: 'any', actual: String(actual), passed: true });
  }

  /** A step that checks a parameter. */
  async expect(id: string, title: string, ...get: Parameters<ProcedureContext['confirm']>): Promise<void> {
    this.context.step(id, title);
    await this.context.confirm(...get);
  }

  /** A step that sets a parameter, and the next one, which confirms it with a Get. */
  async set(
    id: string,
    title: string,
    name: string,
    value: RawValue | readonly RawValue[],
    rows?: Span,
  ): Promise<void> {
    this.context.step(id, title);
    await this.ops.set(name, value, rows);
    await this.expect(following(id, 1), 'Confirm the Set', name, value, rows);
  }

  /** The TimeAction row of the ADCS timeout. Failsafe, which has no mode manager, keeps it in row 0. */
  async timeoutRow(): Promise<number> {
    return (await this.ops.dictionary()).some(({ name }) => name === 'mission.ModeManager.Mode') ? 1 : 0;
  }

  /** Two steps. */
  async powerFineSunSensor(id: string): Promise<void> {
    await this.set(id, 'Power the fine sun sensor', 'platform.EPS.expectedSwitchStates', 1, only(7));
  }

  /** Five steps. */
  async enableDebugLogger(id: string): Promise<void> {
    await this.expect(id, 'The debug logger is disabled', `${DEBUG_LOGGER}.enabled`, 0);
    this.context.onFailure(async () => {
      for (const name of [DEBUG_LOGGER, SAMPLER]) await this.ops.set(`${name}.enabled`, 0);
    });
    await this.set(following(id, 1), 'Enable the high-resolution sampler', `${SAMPLER}.enabled`, 1);
    await this.set(following(id, 3), 'Enable the debug logger', `${DEBUG_LOGGER}.enabled`, 1);
  }

  /** Four steps. */
  async disableDebugLogger(id: string): Promise<void> {
    await this.set(id, 'Disable the debug logger', `${DEBUG_LOGGER}.enabled`, 0);
    await this.set(following(id, 2), 'Disable the high-resolution sampler', `${SAMPLER}.enabled`, 0);
  }

  /** Three steps. */
  async enableTimeout(id: string, row: number): Promise<void> {
    const enabled = `${TIME_ACTION}.entryEnabled`;
    await this.expect(id, 'The timeout is disabled', enabled, 0, only(row));
    await this.set(following(id, 1), 'Enable the timeout', enabled, 1, only(row));
  }

  /** Leaves no TimeAction of a failed procedure to fire later. */
  disableOnFailure(row: number): void {
    this.context.onFailure(() => this.ops.set(`${TIME_ACTION}.entryEnabled`, 0, only(row)));
  }
}

/** The number of a later step in the same section. */
export const following = (id: string, count: number): string =>
  id.replace(/\d+$/, (last) => String(Number(last) + count));
