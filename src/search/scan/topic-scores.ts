// Scores one document for all of a scan's topics at once, with the same rounding as a search.
import { type AnyModel, type Collection, type FieldWeigher, isFieldModel, type Weigher } from '../../models/model.ts';
import { inTopic } from '../in-topic.ts';
import { MAX_SCORE, roundScore, unusableScore } from '../ranking.ts';
import type { TermCounter } from './counter.ts';
import type { DocumentScorer, ScanQuery, WholeDocument } from './scorer.ts';

/** One topic's use of a query term. Both weighers are undefined under a whole-document scorer. */
interface TermUse {
  topic: number;
  text: string;
  /** Keeps a topic's sum below MAX_SCORE. */
  limit: number;
  weigh: Weigher | undefined;
  weighFields: FieldWeigher | undefined;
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
  private readonly fieldFrequencies: Uint32Array[];
  private readonly fieldLengths: Uint32Array;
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
    const fields = collection.fields.length;
    this.matched = new Uint32Array(queries.length + 1);
    this.isMatched = new Uint8Array(queries.length);
    this.wholes = new Float64Array(queries.length);
    this.sums = new Float64Array(queries.length);
    this.fieldLengths = counter.lengths.subarray(1);
    this.fieldFrequencies = terms.map((_, i) => counter.fieldFrequencies.subarray(i * fields, (i + 1) * fields));
    this.documentParts = queries.map((query) => this.documentPartOf(query, collection, document));
    const uses = new Map(terms.map((text) => [text, [] as TermUse[]]));
    const { declaration, setting } = scoring;
    for (const [topic, query] of queries.entries()) {
      for (const term of query.terms) {
        uses.get(term.text)?.push({
          topic,
          text: term.text,
          limit: MAX_SCORE / (query.terms.length + (this.documentParts[topic] ? 1 : 0)),
          weigh: 'weigh' in declaration ? declaration.weigh(setting, term, collection) : undefined,
          weighFields: 'weighFields' in declaration ? declaration.weighFields(setting, term, collection) : undefined,
        });
      }
    }
    this.uses = [...uses.values()].flat();
    this.topics = Uint32Array.from(this.uses, (use) => use.topic);
    this.starts = new Uint32Array(terms.length + 1);
    for (const [i, own] of [...uses.values()].entries()) this.starts[i + 1] = this.starts[i] + own.length;
    this.rows = 'weigh' in declaration ? Math.min(MOST_ROWS, Math.floor(MOST_CACHED / this.uses.length)) : 0;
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
    const { topic, text, weigh, weighFields, limit } = this.uses[use];
    const tf = this.counter.frequencies[term];
    let value = 0;
    if (weigh) value = weigh(tf, this.counter.lengths[0]);
    else if (weighFields) value = weighFields(this.fieldFrequencies[term], this.fieldLengths);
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
    const { declaration, setting } = this.scoring;
    if ('score' in declaration) {
      const score = declaration.score(setting, query, collection);
      return () => score(document());
    }
    const model = this.scoring as AnyModel;
    if (isFieldModel(model)) {
      const part = model.declaration.lengthPart?.(setting, query.terms, collection);
      return part && (() => part(this.fieldLengths));
    }
    const part = model.declaration.lengthPart?.(setting, query.terms, collection);
    return part && (() => part(this.counter.lengths[0]));
  }

  private refuse(value: number, topic: number, posting?: { text: string; tf: number }): never {
    return inTopic(this.queries[topic].id, () => {
      throw unusableScore(this.scoring.name, value, this.counter.lengths[0], posting);
    });
  }
}
