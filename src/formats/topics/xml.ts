// Reads topics from XML, as in TREC's Web and later tracks.
import { InputError } from '../../base/errors.ts';
import { examples } from '../../base/phrases.ts';
import { decodeEntities } from '../documents/markup/entities.ts';
import { lineAt, lineCounter } from '../input/lines.ts';
import { columnName } from '../input/table.ts';
import {
  addPart,
  type IdHints,
  QUERY_NAMES,
  type TopicFormat,
  type TopicRecord,
  takeId,
  WITHOUT_IDS,
} from './format.ts';

/** fast-xml-parser's ordered form: one key, the tag's name or `#text`, and attributes under `:@`. */
type XmlNode = Record<string | symbol, unknown>;

const TOPIC_TAGS = ['topic', 'query', 'question'];
const MAX_DEPTH = 100;
const MAX_ENTITY_LENGTH = 256;
const MAX_ENTITY_USES = 100_000;

/** `<topic>` or `<query>` elements, with the id as an attribute or a child. */
export const xmlTopics: TopicFormat = {
  recognises: (text) => /^\s*<[a-z?!]/i.test(text),
  async read(saved, file, _, ids = {}) {
    const { XMLParser, XMLValidator } = await import('fast-xml-parser');
    const text = `<file>${withoutProlog(saved.replaceAll('\r', ''), file)}</file>`;
    const verdict = XMLValidator.validate(text);
    if (verdict !== true) {
      const cause = verdict.err.msg.replace(/closing tag 'file'/, 'the end of the file');
      throw new InputError(`not well-formed XML: ${cause}`, { file, line: verdict.err.line });
    }
    let roots: XmlNode[];
    try {
      roots = new XMLParser({
        preserveOrder: true,
        ignoreAttributes: false,
        attributeNamePrefix: '',
        removeNSPrefix: true,
        parseTagValue: false,
        processEntities: false,
        trimValues: false,
        captureMetaData: true,
        maxNestedTags: MAX_DEPTH,
      }).parse(text);
    } catch (error) {
      throw new InputError(`the XML cannot be read: ${error instanceof Error ? error.message : error}`, { file });
    }
    const metadata = XMLParser.getMetaDataSymbol() as symbol;
    const lineOf = lineCounter(text);
    const seen = new Set<string>();
    const topics = findTopics(childrenOf(roots[0]), seen);
    if (topics.length === 0) {
      throw new InputError(`found no <topic>, <query> or <top>. The tags are ${examples([...seen], 10) || 'none'}.`, {
        file,
      });
    }
    return topics.map((node) =>
      toRecord(node, file, ids, lineOf((node[metadata] as { startIndex: number }).startIndex)),
    );
  },
};

/**
 * Blanks the XML declaration and the DTD, keeping their lines, and escapes bare ampersands. A declared entity is
 * replaced only when it is short, plain text, so nothing is fetched and nothing expands twice.
 */
function withoutProlog(text: string, file: string): string {
  const blank = (found: string) => found.replace(/[^\n]+/g, '');
  const declared = new Map<string, string | undefined>();
  let uses = 0;
  const body = text.replace(/<\?xml\s[^<>]*>/gi, blank).replace(/<!DOCTYPE[^[>]*(\[.*?(\]\s*>|$)|>|$)/is, (dtd) => {
    for (const [, name, double, single] of dtd.matchAll(/<!ENTITY\s+(\S+)\s+(?:"([^"]*)"|'([^']*)')?/g)) {
      declared.set(name, double ?? single);
    }
    return blank(dtd);
  });
  return body.replace(/&(?:([\w.-]{1,64});|#\d+;|#x[\da-fA-F]+;)?/g, (found, name: string | undefined, offset) => {
    if (name === undefined || !declared.has(name)) return found === '&' ? '&amp;' : found;
    const value = declared.get(name);
    if (
      value !== undefined &&
      value.length <= MAX_ENTITY_LENGTH &&
      !/<|&(?!#)/.test(value) &&
      ++uses <= MAX_ENTITY_USES
    )
      return value;
    const cause = `the entity ${found} is external, nested, long or used too often, and is not expanded. Write its text in its place.`;
    throw new InputError(cause, { file, line: lineAt(body, offset) });
  });
}

const nameOf = (node: XmlNode) => Object.keys(node).find((key) => key !== ':@') ?? '';
const isText = (node: XmlNode) => nameOf(node) === '#text';
const childrenOf = (node: XmlNode) => (isText(node) ? [] : (node[nameOf(node)] as XmlNode[]));

function textOf(node: XmlNode): string {
  return isText(node) ? decodeEntities(String(node['#text'])) : childrenOf(node).map(textOf).join(' ');
}

function findTopics(nodes: XmlNode[], seen: Set<string>): XmlNode[] {
  return nodes.flatMap((node) => {
    if (isText(node)) return [];
    seen.add(`<${nameOf(node)}>`);
    return TOPIC_TAGS.includes(nameOf(node).toLowerCase()) ? [node] : findTopics(childrenOf(node), seen);
  });
}

function toRecord(node: XmlNode, file: string, ids: IdHints, line: number): TopicRecord {
  const attributes = new Map<string, string>();
  for (const [name, value] of Object.entries(node[':@'] ?? {}))
    addPart(attributes, name, decodeEntities(String(value)));
  const parts = new Map<string, string>();
  const nested = new Set<string>();
  for (const child of childrenOf(node)) {
    const text = textOf(child);
    // Tags inside a title are markup. Inside an unknown element they may be anything.
    const name = columnName(nameOf(child));
    if (!QUERY_NAMES.includes(name) && !childrenOf(child).every(isText)) nested.add(name);
    if (!isText(child) || text.trim() !== '') addPart(parts, isText(child) ? 'text' : nameOf(child), text);
  }
  const id = takeId(attributes, ids) ?? takeId(parts, ids) ?? (ids.optional ? '' : undefined);
  if (id === undefined) {
    throw new InputError(`this <${nameOf(node)}> has no id. Give it a number attribute or a <number>. ${WITHOUT_IDS}`, {
      file,
      line,
    });
  }
  for (const [name, value] of attributes) if (!parts.has(name)) parts.set(name, value);
  return { id, line, parts, nested };
}
