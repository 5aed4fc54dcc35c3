// Parses TREC documents by Terrier's rules, quirks included, so that an index can match Terrier's.
import { Marks } from '../../../kernels/marks/host.ts';
import { isBlank, lowerCase } from '../bytes.ts';
import type { Collector, Note } from '../collector.ts';
import type { ReadOptions, RecordReader } from '../format.ts';
import { Labels } from '../labels.ts';
import { AMPERSAND } from '../markup/entities.ts';
import { OpenTags, UNCLOSED_SKIPPED_TAG } from '../markup/open-tags.ts';
import { GREATER, LESS, matchesWord, SLASH } from '../markup/tags.ts';
import { ParseError } from '../parse-error.ts';

const [SPACE, BANG, SEMICOLON, SQUARE] = [0x20, 0x21, 0x3b, 0x5b];
const CDATA = '<![cdata[';

const ATTRIBUTES: Note = { says: 'skipped {} whose opening tag has attributes, as Terrier does', noun: 'document' };
const OTHER_CASE: Note = { says: 'skipped {} whose opening tag is in another letter case', noun: 'document' };
const NO_DOCNO: Note = { says: 'skipped {} without a docno', noun: 'document' };
const BEFORE_DOCNO: Note = { says: 'left out the text before the docno in {}, as Terrier does', noun: 'document' };
const AFTER_SQUARE: Note = { says: 'left out {} between "<![" and the next "[", as Terrier does', noun: 'byte' };
const AFTER_EMPTY: Note = {
  says: 'left out {} between "<!>" and the next "<" or ">", as Terrier does',
  noun: 'byte',
};

/** The tags around a document and its docno, which Terrier matches byte for byte. */
export class DocumentTags {
  readonly doc: Buffer;
  readonly docEnd: Buffer;
  readonly id: Buffer;
  readonly idEnd: Buffer;

  constructor(
    doctag: string,
    idtag: string,
    readonly caseSensitive: boolean,
  ) {
    const tags = [`<${doctag}>`, `</${doctag}>`, `<${idtag}>`, `</${idtag}>`];
    [this.doc, this.docEnd, this.id, this.idEnd] = tags.map((tag) => Buffer.from(tag));
  }

  isAt(bytes: Buffer, at: number, tag: Buffer, length = tag.length, exactly = this.caseSensitive): boolean {
    for (let i = 1; i < length; i++) {
      const byte = bytes[at + i];
      if (byte !== tag[i] && (exactly || lowerCase(byte) !== lowerCase(tag[i]))) return false;
    }
    return bytes[at] === LESS;
  }
}

/**
 * Extracts the same text as Terrier's TRECCollection. Unlike Terrier, it reports what it skips, and never lets a
 * malformed document absorb the next one.
 */
export class TerrierReader implements RecordReader {
  private readonly marks = new Marks(LESS, AMPERSAND);
  private readonly labels: Labels;
  private readonly tags: OpenTags;
  /** The chosen and skipped tags as the user spelt them. */
  private readonly spellings: string[];
  private readonly headerEnds: Buffer[];
  private block: Buffer = Buffer.alloc(0);
  /** Set once the reader is given whole pages, in which no tag ends a document. */
  private readsPages = false;

  constructor(
    private readonly collector: Collector,
    options: ReadOptions,
    private readonly docTags: DocumentTags,
    /** A document's text starts after these elements, such as the DOCHDR of a web page. */
    after: readonly string[] = [],
  ) {
    this.headerEnds = after.map((name) => Buffer.from(`</${name}>`));
    this.labels = new Labels(options.fields);
    this.tags = new OpenTags(this.labels, options);
    this.spellings = [...(options.tags ?? []), ...(options.skipTags ?? [])];
    collector.labels = this.labels;
  }

  read(block: Buffer): void {
    const { marks, docTags } = this;
    this.block = block;
    marks.scan(block);
    for (let at = marks.next(0); at < block.length; at = marks.next(at)) {
      if (docTags.isAt(block, at, docTags.doc)) at = this.document(at);
      else this.noteNearMiss(at++);
    }
  }

  /** Passes on the text of one page, which is UTF-8, as Terrier's TaggedDocument finds it. The caller ends the document. */
  page(bytes: Buffer): void {
    this.readsPages = true;
    this.block = bytes;
    this.marks.scan(bytes);
    this.body(0);
    if (this.tags.closeAll()) this.collector.note(UNCLOSED_SKIPPED_TAG);
  }

  /** Passes on a document that has no markup. */
  plain(bytes: Buffer): void {
    this.collector.sink.rewrittenText(bytes, 0, bytes.length, this.labels.withElseField(0));
  }

  restart(): void {
    // Nothing needs resetting between files.
  }

  private noteNearMiss(at: number): void {
    const { block, docTags, collector } = this;
    const name = docTags.doc.length - 1;
    if (!docTags.isAt(block, at, docTags.doc, name, false)) return;
    if (block[at + name] === GREATER) collector.note(OTHER_CASE);
    else if (isBlank(block[at + name])) collector.note(ATTRIBUTES);
  }

