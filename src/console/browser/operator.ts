import { call, messageOf } from './api.js';
import { buttonsOf, byId, part, show, timeOfDay, type Tone } from './dom.js';

const GOOD_NEWS_MS = 6000;
const SAFING_PATIENCE_MS = 2500;

/** A message under the header. Good news goes by itself, and anything else stays until dismissed. */
class Notice {
  readonly #box: HTMLElement;
  #timer: number | undefined;

  constructor(id: string) {
    this.#box = part(id);
    buttonsOf(id)[0]?.addEventListener('click', () => this.hide());
  }

  say(text: string, tone: Tone): void {
    clearTimeout(this.#timer);
    this.#box.hidden = false;
    show(this.#box.firstElementChild as HTMLElement, text, tone);
    if (tone === 'good') this.#timer = setTimeout(() => this.hide(), GOOD_NEWS_MS);
  }

  hide(): void {
    this.#box.hidden = true;
  }
}

/** Asks the operator before a command, and tells how it went. */
export class Operator {
  readonly #notice = new Notice('notice');
  /** Apart, so that no later message can cover a safing that failed. */
  readonly #safeNotice = new Notice('safe-notice');
  readonly #dialog = byId('confirm', HTMLDialogElement);
  readonly #onCommand: () => void;

  /** `onCommand` is called after each command, whatever came of it. */
  constructor(onCommand: () => void) {
    this.#onCommand = onCommand;
    part('safe').addEventListener('click', () => void this.#safe());
    // Not a modal dialog, which would put the safe button out of reach.
    addEventListener('keydown', ({ key }) => {
      if (key === 'Escape') this.#dialog.close('');
    });
  }

  /** Carries out `work`, and shows its refusal or the news that it gives. With `consequence` it asks first. */
  async attempt(what: string, work: () => Promise<unknown>, consequence?: string): Promise<void> {
    if (consequence !== undefined && !(await this.#confirm(what, consequence))) return;
    this.#notice.hide();
    try {
      const news = await work();
      if (typeof news === 'string') this.#notice.say(news, 'good');
    } catch (error) {
      this.#notice.say(`${what} failed: ${messageOf(error)}`, 'bad');
    }
    this.#onCommand();
  }

  async #confirm(what: string, consequence: string): Promise<boolean> {
    const [dialog, opener, main] = [this.#dialog, document.activeElement, document.querySelector('main')];
    show(part('question'), `${what}?`);
    show(part('consequence'), consequence);
    dialog.returnValue = '';
    dialog.show();
    main?.toggleAttribute('inert', true);
    await new Promise((resolve) => dialog.addEventListener('close', resolve, { once: true }));
    main?.toggleAttribute('inert', false);
    if (opener instanceof HTMLElement) opener.focus();
    return dialog.returnValue === 'yes';
  }

  async #safe(): Promise<void> {
    const notice = this.#safeNotice;
    this.#dialog.close('');
    notice.say('Safing…', 'busy');
    const doubt = setTimeout(
      () => notice.say('NOT CONFIRMED: no answer yet. Treat the actuators as live.', 'bad'),
      SAFING_PATIENCE_MS,
    );
    try {
      await call('safe', {});
      notice.say('Safed: the craft confirms that every coil and burn wire is off.', 'good');
    } catch (error) {
      notice.say(
        `NOT SAFED at ${timeOfDay(Date.now())}: ${messageOf(error)}. Treat the actuators as live: try again, or cut their power.`,
        'bad',
      );
    }
    clearTimeout(doubt);
    this.#onCommand();
  }
}
