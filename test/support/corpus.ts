import { planCorpus } from '../../src/formats/corpus/plan.ts';
import { readPiece } from '../../src/formats/corpus/read.ts';
import { SourceJoiner, unpackSources } from '../../src/formats/corpus/sources.ts';
import { summariseCorpus } from '../../src/formats/corpus/summary.ts';

/** Writes each document as `docno: text|text`, with `@fields` after text that lies in any. */
export function recordingSink() {
  const documents = [];
  let texts = [];
  const decode = (bytes, start, end) => new TextDecoder('utf-8', { fatal: true }).decode(bytes.subarray(start, end));
  function text(bytes, start, end, fields) {
    const words = decode(bytes, start, end).trim().replace(/\s+/g, ' ');
    if (words) texts.push(fields ? `${words}@${fields}` : words);
  }
  function discard() {
    texts = [];
  }
  function finish(docno, start, end) {
    documents.push(`${decode(docno, start, end)}: ${texts.join('|')}`);
    discard();
  }
  return { documents, text, rewrittenText: text, finish, discard };
}

/** Plans, reads and summarises a corpus, with pieces and reports passed through JSON. */
export async function readCorpus(paths, spool, { pieceBytes = 1 << 30, ...given } = {}) {
  const options = { format: 'auto', fields: [], ...given };
  const warnings = [];
  const warn = (message) => warnings.push(message);
  const travel = (value) => JSON.parse(JSON.stringify(value));
  const plan = await planCorpus(paths, options, { pieceBytes: () => pieceBytes, spool, warn });
  const sink = recordingSink();
  const pieces = [];
  const reports = [];
  for await (const piece of plan.pieces) {
    pieces.push(travel(piece));
    reports.push(travel(await readPiece(pieces.at(-1), options, sink)));
  }
  summariseCorpus(reports, options, warn);
  const sources = [];
  const joiner = new SourceJoiner((block) => sources.push(...unpackSources(block)));
  for (const report of reports) joiner.add(report);
  joiner.flush();
  return { documents: sink.documents, warnings, sources, pieces, reports, options };
}

/** A function that reads some content as the corpus file `corpus`. */
export const contentReader = (scratch) => (content, options) =>
  readCorpus([scratch.write('corpus', content)], scratch.path('spool'), options);
