// Scores one document for all of a scan's topics at once, with the same rounding as a search.
import { type AnyModel, type Collection, isFieldModel } from '../../models/model.ts';
import { lengthPartTabulator, type Tabulator, termTabulator } from '../../models/tables.ts';
import { inTopic } from '../in-topic.ts';
import { MAX_SCORE, roundScore, unusableScore } from '../ranking.ts';
import type { TermCounter } from './counter.ts';
import type { DocumentScorer, ScanQuery, WholeDocument } from './scorer.ts';

/** One topic's use of a query term. `tabulate` is undefined under a whole-document scorer. */
interface TermUse {
  topic: number;
  text: string;
  /** Keeps a topic's sum below MAX_SCORE. */
  limit: number;
  tabulate: Tabulator | undefined;
}

/** Term values are cached for low frequencies in short documents. These limit the tf, the rows and the total size. */
const CACHED_TFS = 2;
const MOST_ROWS = 512;
const MOST_CACHED = 1 << 21;
/** Values below this share of their limit sum to less than 2^20, where a double holds any multiple of 2^-32. */
const SMALL_SHARE = 2 ** 20 / MAX_SCORE;

export class TopicScores {
  /** The first `count` are the topics that share a term with the document. */
  readonly matched: Uint32Array;
  count = 0;
  private readonly isMatched: Uint8Array;
  /** The whole parts of large values are summed separately, which is as exact as the search kernel's 64-bit sums. */
  private readonly wholes: Float64Array;
  private readonly sums: Float64Array;
  /** Sorted by term. A term's uses begin at `starts[term]`, and `topics` holds the topic of each use. */
  private readonly uses: TermUse[];
  private readonly starts: Uint32Array;
  private readonly topics: Uint32Array;
  /**
   * The cache of values. Each term has `rows` rows, indexed by length and tf, with one value for each use. 0 means
   * unknown.
   */
  private readonly cached: Float64Array;
  private readonly rows: number;
  private readonly byField: boolean;
  /** A scan meets one posting at a time, so the table that it gives to a model has a single row. */
  private readonly row: Uint32Array;
  private readonly value = new Float64Array(1);
  /** For each topic, the part of the score that does not come from terms: a length part or a whole-document score. */
  private readonly documentParts: ((() => number) | undefined)[];

  constructor(
    private readonly scoring: AnyModel | DocumentScorer,
    private readonly queries: readonly ScanQuery[],
    collection: Collection,
    terms: readonly string[],
    private readonly counter: TermCounter,
    document: () => WholeDocument,
  ) {
    const model = isModel(scoring) ? scoring : undefined;
    this.byField = model !== undefined && isFieldModel(model);
    this.row = new Uint32Array(this.byField ? 2 * collection.fields.length : 2);
    this.matched = new Uint32Array(queries.length + 1);
    this.isMatched = new Uint8Array(queries.length);
    this.wholes = new Float64Array(queries.length);
    this.sums = new Float64Array(queries.length);
    this.documentParts = queries.map((query) => this.documentPartOf(query, collection, document));
    const uses = new Map(terms.map((text) => [text, [] as TermUse[]]));
    for (const [topic, query] of queries.entries()) {
      for (const term of query.terms) {
        uses.get(term.text)?.push({
          topic,
          text: term.text,
          limit: MAX_SCORE / (query.terms.length + (this.documentParts[topic] ? 1 : 0)),
          tabulate: model && termTabulator(model, term, collection),
        });
      }
    }
    this.uses = [...uses.values()].flat();
    this.topics = Uint32Array.from(this.uses, (use) => use.topic);
    this.starts = new Uint32Array(terms.length + 1);
    for (const [i, own] of [...uses.values()].entries()) this.starts[i + 1] = this.starts[i] + own.length;
    this.rows = model && !this.byField ? Math.min(MOST_ROWS, Math.floor(MOST_CACHED / this.uses.length)) : 0;
    this.cached = new Float64Array(this.rows * this.uses.length);
  }

