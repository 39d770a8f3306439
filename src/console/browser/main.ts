// The page asks for each frame when it has shown the last, so nothing ever piles up for a slow or hidden tab.
import { call, hasToken, keepToken, TokenError } from './api.js';
import { refreshChannels } from './channels.js';
import { CraftView } from './craft-view.js';
import { Devices } from './devices.js';
import { byId, duration, onSubmit, part, show } from './dom.js';
import { addEvents } from './events.js';
import { createGlance } from './glance.js';
import { Operator } from './operator.js';
import { Parameters } from './parameters.js';
import { Plots } from './plots.js';
import { Procedures } from './procedures.js';
import type { Cursor, Frame } from './protocol.js';
import { createSimulator } from './simulator.js';
import { createTabs } from './tabs.js';

const STALENESS_CHECK_MS = 500;
const POLL_LIMIT_MS = 8000;
const STALE_AFTER_MS = 3000;

class Page {
  readonly #operator = new Operator(() => this.#wake());
  readonly #updateGlance = createGlance(this.#operator);
  readonly #updateSimulator = createSimulator(this.#operator);
  readonly #devices = new Devices(this.#operator);
  readonly #parameters = new Parameters(this.#operator);
  readonly #procedures = new Procedures(this.#operator);
  readonly #plots = new Plots();
  readonly #craft = new CraftView();
  #cursor: Cursor = { session: '', serial: 0, runRevision: 0 };
  /** When the status on show was true. By the wall clock, which runs on while a laptop sleeps. */
  #statusAtMs: number | undefined;
  #trouble: string | undefined = 'Connecting';
  #pollPeriodMs = 500;
  #isRefreshingTool = false;
  #wake = (): void => undefined;

  constructor() {
    createTabs(() => this.#wake());
    document.addEventListener('visibilitychange', () => this.#wake());
    onSubmit(part('sign-in'), () => {
      keepToken(byId('token', HTMLInputElement).value.trim());
      this.#wake();
    });
    // On a timer of its own, since a poll that hangs must not keep old data looking live.
    setInterval(() => this.#showLink(), STALENESS_CHECK_MS);
  }

  async run(): Promise<never> {
    for (;;) {
      if (!document.hidden) await this.#poll();
      this.#showLink();
      await new Promise<void>((resolve) => {
        this.#wake = resolve;
        setTimeout(resolve, this.#pollPeriodMs);
      });
    }
  }

  async #poll(): Promise<void> {
    let frame: Frame;
    try {
      frame = await call('poll', this.#cursor, POLL_LIMIT_MS);
    } catch (error) {
      const isLocked = error instanceof TokenError;
      this.#trouble = isLocked ? 'Locked' : 'Console unreachable';
      if (isLocked) part('sign-in').hidden = false;
      part('token-problem').hidden = !isLocked || !hasToken();
      return;
    }
    part('sign-in').hidden = true;
    this.#trouble = frame.isConnected ? undefined : 'Waiting for the craft';
    this.#pollPeriodMs = frame.pollPeriodMs;
    this.#show(frame);
    // A tool that cannot refresh tries again with the next frame, and the header tells of the link.
    if (!frame.isConnected || this.#isRefreshingTool) return;
    this.#isRefreshingTool = true;
    void this.#refreshTool(frame)
      .catch(() => undefined)
      .finally(() => (this.#isRefreshingTool = false));
  }

  #show({ cursor, status, statusAgeMs, samples, happenings, run }: Frame): void {
    const isNewSession = cursor.session !== this.#cursor.session;
    this.#cursor = cursor;
    if (isNewSession) {
      this.#plots.clear();
      part('events').replaceChildren();
    }
    if (run ?? isNewSession) this.#procedures.update(run);
    addEvents(happenings);
    this.#plots.update(samples, happenings, status);
    if (!status) return;
    this.#statusAtMs = Date.now() - statusAgeMs;
    this.#updateGlance(status);
    this.#updateSimulator(status);
    this.#devices.update(status);
    if (!this.#isStale) this.#craft.update(status);
  }

  async #refreshTool({ cursor, connectionCount }: Frame): Promise<void> {
    if (!part('parameters-panel').hidden)
      await this.#parameters.refresh(`${cursor.session}/${connectionCount}`);
    if (!part('procedures-panel').hidden) await this.#procedures.refresh();
    if (!part('channels-panel').hidden) await refreshChannels(this.#operator);
  }

  get #isStale(): boolean {
    return this.#trouble !== undefined || Date.now() - (this.#statusAtMs ?? 0) > STALE_AFTER_MS;
  }

  #showLink(): void {
    const isStale = this.#isStale;
    const hasData = this.#statusAtMs !== undefined;
    document.body.classList.toggle('stale', isStale);
    const cause = this.#trouble ?? 'No answer';
    if (isStale) show(part('link'), hasData ? `STALE · ${cause}` : cause, 'warn');
    else show(part('link'), 'Live', 'good');
    const ageS = (Date.now() - (this.#statusAtMs ?? 0)) / 1000;
    show(part('age'), isStale && hasData ? `Data is ${duration(ageS)} old` : '');
    if (isStale) this.#craft.freeze();
  }
}

void new Page().run();
