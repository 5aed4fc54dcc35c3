// A scan's second pass: scores a batch of topics over the whole corpus, and merges the best documents of each piece.
import type { ScannedCorpus } from './corpus.ts';
import { type ScoreInput, scoreTask } from './score-task.ts';
import type { ScanQuery } from './scorer.ts';
import { type ScoredDocnos, TopK } from './top-k.ts';

export type ScanScoring = Pick<ScoreInput, 'model' | 'collection' | 'depth' | 'everyDocument'>;

/** The estimated memory for one result, over its copies in the worker, in transit and in the calling process. */
const RESULT_BYTES = 160;

/** Splits the queries into batches whose results fit in `budget` bytes. Each batch costs one pass over the corpus. */
export function batchesOf(queries: readonly ScanQuery[], scoring: ScanScoring, budget: number): ScanQuery[][] {
  const { depth, collection, everyDocument } = scoring;
  const batches: ScanQuery[][] = [];
  let room = 0;
  for (const query of queries) {
    const matches = everyDocument ? depth : query.terms.reduce((sum, term) => sum + term.documents, 1);
    const bytes = RESULT_BYTES * Math.min(depth, matches, collection.documents);
    if (bytes > room) {
      batches.push([]);
      room = budget;
    }
    batches[batches.length - 1].push(query);
    room -= bytes;
  }
  return batches;
}

export async function rankBatch(
  corpus: ScannedCorpus,
  queries: ScanQuery[],
  scoring: ScanScoring,
  { terms, omitted }: { terms: string[]; omitted: readonly number[] },
): Promise<TopK[]> {
  const best = queries.map(() => new TopK(scoring.depth));
  const extra = () => ({ ...scoring, queries, floors: best.map((each) => each.floor) });
  for await (const output of corpus.pass(scoreTask, { label: 'scoring', terms, omitted, extra })) {
    for (const [topic, { scores, docnos }] of output.best.entries()) {
      for (let i = 0; i < docnos.length; i++) best[topic].offer(scores[i], docnos[i]);
      best[topic].trim();
    }
  }
  return best;
}

/** Formats run lines exactly as `retrieve` does. */
export function formatRanking({ scores, docnos }: ScoredDocnos, topic: string, tag: string, firstRank: number): Buffer {
  const [head, foot] = [`${topic} Q0 `, ` ${tag}\n`].map((text) => Buffer.from(text).toString('latin1'));
  const lines = docnos.map((docno, i) => `${head}${docno} ${firstRank + i} ${scores[i].toFixed(10)}${foot}`);
  return Buffer.from(lines.join(''), 'latin1');
}
