// The task of a scan's second pass, which scores one piece of the corpus for a batch of queries.
import type { PieceReport } from '../../formats/corpus/piece.ts';
import { defineTask } from '../../jobs/task.ts';
import type { Collection } from '../../models/model.ts';
import { type PieceInput, type TermCounter, type Visitor, visitPiece } from './counter.ts';
import { isScorer, resolveScoring, type ScanQuery, type WholeDocument } from './scorer.ts';
import { type ScoredDocnos, TopK, type TopKThreshold } from './top-k.ts';
import { TopicScores } from './topic-scores.ts';

export interface ScoreInput extends PieceInput {
  model: string;
  collection: Collection;
  queries: ScanQuery[];
  depth: number;
  everyDocument: boolean;
  /** For each query, the threshold that earlier pieces have reached. It saves work and does not affect the run. */
  floors: (TopKThreshold | null)[];
}

export interface ScoreOutput {
  report: PieceReport;
  dropped: number;
  /** For each query. */
  best: ScoredDocnos[];
}

export const scoreTask = defineTask<ScoreInput, ScoreOutput>({
  name: 'scan-score',
  pure: true,
  async run(input, { progress }) {
    const { queries, everyDocument } = input;
    const scoring = resolveScoring(input.model, input.reading.fields);
    const best = input.floors.map((floor) => new TopK(input.depth, floor));

    function prepare(counter: TermCounter): Visitor {
      const text = isScorer(scoring) ? counter.keepText() : undefined;
      let document: WholeDocument;
      const sums = new TopicScores(scoring, queries, input.collection, input.terms, counter, () => document);
      return (bytes, start, end) => {
        sums.addTerms();
        const count = everyDocument ? queries.length : sums.count;
        if (text && count > 0) document = text.document(decode(bytes, start, end, 'utf8'), counter.lengths);
        let docno: string | undefined;
        for (let i = 0; i < count; i++) {
          const topic = everyDocument ? i : sums.matched[i];
          const score = sums.take(topic);
          if (score < best[topic].least) continue;
          docno ??= decode(bytes, start, end, 'latin1');
          best[topic].offer(score, docno);
        }
      };
    }

    const { report, dropped } = await visitPiece(input, prepare, progress);
    return { report, dropped, best: best.map((each) => each.take()) };
  },
});

function decode(bytes: Uint8Array, start: number, end: number, encoding: BufferEncoding): string {
  const buffer = Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  return buffer.toString(encoding, start, end);
}
