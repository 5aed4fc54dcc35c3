// The `jsonl` and `json` document formats. This folder has them and the formats of term vectors, which are also JSON.
import { examples, listed } from '../../../base/phrases.ts';
import { LF } from '../../input/lines.ts';
import { isBlank } from '../bytes.ts';
import type { Collector } from '../collector.ts';
import type { DocumentFormat, ReadOptions } from '../format.ts';
import { TEXT_KEYS } from '../keys.ts';
import { type Label, Labels } from '../labels.ts';
import { ParseError } from '../parse-error.ts';
import { JsonObjects, rankIdKeys } from './json-objects.ts';
import { BACKSLASH, CLOSE_ARRAY, CLOSE_OBJECT, OPEN_OBJECT, QUOTE } from './json-scanner.ts';

export const jsonl: DocumentFormat = {
  name: 'jsonl',
  about: 'JSON objects, one to a line or one after another',
  recognises: (head) => /^\s*\{\s*["}]/.test(head),
  mayHold: (head) => /^[ \t]*\{/m.test(head),
  takes: ['idKey', 'textKeys'],
  cut: cutBetweenLines,
  next: nextObject,
  seekable: true,
  open: (collector, options) => new JsonReader(collector, options, false),
};

export const json: DocumentFormat = {
  name: 'json',
  about: 'a JSON array of objects',
  recognises: (head) => /^\s*(\[\s*)?\{\s*["}]/.test(head),
  mayHold: (head) => /^\s*[[{]/.test(head),
  takes: ['idKey', 'textKeys'],
  cut: cutByDepth,
  seekable: false,
  open: (collector, options) => new JsonReader(collector, options, true),
};

/**
 * Finds the last `}`, line break and `{` in a row. That can only be a boundary between documents, because a JSON string
 * cannot hold a line break, and inside a value a comma would follow the `}`.
 */
function cutBetweenLines(bytes: Buffer): number {
  for (let end = bytes.lastIndexOf(LF); end > 0; ) {
    let before = end;
    let after = end;
    while (before > 0 && isBlank(bytes[before])) before--;
    while (after < bytes.length && isBlank(bytes[after])) after++;
    if (bytes[before] === CLOSE_OBJECT && bytes[after] === OPEN_OBJECT) return end + 1;
    end = bytes.lastIndexOf(LF, before);
  }
  return 0;
}

/** Finds the next line that does not look like the continuation of a pretty-printed object. */
function nextObject(block: Buffer, start: number): number {
  for (let at = block.indexOf(LF, start); at >= 0; at = block.indexOf(LF, at + 1)) {
    const byte = block[at + 1];
    if (!isBlank(byte) && byte !== QUOTE && byte !== CLOSE_OBJECT && byte !== CLOSE_ARRAY) return at + 1;
  }
  return block.length;
}

function cutByDepth(bytes: Buffer): number {
  let cut = 0;
  let depth = 0;
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte === QUOTE) for (at++; at < bytes.length && bytes[at] !== QUOTE; ) at += bytes[at] === BACKSLASH ? 2 : 1;
    else if (byte === OPEN_OBJECT) depth++;
    else if (byte === CLOSE_OBJECT && --depth === 0) cut = at + 1;
  }
  return cut;
}

class JsonReader extends JsonObjects {
  private readonly labels: Labels;
  private readonly idKeys: string[];
  private readonly textChosen: boolean;

  constructor(collector: Collector, { fields, idKey, textKeys = [] }: ReadOptions, takesArrays: boolean) {
    super(collector, takesArrays);
    this.labels = new Labels(fields);
    this.idKeys = rankIdKeys(this.labels, idKey);
    this.textChosen = textKeys.length > 0;
    for (const key of this.textChosen ? textKeys : [...TEXT_KEYS, ...fields]) this.labels.named(key).choice = 1;
    collector.labels = this.labels;
  }

  restart(): void {
    // Nothing needs resetting between files.
  }

  protected readDocument(block: Buffer): void {
    const { scanner, labels, collector } = this;
    const start = scanner.at;
    let idRank = Number.MAX_SAFE_INTEGER;
    let idAt = -1;
    let hasText = false;
    for (let more = scanner.enter(CLOSE_OBJECT); more; more = scanner.more(CLOSE_OBJECT)) {
      const label = scanner.key(labels);
      const first = scanner.peek();
      if (label.role > 0 && label.role < idRank) {
        idRank = label.role;
        idAt = scanner.at;
      }
      if (label.choice === 1) hasText = true;
      else if (first === QUOTE && !label.seen) this.noteUnindexed(label);
      label.seen ||= label.choice === 1 || first === QUOTE;
      scanner.value(label.choice === 1 ? labels.withElseField(label.field) : -1);
    }
    if (idAt < 0) throw this.noId(start);
    if (!hasText) collector.textless++;
    this.finish(block, start, idAt);
  }

  private noteUnindexed({ name, role }: Label): void {
    if (!this.textChosen && role === 0 && name !== '') this.collector.unindexed.add(name);
  }

  private noId(start: number): ParseError {
    const { scanner } = this;
    const keys = new Labels([]);
    scanner.at = start;
    for (let more = scanner.enter(CLOSE_OBJECT); more; more = scanner.more(CLOSE_OBJECT)) {
      scanner.key(keys);
      scanner.value(-1);
    }
    const found = examples(keys.all.map(({ name }) => JSON.stringify(name))) || 'none';
    const wanted = listed(this.idKeys.slice(0, 6), 'or');
    return new ParseError(
      `the document has no key ${wanted}; it has ${found}. Name the docno's key with --id-key.`,
      start,
    );
  }
}
