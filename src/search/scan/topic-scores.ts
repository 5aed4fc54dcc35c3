import { InputError } from '../../base/errors.ts';
import { type AnyModel, type Collection, type FieldWeigher, isFieldModel, type Weigher } from '../../models/model.ts';
import { MAX_SCORE, roundScore } from '../ranking.ts';
import type { TermCounter } from './counter.ts';
import type { DocumentScorer, ScanQuery, WholeDocument } from './scorer.ts';

/** A query term's place in one topic. A whole-document scorer has no weigher. */
interface Use {
  topic: number;
  text: string;
  /** Keeps a topic's sum below MAX_SCORE. */
  limit: number;
  weigh: Weigher | undefined;
  weighFields: FieldWeigher | undefined;
}

/** Values are remembered for the lowest frequencies in short documents, in a table of at most so many. */
const REMEMBERED_TFS = 2;
const MOST_ROWS = 512;
const MOST_REMEMBERED = 1 << 21;
/** Values below this share of their limit sum to less than 2^20, where a double holds any multiple of 2^-32. */
const SMALL_SHARE = 2 ** 20 / MAX_SCORE;

/** Scores one document for all topics, with the same roundings as a search. */
export class TopicScores {
  /** The first `count` are the topics that share a term with the document. */
  readonly matched: Uint32Array;
  count = 0;
  private readonly isMatched: Uint8Array;
  /** The whole parts of large values are summed apart, which is as exact as the search kernel's 64-bit sums. */
  private readonly wholes: Float64Array;
  private readonly sums: Float64Array;
  /** In the order of the counter's terms. A term's uses begin at its start, and `topics` has each one's topic. */
  private readonly uses: Use[];
  private readonly starts: Uint32Array;
  private readonly topics: Uint32Array;
  /** For each term, `rows` rows by length and tf, with a rounded value for each use, or 0 where none is known. */
  private readonly remembered: Float64Array;
  private readonly rows: number;
  private readonly fieldFrequencies: Uint32Array[];
  private readonly fieldLengths: Uint32Array;
  /** What a document adds for each topic, beside its terms. */
  private readonly rests: ((() => number) | undefined)[];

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
    this.rests = queries.map((query) => this.restOf(query, collection, document));
    const uses = new Map(terms.map((text) => [text, [] as Use[]]));
    const { declaration, setting } = scoring;
    for (const [topic, query] of queries.entries()) {
      for (const term of query.terms) {
        uses.get(term.text)?.push({
          topic,
          text: term.text,
          limit: MAX_SCORE / (query.terms.length + (this.rests[topic] ? 1 : 0)),
          weigh: 'weigh' in declaration ? declaration.weigh(setting, term, collection) : undefined,
          weighFields: 'weighFields' in declaration ? declaration.weighFields(setting, term, collection) : undefined,
        });
      }
    }
    this.uses = [...uses.values()].flat();
    this.topics = Uint32Array.from(this.uses, (use) => use.topic);
    this.starts = new Uint32Array(terms.length + 1);
    for (const [i, own] of [...uses.values()].entries()) this.starts[i + 1] = this.starts[i] + own.length;
    this.rows = 'weigh' in declaration ? Math.min(MOST_ROWS, Math.floor(MOST_REMEMBERED / this.uses.length)) : 0;
    this.remembered = new Float64Array(this.rows * this.uses.length);
  }

  /** Adds up the terms of the counter's document. Each matched topic's score must then be taken. */
  addTerms(): void {
    const { matched, isMatched, sums, starts, topics, remembered, rows } = this;
    const { held, heldCount, frequencies, lengths } = this.counter;
    const length = lengths[0];
    let count = 0;
    for (let i = 0; i < heldCount; i++) {
      const term = held[i];
      const start = starts[term];
      const end = starts[term + 1];
      const row = length * REMEMBERED_TFS + frequencies[term] - 1;
      const fits = frequencies[term] <= REMEMBERED_TFS && row < rows;
      const shift = fits ? start * (rows - 1) + row * (end - start) : 0;
      for (let use = start; use < end; use++) {
        const topic = topics[use];
        matched[count] = topic;
        count += 1 - isMatched[topic];
        isMatched[topic] = 1;
        const value = fits ? remembered[shift + use] : 0;
        if (value !== 0) sums[topic] += value;
        else this.addAnew(use, term, fits ? shift + use : -1);
      }
    }
    this.count = count;
  }

  private addAnew(use: number, term: number, slot: number): void {
    const { topic, text, weigh, weighFields, limit } = this.uses[use];
    const tf = this.counter.frequencies[term];
    let value = 0;
    if (weigh) value = weigh(tf, this.counter.lengths[0]);
    else if (weighFields) value = weighFields(this.fieldFrequencies[term], this.fieldLengths);
    if (!(Math.abs(value) < limit)) this.refuse(value, topic, `"${text}" at tf ${tf} in `);
    const rounded = roundScore(value);
    const whole = Math.abs(rounded) < limit * SMALL_SHARE ? 0 : Math.floor(rounded);
    if (whole === 0 && slot >= 0) this.remembered[slot] = rounded;
    this.wholes[topic] += whole;
    this.sums[topic] += rounded - whole;
  }

  take(topic: number): number {
    let whole = this.wholes[topic];
    let fraction = this.sums[topic];
    this.wholes[topic] = this.sums[topic] = this.isMatched[topic] = 0;
    const rest = this.rests[topic];
    if (rest) {
      const value = rest();
      if (!(Math.abs(value) < MAX_SCORE)) this.refuse(value, topic, '');
      const rounded = roundScore(value);
      whole += Math.floor(rounded);
      fraction += rounded - Math.floor(rounded);
    }
    return whole + fraction;
  }

  private restOf(query: ScanQuery, collection: Collection, document: () => WholeDocument): (() => number) | undefined {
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

  private refuse(value: number, topic: number, subject: string): never {
    const place = `${subject}a document of length ${this.counter.lengths[0]}`;
    throw new InputError(
      `topic ${this.queries[topic].id}: ${this.scoring.name} gives ${value} for ${place}, which is no usable score`,
    );
  }
}
