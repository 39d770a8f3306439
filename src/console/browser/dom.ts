// Everything reaches the page as a text node, so no name or message can become markup.

/** How good a state is. The style sheet gives each a symbol as well as a colour. */
export type Tone = 'good' | 'warn' | 'bad' | 'idle' | 'busy';

/** The element with this ID, which must be of this type. */
export function byId<T extends Element>(id: string, type: new () => T): T {
  const found = document.getElementById(id);
  if (found instanceof type) return found;
  throw new TypeError(`the page has no ${type.name} named ${id}`);
}

/** The element with this ID. */
export const part = (id: string): HTMLElement => byId(id, HTMLElement);

/** Makes an element. */
export function make<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<Omit<HTMLElementTagNameMap[Tag], 'innerHTML' | 'outerHTML'>> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/** Sets an element's text and tone. Text that is the same is left alone, so a selection in it survives. */
export function show(element: HTMLElement, text: string, tone?: Tone): HTMLElement {
  if (element.textContent !== text) element.textContent = text;
  if (tone) element.dataset.tone = tone;
  else delete element.dataset.tone;
  return element;
}

/** The buttons inside an element. */
export const buttonsOf = (id: string): HTMLButtonElement[] => [...part(id).querySelectorAll('button')];

/** Marks the button that has this value as pressed, and the rest as not. */
export function press(id: string, value: string): void {
  for (const button of buttonsOf(id)) button.ariaPressed = String(button.value === value);
}

/** Handles a form in the page. */
export function onSubmit(form: HTMLElement, handle: () => unknown): void {
  form.addEventListener('submit', (event) => {
    event.preventDefault();
    handle();
  });
}

/** A length of time, such as `45 s` or `2 h 5 min`. */
export function duration(seconds: number): string {
  const whole = Math.round(seconds);
  const pair = (large: number, largeUnit: string, small: number, smallUnit: string): string =>
    `${Math.floor(large)} ${largeUnit}${small >= 1 ? ` ${Math.floor(small)} ${smallUnit}` : ''}`;
  if (whole < 60) return `${whole} s`;
  if (whole < 3600) return pair(whole / 60, 'min', whole % 60, 's');
  return pair(whole / 3600, 'h', (whole % 3600) / 60, 'min');
}

/** A time of day, such as `14:05:09`. */
export const timeOfDay = (unixMs: number): string => new Date(unixMs).toLocaleTimeString('en-GB');

/** The size of a vector, if all three of its parts are known. */
export const sizeOf = (vector: readonly (number | null)[]): number | null =>
  vector.length === 3 && !vector.includes(null) ? Math.hypot(...vector.map(Number)) : null;
