// Collects the rankings of a batch of topics in the form that the caller asked for: packed arrays, or run lines.
import { type PackedRanking, packRanking } from '../formats/runs/packed.ts';
import type { Searcher } from './matching/searcher.ts';
import { writtenScore } from './ranking.ts';
import type { Results } from './results/fill.ts';

export interface RankingOutputOptions {
  tag: string;
  firstRank: number;
  /** The most results to keep for a topic. */
  keep: number;
  /** Writes document numbers in place of docnos. */
  docids: boolean;
  /** Returns `rankings` in place of `lines`. */
  packed?: boolean;
}

export interface CollectedRankings {
  lines: Uint8Array;
  /** One for each topic, if `packed` was set. */
  rankings: PackedRanking[];
  /** The number of results for each topic. */
  results: number[];
}

/** The first `keep` results, with the scores that a run file would show. */
export function packResults(searcher: Searcher, results: Results, keep = Infinity): PackedRanking {
  const { documents, docnos, decimals } = results;
  const scores = results.scores.subarray(0, keep);
  if (!docnos) return searcher.pack({ documents: documents.subarray(0, keep), scores });
  // An index's docnos can always be packed.
  return packRanking({
    docnos: docnos.slice(0, keep),
    scores: decimals ? scores : scores.map(writtenScore),
  }) as PackedRanking;
}

/** Shared by all collectors, so that a batch allocates only its final output. */
let buffer = Buffer.allocUnsafeSlow(1 << 16);

/** Because the buffer is shared, nothing may be awaited between the first `add` and `finish`. */
export class RankingCollector {
  private readonly rankings: PackedRanking[] = [];
  private readonly results: number[] = [];
  private used = 0;

  constructor(
    private readonly searcher: Searcher,
    private readonly options: RankingOutputOptions,
  ) {}

  add(topic: string, results: Results): void {
    const { documents, scores, docnos, decimals = 10 } = results;
    const { tag, firstRank, keep, docids, packed } = this.options;
    const ranking = { documents: documents.subarray(0, keep), scores: scores.subarray(0, keep) };
    this.results.push(ranking.documents.length);
    if (packed) this.rankings.push(packResults(this.searcher, results, keep));
    else if (docids || docnos) {
      const ids = docnos && !docids ? docnos : documents;
      let lines = '';
      for (let i = 0; i < ranking.documents.length; i++)
        lines += `${topic} Q0 ${ids[i]} ${firstRank + i} ${scores[i].toFixed(decimals)} ${tag}\n`;
      this.write(Buffer.from(lines));
    } else this.searcher.format(ranking, { topic, tag, firstRank }, (lines) => this.write(lines));
  }

  finish(): CollectedRankings {
    return { lines: Buffer.from(buffer.subarray(0, this.used)), rankings: this.rankings, results: this.results };
  }

  private write(lines: Uint8Array): void {
    const end = this.used + lines.length;
    if (end > buffer.length) buffer = Buffer.concat([buffer.subarray(0, this.used)], 2 * end);
    buffer.set(lines, this.used);
    this.used = end;
  }
}
