import { buttonsOf, byId, duration, make, part, press, show, type Tone } from './dom.js';
import type { Operator } from './operator.js';
import type { Device, Status } from './protocol.js';
import { setFault } from './simulator.js';

const STATES: Record<Device['state'], [string, Tone]> = {
  Initialized: ['Working', 'good'],
  Failed: ['Failed', 'bad'],
  Unknown: ['Off', 'idle'],
  Disabled: ['Disabled', 'idle'],
};
/** In real time. A reading is asked for twice a second, and made within one of the craft's. */
const FRESH_S = 4;

/** A tile has the name already, and little room. */
const causeOf = ({ lastError }: Device): string => lastError.replace(/^.*? did not start: /, '');

/** Each device as a tile, and the chosen one in full. */
export class Devices {
  readonly #menu = byId('fault', HTMLSelectElement);
  #devices: readonly Device[] = [];
  #speed = 1;
  #chosen = 0;
  /** Until the operator chooses, a failed device is shown, so that a wall screen tells why. */
  #hasChosen = false;

  constructor(operator: Operator) {
    const inject = (kind: string): void => {
      this.#hasChosen = true;
      void operator.attempt('Inject the fault', () => setFault(this.#chosen, kind));
    };
    for (const button of buttonsOf('faults')) button.addEventListener('click', () => inject(button.value));
    this.#menu.addEventListener('change', () => inject(this.#menu.value));
  }

  /** Tiles are changed in place, so the keyboard's focus stays where it is. */
  update({ devices, simulator }: Status): void {
    const grid = part('devices');
    if (devices.length !== this.#devices.length) {
      grid.replaceChildren(...devices.map((_, row) => this.#makeTile(row)));
      this.#chosen = 0;
    }
    const failed = devices.findIndex(({ state }) => state === 'Failed');
    if (!this.#hasChosen && failed >= 0) this.#chosen = failed;
    this.#devices = devices;
    this.#speed = Math.max(1, simulator?.speed ?? 1);
    buttonsOf('devices').forEach((tile, row) => this.#showTile(tile, devices[row] as Device));
    this.#showChosen();
  }

  #makeTile(row: number): HTMLButtonElement {
    const tile = make('button', { type: 'button', value: String(row) }, make('b'), make('i'), make('span'));
    tile.addEventListener('click', () => {
      [this.#chosen, this.#hasChosen] = [row, true];
      this.#showChosen();
    });
    return tile;
  }

  #isFresh({ state, readingAgeS }: Device): boolean {
    return state === 'Initialized' && readingAgeS !== null && readingAgeS <= FRESH_S * this.#speed;
  }

  #showTile(tile: HTMLButtonElement, device: Device): void {
    const [name, flag, detail] = [...tile.children] as [HTMLElement, HTMLElement, HTMLElement];
    const [state, tone] = STATES[device.state];
    const isFailed = device.state === 'Failed';
    const injected = device.fault === 'none' ? undefined : device.fault;
    const errors =
      device.errorCount > 0 ? `${device.errorCount} error${device.errorCount > 1 ? 's' : ''}` : '';
    const reading = this.#isFresh(device) ? device.reading || device.chip : 'no fresh reading';
    show(name, device.name, tone);
    show(flag, isFailed ? 'FAILED' : (injected ?? errors));
    show(detail, isFailed ? causeOf(device) : tone === 'good' ? reading : state.toLowerCase());
    tile.classList.toggle('alarm', isFailed);
    tile.ariaLabel = `${device.name}: ${state}`;
    tile.title = detail.textContent;
  }

  #showChosen(): void {
    const device = this.#devices[this.#chosen];
    part('device').hidden = !device;
    if (!device) return;
    const { reading, readingAgeS, lastError, errorCount, fault = 'none', possibleFaults = [] } = device;
    press('devices', String(this.#chosen));
    show(part('device-name'), device.name);
    show(part('device-chip'), device.chip);
    show(part('device-state'), ...STATES[device.state]);
    const age = this.#isFresh(device) ? '' : ` (stale: ${duration(readingAgeS ?? 0)} old)`;
    show(part('device-reading'), reading === '' ? 'None' : reading + age);
    show(part('device-error'), lastError === '' ? 'None' : `${lastError} (${errorCount} since boot)`);

    part('faults').hidden = possibleFaults.length === 0;
    const kinds = ['none', ...possibleFaults];
    for (const button of buttonsOf('faults')) button.disabled = !kinds.includes(button.value);
    press('faults', fault === 'none' ? '' : fault);
    const menu = this.#menu;
    if ([...menu.options].map(({ value }) => value).join() !== kinds.join())
      menu.replaceChildren(...kinds.map((kind) => new Option(kind === 'none' ? 'No fault' : kind, kind)));
    if (menu.value !== fault) menu.value = fault;
  }
}
