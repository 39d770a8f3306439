import { call, messageOf } from './api.js';
import { byId, make, onSubmit, part, press, show } from './dom.js';
import type { Operator } from './operator.js';
import type { Entry, Row } from './protocol.js';

/** The dictionary does not say what is destructive, so everything asks that could be. */
const warningFor = ({ name, description }: Entry): string | undefined =>
  name.startsWith('sim.') ? undefined : description.replaceAll('`', '');

/** Searches the dictionary, reads and sets parameters, and invokes actions. */
export class Parameters {
  readonly #operator: Operator;
  readonly #search = byId('search', HTMLInputElement);
  #entries: readonly Entry[] = [];
  #connection = '';
  #chosen: { entry: Entry; rows: HTMLElement; problem: HTMLElement; cells: HTMLElement[] } | undefined;

  constructor(operator: Operator) {
    this.#operator = operator;
    this.#search.addEventListener('input', () => this.#list());
  }

  /** Reads the chosen parameter again. After a reboot the dictionary too, since another image has another. */
  async refresh(connection: string): Promise<void> {
    if (connection !== this.#connection) {
      this.#entries = await call('dictionary', {});
      this.#connection = connection;
      this.#list();
    }
    await this.#read();
  }

  #list(): void {
    const words = this.#search.value.toLowerCase().split(/\s+/);
    const has = (text: string): boolean => words.every((word) => text.toLowerCase().includes(word));
    const byName = this.#entries.filter(({ name }) => has(name));
    const others = this.#entries.filter(
      ({ name, description }) => !has(name) && has(`${name} ${description}`),
    );
    const buttons = [...byName, ...others].map((entry) => {
      const at = entry.name.lastIndexOf('.') + 1;
      const button = make(
        'button',
        { type: 'button', value: entry.name, ariaLabel: entry.name, onclick: () => this.#choose(entry) },
        make('small', {}, entry.name.slice(0, at)),
        entry.name.slice(at) + (entry.kind === 'action' ? '()' : ''),
      );
      return button;
    });
    part('entries').replaceChildren(
      ...(buttons.length > 0 ? buttons : [make('p', { className: 'note' }, 'Nothing matches.')]),
    );
    press('entries', this.#chosen?.entry.name ?? '');
  }

  #choose(entry: Entry): void {
    const [rows, problem] = [make('div', { className: 'rows' }), make('p')];
    this.#chosen = { entry, rows, problem, cells: [] };
    press('entries', entry.name);
    const heading = make('h3', { tabIndex: -1 }, entry.name);
    part('entry').replaceChildren(
      heading,
      make('p', {}, entry.description.replaceAll('`', '')),
      make('p', { className: 'note' }, entry.facts.join(' · ')),
      make('datalist', { id: 'choices' }, ...entry.choices.map((choice) => new Option(choice))),
      problem,
      rows,
    );
    // Or the keyboard would have to pass every other match to get here.
    heading.focus();
    if (entry.kind === 'action') rows.append(this.#invokeForm(entry));
    else void this.#read();
  }

  async #read(): Promise<void> {
    const chosen = this.#chosen;
    if (chosen?.entry.kind !== 'parameter') return;
    try {
      const rows = await call('read', { name: chosen.entry.name });
      if (chosen.cells.length !== rows.length) {
        chosen.cells = rows.map(() => make('output', { ariaLive: 'off' }));
        const forms = rows.map((row, i) =>
          this.#rowForm(chosen.entry, row, chosen.cells[i] as HTMLElement, rows.length > 1),
        );
        chosen.rows.replaceChildren(...forms);
      }
      rows.forEach(({ text, isValid }, i) =>
        show(chosen.cells[i] as HTMLElement, text, isValid ? undefined : 'warn'),
      );
      show(chosen.problem, '');
    } catch (error) {
      show(chosen.problem, `Cannot read it: ${messageOf(error)}`, 'bad');
      for (const cell of chosen.cells) show(cell, '–');
    }
  }

  #input(label: string, placeholder: string): HTMLInputElement {
    const input = make('input', { ariaLabel: label, placeholder, required: true, autocomplete: 'off' });
    input.setAttribute('list', 'choices');
    return input;
  }

  #rowForm(
    entry: Entry,
    { row, name, isWritable }: Row,
    cell: HTMLElement,
    isOneOfMany: boolean,
  ): HTMLElement {
    const form = make('form', {}, ...(isOneOfMany ? [make('small', {}, `[${row}] ${name}`)] : []), cell);
    if (!isWritable) return form;
    const target = entry.name + (isOneOfMany ? `[${row}]` : '');
    const input = this.#input(`New value of ${target}`, 'new value');
    form.append(input, make('button', {}, 'Set'));
    onSubmit(form, () => {
      const { value } = input;
      const set = async (): Promise<string> => {
        await call('set', { name: entry.name, row, value });
        input.value = '';
        return `${target} is set to ${value}.`;
      };
      return this.#operator.attempt(`Set ${target} to ${value}`, set, warningFor(entry));
    });
    return form;
  }

  #invokeForm(entry: Entry): HTMLElement {
    const { name } = entry;
    const input = this.#input(`Argument of ${name}`, 'argument');
    const form = make(
      'form',
      {},
      ...(entry.takesArgument ? [input] : []),
      make('button', { className: 'primary' }, 'Invoke'),
    );
    onSubmit(form, () => {
      const { value } = input;
      const invoke = async (): Promise<string> => {
        const { isAcknowledged } = await call('invoke', { name, value });
        return isAcknowledged ? `${name} is done.` : `${name} was sent. It gives no acknowledgement.`;
      };
      return this.#operator.attempt(`Invoke ${name} ${value}`.trim(), invoke, warningFor(entry));
    });
    return form;
  }
}