  /** Reads the document that opens at `start`, and returns the offset at which to look for the next. */
  private document(start: number): number {
    const { block, docTags, collector } = this;
    const { doc, docEnd, id, idEnd } = docTags;
    const idAt = this.find(start + doc.length, id, docEnd, doc);
    if (!docTags.isAt(block, idAt, id)) {
      collector.note(NO_DOCNO);
      return idAt;
    }
    const idEndAt = this.find(idAt + id.length, idEnd, docEnd, doc);
    if (!docTags.isAt(block, idEndAt, idEnd)) throw new ParseError(`this ${id} is not closed. Add ${idEnd}.`, idAt);
    if (this.holdsText(start + doc.length, idAt)) collector.note(BEFORE_DOCNO);
    let from = idEndAt + idEnd.length;
    for (const headerEnd of this.headerEnds) {
      const at = this.find(from, headerEnd, docEnd, doc);
      if (docTags.isAt(block, at, headerEnd)) from = at + headerEnd.length;
    }
    const end = this.body(from);
    if (end < 0)
      throw new ParseError(`this ${doc} is not closed. Add ${docEnd}, or check whether the file is truncated.`, start);
    if (this.tags.closeAll()) collector.note(UNCLOSED_SKIPPED_TAG);
    collector.finish(block, idAt + id.length, idEndAt, start, end);
    return end;
  }

  /** Passes the text on, and returns the offset after the closing tag, or -1 if that is missing. */
  private body(from: number): number {
    const { block, marks, docTags, tags } = this;
    let start = from;
    for (let at = marks.next(start); at < block.length; at = marks.next(start)) {
      if (at > start && tags.fields >= 0) this.collector.sink.text(block, start, at, tags.fields);
      if (block[at] === AMPERSAND) start = this.endOfEntity(at);
      else if (this.readsPages) start = this.tag(at);
      else if (docTags.isAt(block, at, docTags.docEnd)) return at + docTags.docEnd.length;
      else if (this.opensDocument(at)) break;
      else start = this.tag(at);
    }
    if (this.readsPages && start < block.length && tags.fields >= 0)
      this.collector.sink.text(block, start, block.length, tags.fields);
    return -1;
  }

  /** A web page may contain a <doc> tag of its own, so one starts a document only if the docno directly follows it. */
  private opensDocument(start: number): boolean {
    const { block, docTags } = this;
    if (!docTags.isAt(block, start, docTags.doc)) return false;
    let at = start + docTags.doc.length;
    while (isBlank(block[at])) at++;
    return docTags.isAt(block, at, docTags.id);
  }

  /** Any `<` opens a tag, which lasts until the next `>` or `<`. */
  private tag(start: number): number {
    const { block } = this;
    if (block[start + 1] === BANG) return block[start + 2] === SQUARE ? this.section(start) : this.comment(start);
    const closing = block[start + 1] === SLASH;
    const nameStart = start + (closing ? 2 : 1);
    let at = nameStart;
    while (at < block.length && !isBlank(block[at]) && !isBracket(block[at])) at++;
    if (at > nameStart) this.follow(nameStart, at, closing);
    while (at < block.length && !isBracket(block[at])) at++;
    return block[at] === GREATER ? at + 1 : at;
  }

  /** Terrier takes any `<![` for the start of `<![CDATA[`, and discards all up to the next `[` in the document. */
  private section(start: number): number {
    const { block } = this;
    if (matchesWord(block, start, CDATA)) return start + CDATA.length;
    const from = start + '<!['.length;
    let at = from;
    while (at < block.length && block[at] !== SQUARE && !this.endsDocument(at)) at++;
    this.collector.note(AFTER_SQUARE, at - from);
    return at;
  }

  /** Terrier passes over the character after `<!` whatever it is, so `<!>` does not end at its own bracket. */
  private comment(start: number): number {
    const { block } = this;
    const first = start + '<!'.length;
    if (first >= block.length || this.endsDocument(first)) return first;
    let at = first + 1;
    while (at < block.length && !isBracket(block[at])) at++;
    if (block[first] === GREATER) this.collector.note(AFTER_EMPTY, at - first - 1);
    return block[at] === GREATER ? at + 1 : at;
  }

  private endsDocument(at: number): boolean {
    const { block, docTags } = this;
    return (
      block[at] === LESS && !this.readsPages && (docTags.isAt(block, at, docTags.docEnd) || this.opensDocument(at))
    );
  }

  private follow(start: number, end: number, closing: boolean): void {
    const label = this.labels.find(this.block, start, end);
    if (label.choice !== 0 && this.docTags.caseSensitive) {
      if (!this.spellings.includes(this.block.toString('utf8', start, end))) return;
    }
    if (!closing) label.seen = true;
    if (label.field === 0 && label.choice === 0) return;
    if (closing) this.tags.close(label);
    else this.tags.open(label, start);
  }

  /** A line break does not end an entity. */
  private endOfEntity(start: number): number {
    const { block } = this;
    let at = start + 1;
    while (at < block.length && block[at] !== SEMICOLON && block[at] !== SPACE && !isBracket(block[at])) at++;
    return at;
  }

  /** The offset of the first of three tags, or the block's length. */
  private find(from: number, a: Buffer, b: Buffer, c: Buffer): number {
    const { block, marks, docTags } = this;
    let at = marks.next(from);
    while (
      at < block.length &&
      !(docTags.isAt(block, at, a) || docTags.isAt(block, at, b) || docTags.isAt(block, at, c))
    )
      at = marks.next(at + 1);
    return at;
  }

  private holdsText(start: number, end: number): boolean {
    let at = start;
    while (at < end && isBlank(this.block[at])) at++;
    return at < end && this.block.toString('latin1', at, end).replace(/<[^<>]*>?|\s/g, '') !== '';
  }
}

const isBracket = (byte: number) => byte === LESS || byte === GREATER;
