// One topic's candidates, with the postings and counts that several features share.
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
  text: string;
  /** The rank of each of the sample's documents, from 0, and the first stage's scores in rank order. */
  firstStage: { ranks: Uint32Array; scores: Float64Array };
  query: Query;
  /** The query of the first stage's last pass. */
  expanded: Query;
  warn: QueryWarn;
}

/** The candidates are in ascending order of document number. Each shared part is computed when first needed. */
export class FeatureSample {
  private decoded?: ScoredTerm[];
  private matched?: MatchedPostings[];
  private counter?: PairCounter;
  private expandedSample?: FeatureSample;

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

  /** For each of `terms`, its postings among the candidates. */
  get matches(): MatchedPostings[] {
    this.matched ??= this.terms.map(({ postings }) =>
      matchPostings(postings, this.documents, this.candidates.lengths()),
    );
    return this.matched;
  }

  get pairs(): PairCounter {
    this.counter ??= new PairCounter(this.index, this.topic.query, this.documents, this.topic);
    return this.counter;
  }

  /** The same candidates under the expanded query. */
  get expanded(): FeatureSample {
    const { query, expanded } = this.topic;
    if (expanded === query) return this;
    this.expandedSample ??= this.withQuery(expanded);
    return this.expandedSample;
  }

  /** The same candidates under another query. */
  withQuery(query: Query, ignoreLowIdf = this.topic.ignoreLowIdf): FeatureSample {
    return new FeatureSample(this.index, { ...this.topic, query, ignoreLowIdf }, this.documents, this.candidates);
  }

  /** Gives the same scores as `Candidates.score`, but evaluates the model once for each distinct (tf, length). */
  score(model: AnyModel): Float64Array {
    const { index, terms, candidates } = this;
    warnAboutTerms(index, terms, model, this.topic.warn);
    if (isFieldModel(model)) return candidates.score(terms, model);
    const scores = new Float64Array(this.documents.length);
    candidates.addLengthPart(scores, terms, model);
    for (const [number, { places, pairs, frequencies, lengths, values }] of this.matches.entries()) {
      const weigh = model.declaration.weigh(model.setting, terms[number], index.statistics);
      for (let pair = 0; pair < values.length; pair++) {
        const value = weigh(frequencies[pair], lengths[pair]);
        // The slower path is taken for its error message, which names the document.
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
