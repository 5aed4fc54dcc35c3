// Adds a plug-in's document format. Whippet splits the input into records, and the plug-in parses each one.
import { InputError } from '../../base/errors.ts';
import { CIFF } from '../../formats/ciff/detect.ts';
import type { Collector } from '../../formats/documents/collector.ts';
import type { DocumentFormat, ReadOptions, RecordReader } from '../../formats/documents/format.ts';
import { Labels } from '../../formats/documents/labels.ts';
import { ParseError } from '../../formats/documents/parse-error.ts';
import { DOCUMENT_FORMATS } from '../../formats/documents/registry.ts';
import { type Declared, extend, type Guarded } from '../declared.ts';
import { describeValue, isPlainObject } from '../values.ts';

export function addFormat(declared: Declared): void {
  const taken = [...DOCUMENT_FORMATS, { name: CIFF }, { name: 'auto' }];
  const { name, about, aliases } = declared.heading(['recognises', 'separator', 'parse'], taken);
  const [parse, recognises] = [declared.method('parse'), declared.optionalMethod('recognises')];
  const isLine = (value: unknown) => typeof value === 'string' && !/[\r\n]/.test(value);
  const framing = new Framing(declared.optional<string>('separator', 'the text of one line', isLine));
  const format: DocumentFormat = {
    ...{ name, about, aliases, hash: declared.origin.hash },
    onlyByName: !recognises,
    recognises: (head) => !recognises || Boolean(recognises(Buffer.from(head, 'latin1').toString())),
    mayHold: () => true,
    takes: ['tags', 'skipTags'],
    cut: (bytes) => framing.cut(bytes),
    next: (block, start) => framing.recordAt(block, start).next,
    seekable: true,
    open: (collector, options) => new ParsingReader(declared, parse, framing, collector, options),
  };
  // It comes first, since a built-in format may well recognise its files too.
  extend(DOCUMENT_FORMATS, format, 0);
}

/** Records are lines, or lie between lines that hold only the separator. */
class Framing {
  private readonly endings: Buffer[];

  constructor(private readonly separator: string | undefined) {
    this.endings = (separator === undefined ? ['\n'] : [`\n${separator}\n`, `\n${separator}\r\n`]).map((text) =>
      Buffer.from(text),
    );
  }

  cut(bytes: Buffer): number {
    const ends = this.endings.map((ending) => [bytes.lastIndexOf(ending), ending.length]);
    return Math.max(...ends.map(([at, length]) => (at < 0 ? 0 : at + length)));
  }

  recordAt(block: Buffer, start: number): { text: string; next: number } {
    const lines: string[] = [];
    let next = start;
    while (next < block.length) {
      const end = block.indexOf(10, next) + 1 || block.length;
      const line = block.toString('utf8', next, end).replace(/^\ufeff|\r?\n?$/g, '');
      next = end;
      if (line === this.separator) break;
      lines.push(line);
      if (this.separator === undefined) break;
    }
    return { text: lines.join('\n'), next };
  }
}

const SKIPPED = { says: "left out {} for which the plug-in's parse gave null", noun: 'record' };

class ParsingReader implements RecordReader {
  private readonly labels: Labels;
  private readonly byDefault: number;

  constructor(
    private readonly declared: Declared,
    private readonly parse: Guarded,
    private readonly framing: Framing,
    private readonly collector: Collector,
    { fields, tags = [], skipTags = [] }: ReadOptions,
  ) {
    this.labels = collector.labels = new Labels(fields);
    for (const name of tags) this.labels.named(name).choice = 1;
    for (const name of skipTags) this.labels.named(name).choice = -1;
    this.byDefault = tags.length > 0 ? -1 : 1;
  }

  read(block: Buffer): void {
    for (let start = 0; start < block.length; ) {
      const { text, next } = this.framing.recordAt(block, start);
      if (text.trim() !== '') this.take(text, start, next);
      start = next;
    }
  }

  private take(record: string, start: number, end: number): void {
    const { collector, labels } = this;
    const document = this.parsed(record, start);
    if (!document) {
      collector.note(SKIPPED);
      return;
    }
    for (const [name, text] of document.parts) {
      const label = labels.named(name);
      label.seen = true;
      const bytes = Buffer.from(text);
      if ((label.choice || this.byDefault) > 0)
        collector.sink.rewrittenText(bytes, 0, bytes.length, labels.withElseField(label.field));
    }
    const docno = Buffer.from(document.docno);
    collector.finish(docno, 0, docno.length, start, end);
  }

  /** A failure is reported as a fault in the record, so that the message has its line and --skip-errors can skip it. */
  private parsed(record: string, start: number): { docno: string; parts: [string, string][] } | null {
    const { declared } = this;
    try {
      const result = this.parse(record);
      if (result === null) return null;
      if (!isPlainObject(result)) throw declared.wrong('parse', 'an object such as { docno, text }, or null,', result);
      const { docno, ...rest } = result;
      if (typeof docno !== 'string')
        throw declared.fault(`gives ${describeValue(docno)} for docno, which must be text`);
      const parts = Object.entries(rest).filter(([, text]) => text !== undefined && text !== null);
      for (const [key, text] of parts.filter(([, each]) => typeof each !== 'string'))
        throw declared.fault(`gives ${describeValue(text)} for ${key}, which must be text`);
      return { docno, parts: parts as [string, string][] };
    } catch (error) {
      throw error instanceof InputError ? new ParseError(error.message, start) : error;
    }
  }
}
