import { make, part, show, timeOfDay } from './dom.js';
import type { Happening } from './protocol.js';

const MOST_SHOWN = 200;
const TONES = { info: 'idle', warning: 'warn', error: 'bad', critical: 'bad' } as const;

/** Adds to the list of events, which has the newest first. */
export function addEvents(happenings: readonly Happening[]): void {
  const list = part('events');
  for (const { unixMs, severity, text } of happenings) {
    const time = make('time', {}, timeOfDay(unixMs));
    list.prepend(make('li', {}, time, show(make('span'), text, TONES[severity])));
  }
  while (list.children.length > MOST_SHOWN) list.lastElementChild?.remove();
}
