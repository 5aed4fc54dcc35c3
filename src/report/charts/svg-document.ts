// The small part of the DOM that Observable Plot needs to draw our charts in Node, which has no DOM of its own.
// A test checks that a full DOM library gives the same pictures.

const SVG_NAMESPACE = 'http://www.w3.org/2000/svg';

type SvgNode = SvgElement | string;

/** An element that can be built up and written out, but not searched. */
class SvgElement {
  readonly namespaceURI = SVG_NAMESPACE;
  readonly ownerDocument = svgDocument;
  readonly style: Record<string, string> = {};
  readonly childNodes: SvgNode[] = [];
  private readonly attributes = new Map<string, string>();

  constructor(readonly tagName: string) {}

  setAttribute(name: string, value: unknown): void {
    this.attributes.set(name, String(value));
  }

  removeAttribute(name: string): void {
    this.attributes.delete(name);
  }

  appendChild(child: SvgNode): SvgNode {
    return this.insertBefore(child, null);
  }

  insertBefore(child: SvgNode, next: SvgNode | null): SvgNode {
    this.childNodes.splice(next === null ? this.childNodes.length : this.childNodes.indexOf(next), 0, child);
    return child;
  }

  set textContent(text: string) {
    this.childNodes.splice(0, this.childNodes.length, String(text));
  }

  get outerHTML(): string {
    // Plot's style sheet would let a chart resize itself inside the SVG that holds all the charts.
    if (this.tagName === 'style') return '';
    const rules = Object.entries(this.style).map(([key, value]) => `${kebabCase(key)}:${value}`);
    const attributes = [...this.attributes, ...(rules.length > 0 ? [['style', rules.join(';')]] : [])];
    const start = [this.tagName, ...attributes.map(([name, value]) => `${name}="${escapeXml(value)}"`)].join(' ');
    const content = this.childNodes.map((child) => (typeof child === 'string' ? escapeXml(child) : child.outerHTML));
    return content.length > 0 ? `<${start}>${content.join('')}</${this.tagName}>` : `<${start}/>`;
  }
}

/** The `document` option of Plot. */
export const svgDocument = {
  get documentElement(): SvgElement {
    return new SvgElement('svg');
  },
  createElementNS: (_namespace: string, name: string): SvgElement => new SvgElement(name),
  createTextNode: (text: string): SvgNode => text,
};

const kebabCase = (name: string) => name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
const escapeXml = (text: string) => text.replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`);
