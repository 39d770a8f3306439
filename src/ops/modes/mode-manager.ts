import { messageOf } from '../../../protos/errors';
import { NackError, type Parameter, type RaiseEvent, type Registry } from '../parameters';
import { TaskQueue } from '../storage/task-queue';

/** The values of `mission.ModeManager.Mode`. */
export const MODES = Object.freeze({ SeparationSequence: 0, Commissioning: 1, Nominal: 2, WBC: 3, Safe: 4 });

/** The name of an operational mode. */
export type Mode = keyof typeof MODES;

type Step = (why: string) => void | Promise<void>;

/** What a mode needs and does. A step that throws is counted, and the transition goes on. */
export interface ModeRules {
  /** The modes that it may be entered from. Default: all. */
  from?: readonly Mode[];
  /** Throws to refuse entry, before anything has changed. */
  check?: () => void;
  entry?: readonly Step[];
  exit?: readonly Step[];
}

/** Declares `mission.ModeManager`, in Safe mode. Transitions take turns. */
export class ModeManager {
  readonly #rules: Readonly<Record<Mode, ModeRules>>;
  readonly #hazard: () => string | undefined;
  readonly #queue = new TaskQueue();
  readonly #errorCounts: Readonly<Record<'entry' | 'exit', Parameter<number>>>;
  readonly #changed: RaiseEvent;
  readonly #stepFailed: RaiseEvent;
  #mode: Mode = 'Safe';

  /** `hazard` names a condition that allows only Safe mode, if one holds. */
  constructor(registry: Registry, rules: Record<Mode, ModeRules>, hazard: () => string | undefined) {
    const component = registry.component('mission.ModeManager');
    const errorCount = (name: string, what: string): Parameter<number> =>
      component.parameter(name, {
        type: 'uint8',
        readOnly: true,
        description: `The steps that failed in the last ${what} a mode.`,
      });
    this.#rules = rules;
    this.#hazard = hazard;
    component.parameter('Mode', {
      type: 'uint8',
      enumeration: MODES,
      description: 'The operational mode. A primary image boots into Safe.',
      get: () => MODES[this.#mode],
    });
    this.#errorCounts = {
      entry: errorCount('EntryErrorCount', 'entry to'),
      exit: errorCount('ExitErrorCount', 'exit from'),
    };
    for (const mode of Object.keys(MODES) as Mode[]) {
      // The craft boots into Safe, so an operator who asks for it with a coil on is often there already.
      const isSafe = mode === 'Safe';
      component.action(`TransitionTo${mode}Mode`, {
        description: `Enters ${mode} mode. In that mode already, it ${isSafe ? 'runs its entry again' : 'does nothing'}.`,
        run: () => (isSafe ? this.retreat('commanded') : this.transition(mode, 'commanded')),
      });
    }
    this.#changed = component.event('ModeChanged', {
      severity: 'info',
      description: 'The operational mode changed. The info is the new `Mode`.',
    });
    this.#stepFailed = component.event('TransitionError', {
      severity: 'error',
      description: 'A step of entering or leaving a mode failed. The info is that mode.',
    });
  }

  get mode(): Mode {
    return this.#mode;
  }

  /** Enters any mode but Safe, unless the craft is there already. A refusal changes nothing. */
  transition(to: Exclude<Mode, 'Safe'>, why: string): Promise<void> {
    return this.#queue.run(async () => {
      if (to === this.#mode) return;
      const { from, check } = this.#rules[to];
      const hazard = this.#hazard();
      if (hazard !== undefined)
        throw new NackError('not-allowed', `only Safe mode is allowed while ${hazard}`);
      if (from && !from.includes(this.#mode))
        throw new NackError('not-allowed', `${to} mode follows ${from.join(' or ')}, not ${this.#mode}`);
      check?.();
      await this.#switch(to, why);
    });
  }

  /** Leaves `mode`, if the craft is still in it: for Commissioning, or for Safe while a hazard holds. */
  leave(mode: Mode, why: string): Promise<void> {
    return this.#queue.run(async () => {
      if (this.#mode === mode)
        await this.#switch(this.#hazard() === undefined ? 'Commissioning' : 'Safe', why);
    });
  }

  /** Enters Safe mode. In it already, runs its entry again, to stop what an operator has started since. */
  retreat(why: string): Promise<void> {
    return this.#queue.run(() =>
      this.#mode === 'Safe' ? this.#runSteps('entry', why) : this.#switch('Safe', why),
    );
  }

  async #switch(to: Mode, why: string): Promise<void> {
    const from = this.#mode;
    await this.#runSteps('exit', why);
    this.#mode = to;
    this.#changed(`${from} to ${to}: ${why}`, MODES[to]);
    await this.#runSteps('entry', why);
  }

  async #runSteps(phase: 'entry' | 'exit', why: string): Promise<void> {
    let errorCount = 0;
    for (const step of this.#rules[this.#mode][phase] ?? []) {
      try {
        await step(why);
      } catch (error) {
        errorCount++;
        this.#stepFailed(`${phase} of ${this.#mode}: ${messageOf(error)}`, MODES[this.#mode]);
      }
    }
    this.#errorCounts[phase].store(errorCount);
  }
}
