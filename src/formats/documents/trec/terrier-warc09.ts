// Reads the draft WARC 0.9 as Terrier's WARC09Collection does. A record starts with a line that gives its length.
import type { FormatArguments } from '../../terrier/format-arguments.ts';
import { ParseError } from '../parse-error.ts';
import { type Collection, openWebPages } from './terrier-pages.ts';

/** Each record's type and extent. The last may end beyond the text. */
function* recordsIn(text: string): Generator<{ type: string; start: number; end: number }> {
  const firstLine = /^warc\/0\.9 +([1-9]\d*) +(\S+)/gim;
  for (let found = firstLine.exec(text); found; found = firstLine.exec(text)) {
    firstLine.lastIndex = found.index + Number(found[1]);
    yield { type: found[2], start: found.index, end: firstLine.lastIndex };
  }
}

/** A docno is the file's number and the response's, as in 1-2. */
export function warc09Collection(given: FormatArguments): Collection {
  return {
    recognises: (head) => /^\s*warc\/0\.9 /i.test(head),
    mayHold: () => false,
    raw: true,
    // Responses are numbered within their file, so one worker must read all of it.
    seekable: false,
    cut: (bytes) => [...recordsIn(bytes.toString('latin1'))].findLast(({ end }) => end <= bytes.length)?.end ?? 0,
    open(collector, options) {
      const readPage = openWebPages(collector, options, given);
      return {
        read(block) {
          const text = block.toString('latin1');
          for (const { type, start, end } of recordsIn(text)) {
            if (end > text.length) throw new ParseError('the file ends inside this WARC record. Copy it again.', start);
            if (type !== 'response') continue;
            // An empty line follows the record's own header, and another follows the HTTP header.
            const header = /^.*?\n\r?\n.*?\n\r?\n/s.exec(text.slice(start, end))?.[0] ?? text.slice(start, end);
            readPage(block.subarray(start + header.length, end), header);
            const docno = Buffer.from(`${collector.file.number}-${collector.documents + 1}`);
            collector.finish(docno, 0, docno.length, start, end);
          }
        },
      };
    },
  };
}
