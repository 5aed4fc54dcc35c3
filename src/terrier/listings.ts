// Terrier's listings of an index. A term's id is its position in the lexicon, and Terrier's file pointers, which whippet
// does not have, are printed as zeros.
import { readPositions } from '../index/read/postings.ts';
import type { Index, TermEntry } from '../index/read/reader.ts';
import { mergedTerms } from '../index/read/vocabulary.ts';
import type { Dump } from './request.ts';

/** --printdirect regroups the postings by document in memory, for about this many tokens at a time. */
const DIRECT_TOKENS = 4_000_000;

export const DUMP_LINES: Record<Dump, (index: Index) => Iterable<string>> = {
  *printmeta(index) {
    for (let document = 0; document < index.statistics.documents; document++) yield `${index.docno(document)}\n`;
  },
  *printlexicon(index) {
    for (const [id, { text, documents, frequency, fieldFrequencies }] of terms(index)) {
      const fields = fieldFrequencies.length > 0 ? ` TFf=${fieldFrequencies}` : '';
      yield `${text},term${id} Nt=${documents} TF=${frequency} @{0 0 0}${fields}\n`;
    }
  },
  *printdocid(index) {
    const { documents, fields } = index.statistics;
    const distinct = new Uint32Array(documents);
    for (const [, term] of terms(index)) for (const document of index.postings(term).documents) distinct[document]++;
    for (const [document, count] of distinct.entries()) {
      const lengths = fields.length > 0 ? ` F[${fields.map((_, field) => index.length(document, field))}]` : '';
      yield `${document}: ${index.length(document)}${lengths} ${count}@{${lengths ? '0,0' : '0,0,0'}}\n`;
    }
  },
  *printinverted(index) {
    for (const [id, term] of terms(index)) {
      yield `${id} `;
      for (const [document, details] of postings(index, term)) yield `(${document},${details}) `;
      yield '\n';
    }
  },
  *printdirect(index) {
    const { documents } = index.statistics;
    for (let first = 0, end = 0; first < documents; first = end) {
      for (let tokens = 0; end < documents && tokens < DIRECT_TOKENS; end++) tokens += 1 + index.length(end);
      const lines = Array.from({ length: end - first }, () => '');
      for (const [id, term] of terms(index))
        for (const [document, details] of postings(index, term, first, end))
          lines[document - first] += `(${id},${details}) `;
      for (const [i, line] of lines.entries()) if (line) yield `${first + i} ${line}\n`;
    }
  },
};

export function* terms(index: Index): Generator<[number, TermEntry]> {
  let id = 0;
  for (const [{ cursor }] of mergedTerms(index.segments)) yield [id++, index.term(cursor.term)];
}

/** Each document from `first` to before `end`, with `tf`, `tf,F[0,2]` or `tf,F[0,2],B[0,3]`. */
export function* postings(
  index: Index,
  term: TermEntry,
  first = 0,
  end = Number.POSITIVE_INFINITY,
): Generator<[number, string]> {
  const { documents, frequencies, fieldFrequencies } = index.postings(term);
  const positions = index.view.contents.positions ? readPositions(term.lists, frequencies) : undefined;
  for (let i = 0, at = 0; i < documents.length && documents[i] < end; at += frequencies[i++]) {
    if (documents[i] < first) continue;
    const fields = fieldFrequencies.length > 0 ? `,F[${fieldFrequencies.map((column) => column[i])}]` : '';
    yield [
      documents[i],
      `${frequencies[i]}${fields}${positions ? `,B[${positions.subarray(at, at + frequencies[i])}]` : ''}`,
    ];
  }
}
