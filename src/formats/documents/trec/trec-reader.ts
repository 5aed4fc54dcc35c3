// Parses TREC documents in one pass. It jumps from one `<` or `&` to the next, and passes the text between to the sink.
import { Marks } from '../../../kernels/marks/host.ts';
import { bomLength } from '../../input/encoding.ts';
import { isBlank, isLetter } from '../bytes.ts';
import type { Collector, Note } from '../collector.ts';
import type { ReadOptions, RecordReader } from '../format.ts';
import { type Label, Labels } from '../labels.ts';
import { AMPERSAND, EntityDecoder, UNKNOWN_ENTITY } from '../markup/entities.ts';
import { OpenTags, UNCLOSED_SKIPPED_TAG } from '../markup/open-tags.ts';
import {
  endOfClosing,
  endOfDeclaration,
  endOfName,
  endOfTag,
  GREATER,
  LESS,
  matchesWord,
  SLASH,
} from '../markup/tags.ts';
import { ParseError } from '../parse-error.ts';
import { RecentTags } from './recent-tags.ts';

const [DOC, DOCNO, DOCHDR, CODE] = [1, 2, 3, 4];
const ROLES = { doc: DOC, docno: DOCNO, dochdr: DOCHDR, script: CODE, style: CODE };
const NONE = -1;

const OUTSIDE: Note = { says: 'skipped {} of text outside any <DOC>', noun: 'byte' };
const STRAY_END: Note = { says: 'skipped {} that no <DOC> opened', noun: '</DOC> tag' };
const NOT_CLOSED = 'this <DOC> is not closed. Add </DOC>, or check whether the file is truncated.';

/** `</DOC>` always ends a document, even inside a comment or script, so a malformed document cannot absorb the next. */
export class TrecReader implements RecordReader {
  private readonly marks = new Marks(LESS, AMPERSAND);
  private readonly recent = new RecentTags();
  private readonly entities = new EntityDecoder();
  private readonly labels: Labels;
  private readonly tags: OpenTags;
  private block: Buffer = Buffer.alloc(0);
  /** Where the text that has not yet been passed on starts, and whether it holds `&`. */
  private textStart = 0;
  private hasEntity = false;
  private docStart = NONE;
  private docnoStart = NONE;
  private docnoEnd = NONE;
  /** After a DOCHDR comes a web page, which may hold any tags. */
  private inPage = false;
  /**
   * `limit` caches the offset of the next `</DOC>`. `missing` holds the terminators, such as `-->`, that are known not
   * to occur before it, so that many unclosed comments do not each search the whole document.
   */
  private limit = NONE;
  private readonly missing = new Set<string>();

  constructor(
    private readonly collector: Collector,
    options: ReadOptions,
  ) {
    this.labels = new Labels(options.fields);
    for (const [name, role] of Object.entries(ROLES)) this.labels.named(name).role = role;
    const header = this.labels.named('dochdr');
    if (header.field === 0) header.choice = -1;
    this.tags = new OpenTags(this.labels, options);
    collector.labels = this.labels;
  }

  read(block: Buffer): void {
    const { marks } = this;
    this.block = block;
    this.textStart = 0;
    this.limit = NONE;
    this.recent.begin(block);
    marks.scan(block);
    for (let at = marks.next(0); at < block.length; ) {
      let end = NONE;
      if (block[at] === AMPERSAND) this.hasEntity = true;
      else end = this.markup(at);
      if (end !== NONE) this.textStart = end;
      at = marks.next(end === NONE ? at + 1 : end);
    }
    if (this.docStart !== NONE) throw new ParseError(NOT_CLOSED, this.docStart);
    this.flush(block.length);
  }

  restart(): void {
    // Nothing needs resetting between files.
  }

  /** Handles what the `<` at `start` opens, and returns the offset after it, or NONE if it is only text. */
  private markup(start: number): number {
    const { block } = this;
    const closing = block[start + 1] === SLASH;
    const nameStart = closing ? start + 2 : start + 1;
    const recent = this.recent.find(nameStart);
    if (recent) return this.tag(recent, closing, start, nameStart + recent.length + 1);
    if (!isLetter(block[nameStart])) return this.declaration(start);
    const nameEnd = endOfName(block, nameStart);
    const end = block[nameEnd] === GREATER ? nameEnd + 1 : endOfTag(block, nameEnd, this.inPage);
    if (end === NONE) return NONE;
    const label = this.labels.find(block, nameStart, nameEnd);
    if (end === nameEnd + 1) this.recent.remember(label, nameStart);
    return this.tag(label, closing, start, end);
  }

  private tag(label: Label, closing: boolean, start: number, end: number): number {
    if (this.docnoStart !== NONE && this.docnoEnd === NONE) {
      if (label.role !== DOCNO || !closing)
        throw new ParseError('this <DOCNO> is not closed. Add </DOCNO>.', this.docnoStart);
      this.docnoEnd = start;
      this.hasEntity = false;
      return end;
    }
    this.flush(start);
    if (closing) this.close(label, end);
    else if (this.block[end - 2] !== SLASH || label.role === DOC) return this.open(label, start, end);
    return end;
  }

