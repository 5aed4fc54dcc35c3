import type { Index } from '../../index/read/reader.ts';
import { type AnyModel, isFieldModel } from '../../models/model.ts';
import { CandidateScorer } from '../../search/matching/candidates.ts';
import { warnAboutTerms } from '../../search/matching/match.ts';
import { type ScoredTerm, scoredTerms, type TermOptions } from '../../search/matching/scored-terms.ts';
import { PairCounter } from '../../search/proximity/count-pairs.ts';
import type { Query, QueryWarn } from '../../search/query/query.ts';
import { MAX_SCORE, roundScore } from '../../search/ranking.ts';
import { type MatchedPostings, matchPostings } from './matched-postings.ts';

export interface SampleTopic extends TermOptions {
  id: string;
  query: Query;
  /** The query of the first stage's last pass. */
  expanded: Query;
  notice: QueryWarn;
}

/** One topic's candidates in rising order, with what features share. Each part is worked out once, when first needed. */
export class FeatureSample {
  private decoded?: ScoredTerm[];
  private held?: MatchedPostings[];
  private counter?: PairCounter;
  private second?: FeatureSample;

  constructor(
    readonly index: Index,
    readonly topic: SampleTopic,
    readonly documents: Uint32Array,
    readonly candidates = new CandidateScorer(index, documents),
  ) {}

  get terms(): ScoredTerm[] {
    this.decoded ??= scoredTerms(this.index, this.topic.query, this.topic);
    return this.decoded;
  }

  /** For each of `terms`, the candidates that hold it. */
  get matches(): MatchedPostings[] {
    this.held ??= this.terms.map(({ postings }) => matchPostings(postings, this.documents, this.candidates.lengths()));
    return this.held;
  }

  get pairs(): PairCounter {
    this.counter ??= new PairCounter(this.index, this.topic.query, this.documents, this.topic);
    return this.counter;
  }

  /** The same candidates under the expanded query. */
  get expanded(): FeatureSample {
    const { index, topic, documents, candidates } = this;
    if (topic.expanded === topic.query) return this;
    this.second ??= new FeatureSample(index, { ...topic, query: topic.expanded }, documents, candidates);
    return this.second;
  }

  /** Equals `Candidates.score`, but weighs each distinct pair of frequency and length once. */
  score(model: AnyModel): Float64Array {
    const { index, terms, candidates } = this;
    warnAboutTerms(index, terms, model, this.topic.notice);
    if (isFieldModel(model)) return candidates.score(terms, model);
    const scores = new Float64Array(this.documents.length);
    candidates.addLengthPart(scores, terms, model);
    for (const [number, { places, pairs, frequencies, lengths, values }] of this.matches.entries()) {
      const weigh = model.declaration.weigh(model.setting, terms[number], index.statistics);
      for (let pair = 0; pair < values.length; pair++) {
        const value = weigh(frequencies[pair], lengths[pair]);
        // The plain way names the document in its refusal.
        if (!(Math.abs(value) < MAX_SCORE)) return candidates.score(terms, model);
        values[pair] = roundScore(value);
      }
      addValues(scores, places, pairs, values);
    }
    return scores;
  }
}

function addValues(scores: Float64Array, places: Uint32Array, pairs: Uint32Array, values: Float64Array): void {
  for (let i = 0; i < places.length; i++) scores[places[i]] += values[pairs[i]];
}
