import { call, fetchCsv } from './api.js';
import { make, part, show } from './dom.js';
import type { Operator } from './operator.js';
import type { Channel } from './protocol.js';

const SAVE_LIMIT_MS = 60_000;

async function save(id: number): Promise<string> {
  const link = make('a', { href: URL.createObjectURL(await fetchCsv(id)), download: `channel-${id}.csv` });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), SAVE_LIMIT_MS);
  return `Channel ${id} has come down as ${link.download}.`;
}

function rowOf({ id }: Channel, operator: Operator): HTMLElement {
  const button = make('button', { type: 'button', ariaLabel: `Download channel ${id} as CSV` }, 'CSV');
  button.addEventListener('click', () => {
    show(button, 'CSV', 'busy');
    void operator.attempt(`Download of channel ${id}`, () => save(id)).then(() => show(button, 'CSV'));
  });
  return make('tr', {}, make('th', {}, String(id)), make('td'), make('td'), make('td', {}, button));
}

/** Lists the channels that hold rows. Rows are changed in place, so the keyboard's focus stays where it is. */
export async function refreshChannels(operator: Operator): Promise<void> {
  const [channels, body] = [await call('channels', {}), part('channels')];
  const ids = channels.map(({ id }) => id).join();
  if (body.dataset.ids !== ids) body.replaceChildren(...channels.map((each) => rowOf(each, operator)));
  body.dataset.ids = ids;
  channels.forEach(({ layout, rowCount }, i) => {
    const [, holds, rows] = [...(body.children[i]?.children ?? [])] as [
      HTMLElement,
      HTMLElement,
      HTMLElement,
    ];
    show(holds, layout || 'plain bytes');
    show(rows, rowCount.toLocaleString('en-GB'));
  });
}
