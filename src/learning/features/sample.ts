// One topic's candidates, with the postings and counts that several features share.
import type { Index } from '../../index/read/reader.ts';
import { type AnyModel, isFieldModel } from '../../models/model.ts';
import { termTabulator } from '../../models/tables.ts';
import { CandidateScorer } from '../../search/matching/candidates.ts';
import { warnAboutTerms } from '../../search/matching/match.ts';
import type { TermOptions } from '../../search/matching/scored-terms.ts';
import { PairCounter } from '../../search/proximity/count-pairs.ts';
import type { Query, QueryWarn } from '../../search/query/query.ts';
import { MAX_SCORE, roundScore, unusableInDocument } from '../../search/ranking.ts';
import {
  fieldRows,
  type MatchedTerm,
  type Matches,
  type MatchRows,
  matchTerms,
  plainRows,
} from './matched-postings.ts';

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
  private matched?: MatchedTerm[];
  private readonly rows = { plain: new Map<Matches, MatchRows>(), byField: new Map<Matches, MatchRows>() };
  private counter?: PairCounter;
  private expandedSample?: FeatureSample;

  constructor(
    readonly index: Index,
    readonly topic: SampleTopic,
    readonly documents: Uint32Array,
    readonly candidates = new CandidateScorer(index, documents),
  ) {}

  /** The scored terms, each with its postings among the candidates. */
  get terms(): MatchedTerm[] {
    this.matched ??= matchTerms(this.index, this.topic.query, this.topic, this.documents);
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

  /** The score that a search for the query would give each candidate. */
  score(model: AnyModel): Float64Array {
    warnAboutTerms(this.index, this.terms, model, this.topic.warn);
    return this.scoreTerms(this.terms, model);
  }

  scoreTerms(terms: readonly MatchedTerm[], model: AnyModel): Float64Array {
    const scores = new Float64Array(this.documents.length);
    this.candidates.addLengthPart(scores, terms, model);
    for (const term of terms) {
      const { rows, count, rowOf } = this.rowsOf(term.matches, model);
      const values = scratch(count);
      termTabulator(model, term, this.index.statistics)(rows, values);
      if (!roundAll(values)) this.refuse(term, model, values, rowOf);
      addValues(scores, term.matches.places, rowOf, values);
    }
    return scores;
  }

  private rowsOf(matches: Matches, model: AnyModel): MatchRows {
    const { candidates, index } = this;
    const known = isFieldModel(model) ? this.rows.byField : this.rows.plain;
    const lengthsOfFields = () => index.statistics.fields.map((_, field) => candidates.lengths(field));
    const rows =
      known.get(matches) ??
      (isFieldModel(model) ? fieldRows(matches, lengthsOfFields()) : plainRows(matches, candidates.lengths()));
    known.set(matches, rows);
    return rows;
  }

  private refuse({ text, matches }: MatchedTerm, model: AnyModel, values: Float64Array, rowOf: Uint32Array): never {
    const match = rowOf.findIndex((row) => !(Math.abs(values[row]) < MAX_SCORE));
    const docno = this.index.docno(this.documents[matches.places[match]]);
    throw unusableInDocument(model.name, values[rowOf[match]], text, docno);
  }
}

let room = new Float64Array(0);

/** An array that is valid until the next call. */
function scratch(length: number): Float64Array {
  if (room.length < length) room = new Float64Array(2 * length);
  return room.subarray(0, length);
}

/** Rounds the values in place. It stops and returns false at one that is not a usable score. */
function roundAll(values: Float64Array): boolean {
  for (let row = 0; row < values.length; row++) {
    if (!(Math.abs(values[row]) < MAX_SCORE)) return false;
    values[row] = roundScore(values[row]);
  }
  return true;
}

function addValues(scores: Float64Array, places: Uint32Array, rowOf: Uint32Array, values: Float64Array): void {
  for (let i = 0; i < places.length; i++) scores[places[i]] += values[rowOf[i]];
}
