// Helpers that build the page's elements. Text reaches the page only as text nodes and properties, never as markup.

type Child = Node | string | false | undefined;

export function element<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  className: string,
  ...children: Child[]
): HTMLElementTagNameMap[K] {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children.filter((child) => child !== false && child !== undefined));
  return made;
}

/** A menu whose `selectedIndex` is a position in `names`. */
export function menu(id: string, names: readonly string[], selected = 0): HTMLSelectElement {
  const options = names.map((name) => new Option(name));
  return Object.assign(element('select', '', ...options), { id, selectedIndex: selected });
}

export function labelled(label: string, control: HTMLElement, className = ''): HTMLLabelElement {
  return element('label', className, element('span', '', label), control);
}

export function figure(title: string, note: string, ...content: Node[]): HTMLElement {
  return element(
    'figure',
    '',
    element('figcaption', '', element('b', '', title), element('span', '', note)),
    ...content,
  );
}

export function signed(value: number): string {
  return `${value < 0 ? '−' : '+'}${Math.abs(value).toFixed(4)}`;
}

export function clipped(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length - 1)}…` : text;
}
