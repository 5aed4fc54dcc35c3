// Extracts the visible text from HTML, leaving out scripts, styles and comments.
import { Marks } from '../../../kernels/marks/host.ts';
import { SPACE } from '../../input/lines.ts';
import { isBlank, isLetter, Scratch } from '../bytes.ts';
import type { Collector, Note } from '../collector.ts';
import type { ReadOptions } from '../format.ts';
import { type Label, Labels } from '../labels.ts';
import { AMPERSAND, EntityDecoder, UNKNOWN_ENTITY } from '../markup/entities.ts';
import { OpenTags } from '../markup/open-tags.ts';
import { endOfClosing, endOfName, GREATER, LESS, matchesWord, SLASH } from '../markup/tags.ts';
import { fromDeclaredCharset } from './charset.ts';

const [INLINE, CODE, TITLE, BODY] = [1, 2, 3, 4];
/**
 * These tags can occur inside a word, as in `<b>W</b>eir`. Links and spans are so often list items that we let them
 * separate words.
 */
const INLINE_TAGS = 'b i u s em strong small big font tt mark wbr ins del strike'.split(' ');
const UNCLOSED: Note = { says: 'left out the end of {}, inside an unclosed tag, script or style', noun: 'page' };

/** Sends the text of web pages to the sink. The first title goes in the field `title`, and the rest in `body`. */
export class PageReader {
  private readonly marks = new Marks(LESS, LESS);
  private readonly entities = new EntityDecoder();
  private readonly scratch = new Scratch();
  private readonly labels: Labels;
  private readonly tags: OpenTags;
  private readonly body: Label;
  private readonly url: Label;
  private page: Buffer = Buffer.alloc(0);
  /** How much text the scratch buffer holds. */
  private size = 0;
  private titled = false;
  private commentsClose = true;

  constructor(
    private readonly collector: Collector,
    options: ReadOptions,
  ) {
    const labels = new Labels(options.fields);
    for (const name of INLINE_TAGS) labels.named(name).role = INLINE;
    for (const [name, role] of Object.entries({ script: CODE, style: CODE, title: TITLE, body: BODY })) {
      labels.named(name).role = role;
    }
    this.tags = new OpenTags(labels, options);
    this.body = labels.named('body');
    this.body.seen = true;
    this.url = labels.named('url');
    this.labels = collector.labels = labels;
  }

  /** Adds the page's URL, which is indexed only if the user asked for the field `url`. */
  address(bytes: string): void {
    this.url.seen = true;
    if (this.url.field === 0) return;
    const text = this.collector.repaired(Buffer.from(bytes, 'latin1'));
    this.collector.sink.rewrittenText(text, 0, text.length, this.url.field);
  }

  plain(saved: Buffer, httpHeader = ''): void {
    const text = this.begin(saved, httpHeader);
    if (this.tags.fields >= 0) this.collector.sink.rewrittenText(text, 0, text.length, this.tags.fields);
    this.tags.closeAll();
  }

  html(saved: Buffer, httpHeader = ''): void {
    const { marks } = this;
    const page = this.begin(saved, httpHeader);
    this.scratch.reserve(page.length);
    marks.scan(page);
    let start = 0;
    for (let at = marks.next(0); at < page.length; at = marks.next(Math.max(start, at + 1))) {
      if (!this.opensMarkup(at)) continue;
      this.append(start, at);
      start = this.markup(at);
      if (start < 0) {
        this.collector.note(UNCLOSED);
        start = page.length;
      }
    }
    this.append(start, page.length);
    this.flush();
    this.tags.closeAll();
  }

  private begin(saved: Buffer, httpHeader: string): Buffer {
    this.page = this.collector.repaired(fromDeclaredCharset(saved, httpHeader, this.collector));
    this.titled = false;
    this.commentsClose = true;
    this.tags.open(this.body, 0);
    return this.page;
  }

  private opensMarkup(at: number): boolean {
    const next = this.page[at + 1];
    return isLetter(next === SLASH ? this.page[at + 2] : next) || next === 0x21 || next === 0x3f;
  }

  /** Returns the offset after what starts here, or -1 if that never ends. */
  private markup(start: number): number {
    const { page } = this;
    const closing = page[start + 1] === SLASH;
    const nameStart = start + (closing ? 2 : 1);
    if (!isLetter(page[nameStart])) return this.endOfComment(start);
    const nameEnd = endOfName(page, nameStart);
    const end = endOfAttributes(page, nameEnd);
    if (end < 0) return end;
    const label = this.labels.find(page, nameStart, nameEnd);
    const opening = !closing && page[end - 2] !== SLASH;
    label.seen = true;
    if (label.role !== INLINE) this.scratch.bytes[this.size++] = SPACE;
    if (label.role === TITLE) return opening && !this.titled ? this.title(label, end) : end;
    if (label.role !== BODY && (label.field !== 0 || label.choice !== 0)) {
      this.flush();
      if (opening) this.tags.open(label, end);
      else if (closing) this.tags.close(label);
    } else if (label.role === CODE && opening) return this.endOfCode(label.name, end);
    return end;
  }

  /** A title ends at the next tag, so an unclosed one does not absorb the whole page. */
  private title(label: Label, start: number): number {
    const { tags, marks } = this;
    let end = marks.next(start);
    while (end < this.page.length && !this.opensMarkup(end)) end = marks.next(end + 1);
    this.titled = true;
    this.flush();
    tags.close(this.body);
    tags.open(label, start);
    this.append(start, end);
    this.flush();
    tags.close(label);
    tags.open(this.body, 0);
    return end;
  }

  private endOfCode(name: string, from: number): number {
    for (let at = this.marks.next(from); at < this.page.length; at = this.marks.next(at + 1)) {
      const end = endOfClosing(this.page, at, name);
      if (end >= 0) return end;
    }
    return -1;
  }

  private endOfComment(start: number): number {
    if (this.commentsClose && matchesWord(this.page, start, '<!--')) {
      const end = this.page.indexOf('-->', start + 2);
      if (end >= 0) return end + 3;
      this.commentsClose = false;
    }
    return this.page.indexOf(GREATER, start) + 1 || -1;
  }

  private append(start: number, end: number): void {
    const { page } = this;
    const text = this.scratch.bytes;
    if (end - start > 64) this.size += page.copy(text, this.size, start, end);
    else for (let at = start; at < end; at++) text[this.size++] = page[at];
  }

  private flush(): void {
    const { collector, entities, size } = this;
    const { fields } = this.tags;
    const text = this.scratch.bytes.subarray(0, size);
    this.size = 0;
    if (fields < 0 || size === 0) return;
    if (!text.includes(AMPERSAND)) collector.sink.rewrittenText(text, 0, size, fields);
    else {
      collector.sink.rewrittenText(entities.decode(text, 0, size), 0, entities.size, fields);
      collector.note(UNKNOWN_ENTITY, entities.unknown);
    }
  }
}

/** The offset after the first `>` that is not in a quoted value, or -1. */
function endOfAttributes(page: Buffer, from: number): number {
  for (let at = from; at < page.length; at++) {
    if (page[at] === GREATER) return at + 1;
    if (page[at] !== 0x3d) continue;
    while (isBlank(page[at + 1])) at++;
    const quote = page[at + 1];
    if (quote === 0x22 || quote === 0x27) at = Math.max(at, page.indexOf(quote, at + 2));
  }
  return -1;
}
