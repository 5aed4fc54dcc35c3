// Formats in which a file is one document, and its name is the docno.
import type { Collector, Note } from './collector.ts';
import type { DocumentFormat, FileLayout, ReadOptions, RecordReader } from './format.ts';
import { PageReader } from './web/page.ts';

const AS_TEXT: Note = { says: 'read {} as one document each, named by its path', noun: 'text file' };
const FIRST_TAG = /^\s*<(!doctype\s+html|html|head|body|title|meta|link|script|style|div|p|h[1-6]|table|center)[\s>]/i;
/** A file's extension, with that of its compression. It has a letter, so the name 2101.00001 has none. */
const EXTENSION = /(?<=[^/])(\.[a-z][a-z\d]{0,7})?(\.(gz|bz2|xz|zst|z))?$/i;

const isText = (head: string) => !head.includes('\0') && !/^%(PDF-|!PS)/.test(head);

export const html: DocumentFormat = {
  name: 'html',
  about: 'one web page to a file',
  recognises: (head) => FIRST_TAG.test(head) || (/^\s*</.test(head) && /<(html|body)[\s>]/i.test(head.slice(0, 8192))),
  mayHold: isText,
  takes: ['tags', 'skipTags', 'dropExtension'],
  whole: true,
  raw: true,
  cut: () => 0,
  seekable: false,
  open(collector, options, layout) {
    const page = new PageReader(collector, options);
    return fileReader(collector, options, layout, (block) => page.html(block));
  },
};

export const text: DocumentFormat = {
  name: 'text',
  about: 'one plain text to a file',
  recognises: isText,
  mayHold: isText,
  takes: ['dropExtension'],
  whole: true,
  cut: () => 0,
  seekable: false,
  open(collector, options, layout) {
    const page = new PageReader(collector, options);
    const isGuessed = options.format.toLowerCase() === 'auto';
    return fileReader(collector, options, layout, (block) => {
      page.plain(block);
      if (isGuessed) collector.note(AS_TEXT);
    });
  },
};

function fileReader(
  collector: Collector,
  { dropExtension }: ReadOptions,
  firstLayout: FileLayout,
  readText: (block: Buffer) => void,
): RecordReader {
  let layout = firstLayout;
  return {
    read(block) {
      readText(block);
      const { path = '' } = layout;
      finish(collector, dropExtension ? path.replace(EXTENSION, '') : path, block);
    },
    restart(next) {
      layout = next;
    },
  };
}

function finish(collector: Collector, path: string, block: Buffer): void {
  const docno = Buffer.from(path.replace(/[\p{Cc}\s]/gu, encodeURIComponent));
  collector.finish(docno, 0, docno.length, 0, block.length);
}