  /**
   * Adds up the term values of the counter's current document. The caller must then call `take` for each matched topic.
   */
  addTerms(): void {
    const { matched, isMatched, sums, starts, topics, cached, rows } = this;
    const { held, heldCount, frequencies, lengths } = this.counter;
    const length = lengths[0];
    let count = 0;
    for (let i = 0; i < heldCount; i++) {
      const term = held[i];
      const start = starts[term];
      const end = starts[term + 1];
      const row = length * CACHED_TFS + frequencies[term] - 1;
      const fits = frequencies[term] <= CACHED_TFS && row < rows;
      const shift = fits ? start * (rows - 1) + row * (end - start) : 0;
      for (let use = start; use < end; use++) {
        const topic = topics[use];
        matched[count] = topic;
        count += 1 - isMatched[topic];
        isMatched[topic] = 1;
        const value = fits ? cached[shift + use] : 0;
        if (value !== 0) sums[topic] += value;
        else this.addUncached(use, term, fits ? shift + use : -1);
      }
    }
    this.count = count;
  }

  private addUncached(use: number, term: number, slot: number): void {
    const { topic, text, tabulate, limit } = this.uses[use];
    const tf = this.counter.frequencies[term];
    const value = tabulate ? this.evaluate(tabulate, term) : 0;
    if (!(Math.abs(value) < limit)) this.refuse(value, topic, { text, tf });
    const rounded = roundScore(value);
    const whole = Math.abs(rounded) < limit * SMALL_SHARE ? 0 : Math.floor(rounded);
    if (whole === 0 && slot >= 0) this.cached[slot] = rounded;
    this.wholes[topic] += whole;
    this.sums[topic] += rounded - whole;
  }

  /** Returns the document's score for a topic, and resets that topic's sums. */
  take(topic: number): number {
    let whole = this.wholes[topic];
    let fraction = this.sums[topic];
    this.wholes[topic] = this.sums[topic] = this.isMatched[topic] = 0;
    const documentPart = this.documentParts[topic];
    if (documentPart) {
      const value = documentPart();
      if (!(Math.abs(value) < MAX_SCORE)) this.refuse(value, topic);
      const rounded = roundScore(value);
      whole += Math.floor(rounded);
      fraction += rounded - Math.floor(rounded);
    }
    return whole + fraction;
  }

  private documentPartOf(
    query: ScanQuery,
    collection: Collection,
    document: () => WholeDocument,
  ): (() => number) | undefined {
    const { scoring } = this;
    if (isModel(scoring)) {
      const tabulate = lengthPartTabulator(scoring, query.terms, collection);
      // A length part ignores frequencies, so any term's row will do.
      return tabulate && (() => this.evaluate(tabulate, 0));
    }
    const score = scoring.declaration.score(scoring.setting, query, collection);
    return () => score(document());
  }

  /** The model's value for a term's frequencies in the counter's current document. */
  private evaluate(tabulate: Tabulator, term: number): number {
    const { row, value } = this;
    const { frequencies, fieldFrequencies, lengths } = this.counter;
    if (this.byField) {
      const fields = row.length / 2;
      for (let field = 0; field < fields; field++) {
        row[2 * field] = fieldFrequencies[term * fields + field];
        row[2 * field + 1] = lengths[field + 1];
      }
    } else {
      row[0] = frequencies[term];
      row[1] = lengths[0];
    }
    tabulate(row, value);
    return value[0];
  }

  private refuse(value: number, topic: number, posting?: { text: string; tf: number }): never {
    return inTopic(this.queries[topic].id, () => {
      throw unusableScore(this.scoring.name, value, this.counter.lengths[0], posting);
    });
  }
}

function isModel(scoring: AnyModel | DocumentScorer): scoring is AnyModel {
  return !('score' in scoring.declaration);
}
