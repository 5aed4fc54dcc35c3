// Scores a topic's candidates under any number of weighting models, from the postings that belong to them.
import type { Index } from '../../index/read/reader.ts';
import { withFeaturesKernel } from '../../kernels/features/host.ts';
import { type AnyModel, isFieldModel } from '../../models/model.ts';
import { termTabulator } from '../../models/tables.ts';
import type { CandidateScorer } from '../../search/matching/candidates.ts';
import { MAX_SCORE, unusableInDocument } from '../../search/ranking.ts';
import type { MatchedTerm, Matches } from './matched-postings.ts';

/** Rows for a `Tabulator`, and the row of each match. */
interface MatchRows {
  rows: Uint32Array;
  count: number;
  rowOf: Uint32Array;
}

/** Gives the scores of `CandidateScorer.score`, but lays out each term's rows once for all models. */
export class ModelScores {
  private readonly plain = new Map<Matches, MatchRows>();
  private readonly byField = new Map<Matches, MatchRows>();

  constructor(
    private readonly index: Index,
    private readonly candidates: CandidateScorer,
  ) {}

  of(terms: readonly MatchedTerm[], model: AnyModel): Float64Array {
    const { index, candidates } = this;
    const scores = new Float64Array(candidates.documents.length);
    candidates.addLengthPart(scores, terms, model);
    return withFeaturesKernel((kernel) => {
      const { allocate, addValues, release } = kernel.exports;
      const sums = kernel.put(scores);
      for (const term of terms) {
        const { places } = term.matches;
        const { rows, count, rowOf } = this.rowsOf(term.matches, model);
        const values = allocate(8 * count);
        termTabulator(model, term, index.statistics)(rows, kernel.float64s(values, count));
        const added = addValues(values, kernel.put(rowOf), kernel.put(places), places.length, sums, MAX_SCORE);
        if (added < places.length) {
          const docno = index.docno(candidates.documents[places[added]]);
          throw unusableInDocument(model.name, kernel.float64s(values, count)[rowOf[added]], term.text, docno);
        }
        release(values);
      }
      scores.set(kernel.float64s(sums, scores.length));
      return scores;
    });
  }

  private rowsOf(matches: Matches, model: AnyModel): MatchRows {
    const known = isFieldModel(model) ? this.byField : this.plain;
    const rows = known.get(matches) ?? (isFieldModel(model) ? this.fieldRows(matches) : this.plainRows(matches));
    known.set(matches, rows);
    return rows;
  }

  /** Matches with the same frequency and length share a row. */
  private plainRows({ places, frequencies }: Matches): MatchRows {
    return withFeaturesKernel((kernel) => {
      const { allocate, groupPairs } = kernel.exports;
      const size = places.length;
      const [lengths, rows, rowOf] = [kernel.put(this.candidates.lengths()), allocate(8 * size), allocate(4 * size)];
      const count = groupPairs(kernel.put(places), kernel.put(frequencies), size, lengths, rows, rowOf);
      return { rows: kernel.uint32s(rows, 2 * count).slice(), count, rowOf: kernel.uint32s(rowOf, size).slice() };
    });
  }

  /** Matches rarely agree in every field, so each has a row of its own. */
  private fieldRows({ places, fieldFrequencies }: Matches): MatchRows {
    const lengths = fieldFrequencies.map((_, field) => this.candidates.lengths(field));
    const rows = new Uint32Array(2 * lengths.length * places.length);
    for (let i = 0, at = 0; i < places.length; i++) {
      for (let field = 0; field < lengths.length; field++) {
        rows[at++] = fieldFrequencies[field][i];
        rows[at++] = lengths[field][places[i]];
      }
    }
    return { rows, count: places.length, rowOf: places.map((_, i) => i) };
  }
}
