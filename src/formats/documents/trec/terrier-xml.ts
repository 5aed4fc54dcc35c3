// Reads XML as Terrier's SimpleXMLCollection does. An attribute is named as `element.attribute`.
import type { FormatArguments } from '../../terrier/format-arguments.ts';
import type { Collector } from '../collector.ts';
import type { ReadOptions, RecordReader } from '../format.ts';
import { foldName, Labels } from '../labels.ts';
import { ParseError } from '../parse-error.ts';
import type { Collection } from './terrier-pages.ts';

/** One piece of XML: a CDATA section, a comment or declaration, a tag, or text. An unfinished section lasts to the end. */
const TOKEN =
  /<!\[CDATA\[(?<data>.*?)(?:\]\]>|$)|<!--.*?(?:-->|$)|<[?!][^<>]*>?|<(?<closes>\/?)(?<name>[^\s<>/]+)(?<rest>(?:"[^"<]*"|'[^'<]*'|[^"'<>])*)>|(?<text>[^<]+)/gs;
const ATTRIBUTE = /([^\s=]+)\s*=\s*(?:"([^"]*)"|'([^']*)')/g;
const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

interface XmlNames {
  documents: string[];
  id: string;
  terms: string[];
}

export function xmlCollection(given: FormatArguments): Collection {
  const names = {
    documents: given.words('doctag', ['DOC']).map(foldName),
    id: foldName(given.word('idtag', 'DOCNO')),
    terms: given.words('terms', []).map(foldName),
  };
  return {
    takes: [],
    recognises: (head) => /^\s*</.test(head),
    mayHold: () => false,
    cut(bytes) {
      let [cut, depth] = [0, 0];
      for (const { groups = {}, index, 0: token } of bytes.toString('latin1').matchAll(TOKEN)) {
        if (!groups.name || !names.documents.includes(foldName(groups.name))) continue;
        if (!token.endsWith('/>')) depth += groups.closes ? -1 : 1;
        if (depth === 0) cut = index + token.length;
      }
      return cut;
    },
    seekable: false,
    open: (collector, options) => new XmlReader(collector, options, names),
  };
}

class XmlReader implements RecordReader {
  private readonly labels: Labels;
  /** The elements that are open within the current document, from the document's own. */
  private readonly open: string[] = [];
  private docno = '';

  constructor(
    private readonly collector: Collector,
    options: ReadOptions,
    private readonly names: XmlNames,
  ) {
    this.labels = new Labels(options.fields);
    collector.labels = this.labels;
  }

  read(block: Buffer): void {
    const { open, names } = this;
    let start = 0;
    // One character stands for each byte, so that offsets are those of the block.
    for (const { groups = {}, index, 0: token } of block.toString('latin1').matchAll(TOKEN)) {
      const { data, text, closes, rest } = groups;
      const name = groups.name && foldName(fromBytes(groups.name));
      if (open.length === 0) {
        if (closes || !names.documents.includes(name)) continue;
        [start, this.docno] = [index, ''];
      }
      if (!name) {
        if (data ?? text) this.content(open, text ? withoutEntities(fromBytes(text)) : fromBytes(data));
        continue;
      }
      if (!closes) this.openElement(name, fromBytes(rest));
      if (!closes && !token.endsWith('/>')) continue;
      const expected = open.pop();
      if (expected !== name) throw new ParseError(`expected </${expected}>. The XML is not well formed.`, index);
      const docno = Buffer.from(this.docno);
      if (open.length === 0) this.collector.finish(docno, 0, docno.length, start, index + token.length);
    }
    if (open.length > 0) throw new ParseError(`this <${open[0]}> is not closed. The file may be truncated.`, start);
  }

  private openElement(name: string, attributes: string): void {
    this.open.push(name);
    this.labels.named(name).seen = true;
    for (const [, key, double, single] of attributes.matchAll(ATTRIBUTE)) {
      const attribute = `${name}.${foldName(key)}`;
      this.labels.named(attribute).seen = true;
      this.content([attribute], withoutEntities(double ?? single));
    }
  }

  /** Text is indexed if any element around it is listed. Its fields are that element and those within it. */
  private content(around: readonly string[], text: string): void {
    if (around.at(-1) === this.names.id) this.docno = text;
    const first = around.findIndex((name) => this.names.terms.includes(name));
    if (first < 0) return;
    const fields = around.slice(first).reduce((bits, name) => bits | this.labels.named(name).field, 0);
    const bytes = Buffer.from(text);
    this.collector.sink.rewrittenText(bytes, 0, bytes.length, this.labels.withElseField(fields));
  }
}

const fromBytes = (text: string) => Buffer.from(text, 'latin1').toString();

/** An entity that a DTD defines becomes a space, since no DTD is read. */
function withoutEntities(text: string): string {
  return text.replace(/&(?:#x([\da-f]{1,5})|#(\d{1,6})|([\w.-]+));/gi, (_, hex, decimal, name) => {
    if (name) return Object.hasOwn(ENTITIES, name) ? ENTITIES[name] : ' ';
    return String.fromCodePoint(hex ? Number.parseInt(hex, 16) : Number(decimal));
  });
}
