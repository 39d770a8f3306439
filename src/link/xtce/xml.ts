/** An XML element. A string child is text. */
export interface Element {
  tag: string;
  attributes: Attributes;
  children: readonly (Element | string)[];
}

/** An element's attributes. Undefined ones are left out. */
export type Attributes = Readonly<Record<string, string | number | boolean | undefined>>;

/** Makes an element. Undefined children are left out. */
export function element(
  tag: string,
  attributes: Attributes = {},
  ...children: (Element | string | undefined)[]
): Element {
  return { tag, attributes, children: children.filter((child) => child !== undefined) };
}

/** XML cannot hold most control characters in any form, so they become spaces. */
function escaped(text: string): string {
  return text
    .replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, ' ')
    .replace(/[&<>"]/g, (each) => `&#${each.charCodeAt(0)};`);
}

/** The element as indented text. */
export function render({ tag, attributes, children }: Element, indent = ''): string {
  const pairs = Object.entries(attributes).map(([name, value]) =>
    value === undefined ? '' : ` ${name}="${escaped(String(value))}"`,
  );
  const opening = `${indent}<${tag}${pairs.join('')}`;
  if (children.length === 0) return `${opening}/>\n`;
  const hasText = children.some((child) => typeof child === 'string');
  const inside = children.map((child) =>
    typeof child === 'string' ? escaped(child) : render(child, `${indent}  `),
  );
  return hasText
    ? `${opening}>${inside.join('')}</${tag}>\n`
    : `${opening}>\n${inside.join('')}${indent}</${tag}>\n`;
}

/** A set of named elements, such as `ParameterSet`. */
export class NamedSet {
  readonly #tag: string;
  readonly #members = new Map<string, Element>();
  readonly #namesByKey = new Map<string, string>();

  constructor(tag: string) {
    this.#tag = tag;
  }

  /** Adds `member` unless one with this `key` is there already, and gives its legal and unique name. */
  add(wantedName: string, member: Element, key = wantedName): string {
    let name = this.#namesByKey.get(key);
    if (name !== undefined) return name;
    name = wantedName.replace(/\]$/, '').replace(/\W/g, '_');
    while (this.#members.has(name)) name += '_';
    this.#namesByKey.set(key, name);
    this.#members.set(name, { ...member, attributes: { name, ...member.attributes } });
    return name;
  }

  /** The set's element. The schema allows no empty set. */
  toElement(): Element | undefined {
    return this.#members.size > 0
      ? { tag: this.#tag, attributes: {}, children: [...this.#members.values()] }
      : undefined;
  }
}