  private open(label: Label, start: number, end: number): number {
    if (label.role === DOCNO) {
      this.openDocno(start, end);
      return end;
    }
    if (label.role === DOC && !this.inPage) {
      if (this.docStart !== NONE) throw new ParseError(NOT_CLOSED, this.docStart);
      this.docStart = start;
    }
    if (this.docStart === NONE) return end;
    label.seen = true;
    if (label.role === DOCHDR) this.inPage = true;
    if (label.field !== 0 || label.choice !== 0) this.tags.open(label, start);
    else if (label.role === CODE && this.inPage) return Math.max(end, this.findClosing(label.name, end));
    return end;
  }

  private openDocno(start: number, end: number): void {
    if (this.docStart === NONE)
      throw new ParseError('this <DOCNO> is outside any document. Add <DOC> before it.', start);
    if (this.docnoStart !== NONE) {
      throw new ParseError('this document has a second <DOCNO>. Remove it, or add the missing </DOC>.', this.docStart);
    }
    this.docnoStart = end;
  }

  private close(label: Label, end: number): void {
    if (label.role !== DOC) {
      if (label.field !== 0 || label.choice !== 0) this.tags.close(label);
    } else if (this.docStart === NONE) this.collector.note(STRAY_END);
    else {
      if (this.docnoStart === NONE)
        throw new ParseError('this <DOC> has no <DOCNO>. Give every document one.', this.docStart);
      if (this.tags.closeAll()) this.collector.note(UNCLOSED_SKIPPED_TAG);
      this.collector.finish(this.block, this.docnoStart, this.docnoEnd, this.docStart, end);
      this.docStart = this.docnoStart = this.docnoEnd = NONE;
      this.inPage = false;
    }
  }

  /** A comment, a CDATA section, a declaration or a processing instruction. */
  private declaration(start: number): number {
    const { block } = this;
    if (block[start + 1] !== 0x21 && block[start + 1] !== 0x3f) return NONE;
    if (this.docnoStart !== NONE && this.docnoEnd === NONE) {
      throw new ParseError('this <DOCNO> holds markup. Leave only the id in it.', start);
    }
    const isData = matchesWord(block, start, '<![cdata[');
    const ending = isData ? ']]>' : matchesWord(block, start, '<!--') ? '-->' : undefined;
    const found = ending ? this.find(ending, start + 2) : NONE;
    const end = found !== NONE ? found + 3 : isData ? start + 9 : endOfDeclaration(block, start);
    if (end === NONE) return NONE;
    this.flush(start);
    if (isData && found !== NONE) {
      this.textStart = start + 9;
      this.flush(found);
    }
    return end;
  }

  private find(ending: string, from: number): number {
    const limit = this.limitAfter(from);
    const found = this.missing.has(ending) ? NONE : this.block.subarray(0, limit).indexOf(ending, from);
    if (found === NONE) this.missing.add(ending);
    return found;
  }

  private findClosing(name: string, from: number): number {
    const limit = this.limitAfter(from);
    const found = this.missing.has(name) ? limit : this.nextClosing(name, from, limit);
    if (found < limit) return found;
    this.missing.add(name);
    return NONE;
  }

  private limitAfter(from: number): number {
    if (this.limit < from) {
      this.limit = this.nextClosing('doc', from, this.block.length);
      this.missing.clear();
    }
    return this.limit;
  }

  private nextClosing(name: string, from: number, limit: number): number {
    const { block, marks } = this;
    let at = marks.next(from);
    while (at < limit && (block[at] !== LESS || endOfClosing(block, at, name) === NONE)) at = marks.next(at + 1);
    return at;
  }

  /** Passes on the text before `end`. */
  private flush(end: number): void {
    const { block, textStart: start, hasEntity, entities, collector } = this;
    const { fields } = this.tags;
    this.hasEntity = false;
    if (end === start || (end === start + 1 && isBlank(block[start]))) return;
    if (this.docStart === NONE) collector.note(OUTSIDE, countVisible(block, start, end));
    else if (fields < 0) return;
    else if (!hasEntity) collector.sink.text(block, start, end, fields);
    else {
      const text = entities.decode(block, start, end);
      collector.sink.rewrittenText(text, 0, entities.size, fields);
      collector.note(UNKNOWN_ENTITY, entities.unknown);
    }
  }
}

function countVisible(block: Buffer, start: number, end: number): number {
  let count = 0;
  for (let at = start; at < end; at++) {
    if (bomLength(block, at) > 0) at += 2;
    else if (!isBlank(block[at]) || block[at] === 0) count++;
  }
  return count;
}
