import { call } from './api.js';
import { byId, make, onSubmit, part, show } from './dom.js';
import type { Operator } from './operator.js';
import type { Calls, Run, Step } from './protocol.js';

const TONES = { running: 'busy', passed: 'good', failed: 'bad' } as const;
const WARNING = 'It commands the craft, and may drive the coils. “Safe all actuators” ends it.';

function itemOf({ id, title, status, checks }: Step): HTMLElement {
  const lines = checks.map(({ what, expected, actual, passed }) =>
    show(make('li'), `${what}: expected ${expected}, got ${actual}`, passed ? undefined : 'bad'),
  );
  return make(
    'li',
    {},
    show(make('b'), `${id} ${title}`, TONES[status]),
    make('ul', { className: 'note' }, ...lines),
  );
}

/** Starts the shipped procedures, and shows the steps of the latest. */
export class Procedures {
  readonly #menu = byId('procedure', HTMLSelectElement);
  #procedures: Calls['procedures'][1] = [];

  constructor(operator: Operator) {
    const form = byId('procedure-form', HTMLFormElement);
    this.#menu.addEventListener('change', () => this.#showOptions());
    onSubmit(form, () => {
      const name = this.#menu.value;
      const inputs = [...part('options').querySelectorAll('input')];
      const options = Object.fromEntries(inputs.map((input) => [input.name, input.value]));
      return operator.attempt(`Run ${name}`, () => call('run', { name, options }), WARNING);
    });
  }

  /** Fetches the list, the first time. */
  async refresh(): Promise<void> {
    if (this.#procedures.length > 0) return;
    this.#procedures = await call('procedures', {});
    this.#menu.replaceChildren(
      ...this.#procedures.map(({ name, title }) => new Option(`${name}: ${title}`, name)),
    );
    this.#showOptions();
  }

  /** Shows a run, or that there is none. */
  update(run: Run | undefined): void {
    const list = part('steps');
    const isFollowing = list.scrollTop + list.clientHeight >= list.scrollHeight - 40;
    list.replaceChildren(...(run?.steps ?? []).map(itemOf));
    const isRunning = run?.outcome === 'running';
    const words = { running: 'is running', passed: 'passed', failed: `ended: ${run?.failure ?? ''}` };
    show(part('outcome'), run ? `${run.name} ${words[run.outcome]}` : '', run && TONES[run.outcome]);
    show(part('procedures-tab'), 'Procedures', isRunning ? 'busy' : undefined);
    byId('run', HTMLButtonElement).disabled = isRunning;
    if (isFollowing) list.scrollTop = list.scrollHeight;
  }

  #showOptions(): void {
    const defaults = Object.entries(this.#procedures[this.#menu.selectedIndex]?.defaults ?? {});
    part('options').replaceChildren(
      ...defaults.map(([name, value]) =>
        make('label', {}, name, make('input', { name, value: String(value) })),
      ),
    );
  }
}
