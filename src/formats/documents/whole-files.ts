// Formats in which a file is one document, and its name is the docno.
import type { Collector, Note } from './collector.ts';
import type { DocumentFormat, FileLayout, RecordReader } from './format.ts';
import { PageReader } from './web/page.ts';

const AS_TEXT: Note = { says: 'read {} as one document each, named by its path', noun: 'text file' };
const FIRST_TAG = /^\s*<(!doctype\s+html|html|head|body|title|meta|link|script|style|div|p|h[1-6]|table|center)[\s>]/i;

const isText = (head: string) => !head.includes('\0') && !/^%(PDF-|!PS)/.test(head);

export const html: DocumentFormat = {
  name: 'html',
  about: 'one web page to a file',
  recognises: (head) => FIRST_TAG.test(head) || (/^\s*</.test(head) && /<(html|body)[\s>]/i.test(head.slice(0, 8192))),
  mayHold: isText,
  takes: ['tags', 'skipTags'],
  whole: true,
  raw: true,
  cut: () => 0,
  seekable: false,
  open(collector, options, layout) {
    const page = new PageReader(collector, options);
    return fileReader(collector, layout, (block) => page.html(block));
  },
};

export const text: DocumentFormat = {
  name: 'text',
  about: 'one plain text to a file',
  recognises: isText,
  mayHold: isText,
  takes: [],
  whole: true,
  cut: () => 0,
  seekable: false,
  open(collector, options, layout) {
    const page = new PageReader(collector, options);
    const isGuessed = options.format.toLowerCase() === 'auto';
    return fileReader(collector, layout, (block) => {
      page.plain(block);
      if (isGuessed) collector.note(AS_TEXT);
    });
  },
};

function fileReader(collector: Collector, firstLayout: FileLayout, readText: (block: Buffer) => void): RecordReader {
  let layout = firstLayout;
  return {
    read(block) {
      readText(block);
      finish(collector, layout, block);
    },
    restart(next) {
      layout = next;
    },
  };
}

function finish(collector: Collector, { path = '' }: FileLayout, block: Buffer): void {
  const docno = Buffer.from(path.replace(/[\p{Cc}\s]/gu, encodeURIComponent));
  collector.finish(docno, 0, docno.length, 0, block.length);
}
