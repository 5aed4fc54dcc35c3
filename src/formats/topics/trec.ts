// Reads topics in TREC's SGML format.
import { InputError } from '../../base/errors.ts';
import { decodeEntities } from '../documents/markup/entities.ts';
import { lineCounter } from '../input/lines.ts';
import { addPart, type TopicFormat, type TopicRecord, takeId, WITHOUT_IDS } from './format.ts';

const TAG = /<(\/?)([a-z][\w.:-]*)(?:\s+[\w:-]+\s*=[^<>]*|\s*)>/gi;
/** The label that starts each part, such as `Description:`. In some years a label on a line of its own has no colon. */
const LABEL =
  /^\s*(?:(?:topic|title|description|narrative|summary|domain|nationality|(?:concept|definition|factor)\(s\))\s*:|(?<=^ *)(?:description|narrative)[ \t]*\r?\n)/i;

/** `<top>` and its parts, whose closing tags are optional. */
export const trecTopics: TopicFormat = {
  recognises: (text) => /^[ \t]*(<[^<>\n]*>[ \t]*)*<top[\s>]/im.test(text.slice(0, 1 << 16)),
  read(saved, file, _, ids = {}) {
    const text = saved.replace(/<!--.*?(-->|$)|<!\[CDATA\[|\]\]>/gs, (found, end) =>
      end === '' ? found : found.replace(/[^\n]+/g, ' '),
    );
    const lineOf = lineCounter(text);
    const starts = [...text.matchAll(/<top(?:\s[^<>]*)?>/gi)];
    const closesTopics = /<\/top\s*>/i.test(text);
    const refuseStray = (from: number, to: number) => {
      const stray = text.slice(from, to).search(/<num\s*>/i);
      if (stray >= 0)
        throw new InputError('this <num> is outside any topic. Add <top> before it.', {
          file,
          line: lineOf(from + stray),
        });
    };
    refuseStray(0, starts[0]?.index ?? 0);
    return starts.map((start, i): TopicRecord => {
      const place = { file, line: lineOf(start.index) };
      const next = starts[i + 1]?.index ?? text.length;
      const body = text.slice(start.index + start[0].length, next);
      const end = body.search(/<\/top\s*>/i);
      if (end < 0 && closesTopics && i === starts.length - 1) {
        throw new InputError('this <top> is not closed. Add </top>, or check whether the file is truncated.', place);
      }
      if (end >= 0) refuseStray(next - body.length + end, next);
      const parts = readParts(end < 0 ? body : body.slice(0, end));
      const id = takeId(parts, ids) ?? (ids.optional ? '' : undefined);
      if (id === undefined)
        throw new InputError(`this topic has no <${ids.key ?? 'num'}>. Give every topic one. ${WITHOUT_IDS}`, place);
      return { id: withoutLabel(id), line: place.line, parts };
    });
  },
};

/** Topics written as TREC's documents are, as CACM's often are: `<DOC><DOCNO> 7 </DOCNO> owls </DOC>`. */
export const documentTopics: TopicFormat = {
  recognises: (text) => /^\s*<doc>\s*<docno>/i.test(text),
  read(text, file, _, ids = {}) {
    const lineOf = lineCounter(text);
    const starts = [...text.matchAll(/<doc>/gi)];
    return starts.map(({ index }, i): TopicRecord => {
      const line = lineOf(index);
      const [, docno, body] =
        /^<doc>\s*<docno>([^<]*)<\/docno>(.*)<\/doc>\s*$/is.exec(text.slice(index, starts[i + 1]?.index)) ?? [];
      if (docno === undefined) throw new InputError('expected <DOC>, a <DOCNO>, the query and </DOC>', { file, line });
      const parts = /^\s*<[a-z]/i.test(body)
        ? readParts(body)
        : new Map([['text', decodeEntities(body.replace(TAG, ' '))]]);
      return { id: (ids.key && takeId(parts, ids)) || docno.trim(), line, parts };
    });
  },
};

/** A part lasts until its closing tag if it has one, and otherwise until the next tag. */
function readParts(body: string): Map<string, string> {
  const parts = new Map<string, string>();
  const tags = [...body.matchAll(TAG)];
  const closings = new Map<string, number>();
  const ends = tags.map((_, i) => i + 1);
  for (let i = tags.length - 1; i >= 0; i--) {
    const name = tags[i][2].toLowerCase();
    if (tags[i][1]) closings.set(name, i);
    else {
      ends[i] = closings.get(name) ?? i + 1;
      closings.delete(name);
    }
  }
  for (let i = 0; i < tags.length; i = tags[i][1] ? i + 1 : ends[i]) {
    const { 0: tag, 1: closing, 2: name, index } = tags[i];
    if (closing) continue;
    const text = body.slice(index + tag.length, tags[ends[i]]?.index).replace(TAG, ' ');
    // CLEF puts the language first: <EN-title>.
    addPart(parts, name.replace(/^[a-z]{1,2}-(?=title|desc|narr)/i, ''), decodeEntities(text.replace(LABEL, '')));
  }
  return parts;
}

/** `Number: 051` is 51, as TREC's qrels have it. Any other id stays as it is written. */
function withoutLabel(id: string): string {
  const label = /^number\s*:\s*/i.exec(id);
  return label ? id.slice(label[0].length).replace(/^0+(?=\d+$)/, '') : id;
}
