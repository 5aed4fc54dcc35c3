// One of the searches that share a pass. It scores single documents exactly, with the same rounding as `retrieve`.
import { type AnyModel, type FieldWeigher, isFieldModel, type Weigher } from '../../../models/model.ts';
import type { QueryTerm } from '../../../search/query/query.ts';
import { MOST_EXACT, roundScore } from '../../../search/ranking.ts';
import type { Columns, TermPool } from './pool.ts';

/** A model and the terms that it scores. */
export interface Search {
  model: AnyModel;
  terms: readonly QueryTerm[];
}

/** Ends a pass whose results could not be guaranteed. Its searches are then run in another way. */
export class Unshareable extends Error {}

export class PooledSearch implements Search {
  readonly model: AnyModel;
  readonly terms: readonly QueryTerm[];
  /** A plain model's part of the score that depends only on length. */
  readonly lengthPart: ((length: number) => number) | undefined;
  /** The limit on the absolute value of each term of a score. */
  readonly limit: number;
  private readonly weighers: Weigher[] = [];
  private readonly fieldWeighers: FieldWeigher[] = [];

  /** `members` gives the number of each of the search's terms in the pool. */
  constructor(
    private readonly pool: TermPool,
    { model, terms }: Search,
    readonly members: readonly number[],
  ) {
    const { statistics } = pool.index;
    this.model = model;
    this.terms = terms;
    this.limit = MOST_EXACT / (terms.length + 1);
    if (isFieldModel(model)) {
      // Cut-offs are kept by the class of one length, so they cannot allow for the lengths of several fields.
      if (model.declaration.lengthPart) throw new Unshareable();
      for (const term of terms) this.fieldWeighers.push(model.declaration.weighFields(model.setting, term, statistics));
    } else {
      for (const term of terms) this.weighers.push(model.declaration.weigh(model.setting, term, statistics));
      this.lengthPart = model.declaration.lengthPart?.(model.setting, terms, statistics);
    }
  }

  /** The value of the search's i-th term, without rounding, given a frequency and a length for each part. */
  value(i: number, frequencies: ArrayLike<number>, lengths: ArrayLike<number>): number {
    if (this.pool.fields > 0) return this.fieldWeighers[i](frequencies, lengths);
    return this.weighers[i](frequencies[0], lengths[0]);
  }

  /** The score of the document at a place in some columns. It is -Infinity if the document has none of the terms. */
  score({ start, stride }: Columns, place: number): number {
    const { pool, members, weighers } = this;
    const { words } = pool.kernel;
    const at = start + place;
    const length = words[at + stride];
    let sum = 0;
    let matches = false;
    for (let i = 0; i < members.length; i++) {
      const first = at + stride * pool.columnOf(members[i]);
      const frequency = words[first];
      if (frequency === 0) continue;
      matches = true;
      sum += this.checked(pool.fields > 0 ? this.fieldValue(i, at, first, stride) : weighers[i](frequency, length));
    }
    if (!matches) return Number.NEGATIVE_INFINITY;
    return this.lengthPart ? sum + this.checked(this.lengthPart(length)) : sum;
  }

  private fieldValue(i: number, document: number, term: number, stride: number): number {
    const { words } = this.pool.kernel;
    const { frequencies, lengths } = this.pool.fieldScratch;
    for (let field = 0; field < lengths.length; field++) {
      frequencies[field] = words[term + (1 + field) * stride];
      lengths[field] = words[document + (1 + field) * stride];
    }
    return this.fieldWeighers[i](frequencies, lengths);
  }

  private checked(value: number): number {
    if (!(Math.abs(value) < this.limit)) throw new Unshareable();
    return roundScore(value);
  }
}
