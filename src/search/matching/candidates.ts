// Scores a given set of documents under any model, a term at a time, with the same rounding as the search kernel.
import { InputError } from '../../base/errors.ts';
import type { Index } from '../../index/read/reader.ts';
import { type AnyModel, type FieldWeigher, isFieldModel, type Term } from '../../models/model.ts';
import { MAX_SCORE, roundScore, unusableInDocument } from '../ranking.ts';
import type { ScoredTerm } from './scored-terms.ts';
import { seek } from './sorted-sets.ts';

/** The documents must be in rising order. Their lengths are read once, and reused for every model. */
export class CandidateScorer {
  private readonly columns: Uint32Array[] = [];

  constructor(
    private readonly index: Index,
    readonly documents: Uint32Array,
  ) {}

  /** Each document's length, or that of one of its fields. */
  lengths(field = -1): Uint32Array {
    this.columns[field + 1] ??= this.gather(field);
    return this.columns[field + 1];
  }

  /** Returns the score that a search would give each document. One without any query term gets only the length part. */
  score(terms: readonly ScoredTerm[], model: AnyModel): Float64Array {
    const scores = new Float64Array(this.documents.length);
    this.addLengthPart(scores, terms, model);
    for (const term of terms) this.addTerm(scores, term, model);
    return scores;
  }

  addLengthPart(scores: Float64Array, terms: readonly (Term & Pick<ScoredTerm, 'model'>)[], model: AnyModel): void {
    const part = this.lengthPart(
      terms.filter((term) => !term.model),
      model,
    );
    if (!part) return;
    const columns = this.lengthsFor(model);
    const lengths = new Uint32Array(columns.length);
    for (let i = 0; i < scores.length; i++) {
      for (let column = 0; column < columns.length; column++) lengths[column] = columns[column][i];
      scores[i] += roundScore(part(lengths));
    }
  }

  addTerm(scores: Float64Array, term: ScoredTerm, usual: AnyModel): void {
    const { model = usual, field } = term;
    if (isFieldModel(model) && term.postings.fieldFrequencies.length === 0)
      throw new InputError(
        `${model.name} scores each field, and ${term.text} is not counted by field. Choose a plain model.`,
      );
    const { documents } = this;
    const { postings } = term;
    const postingDocuments = postings.documents;
    const weigh = this.weigher(term, model);
    const lengthColumns = isFieldModel(model) ? this.lengthsFor(model) : [this.lengths(field)];
    const frequencyColumns = isFieldModel(model) ? postings.fieldFrequencies : [postings.frequencies];
    const lengths = new Uint32Array(lengthColumns.length);
    const frequencies = new Uint32Array(lengthColumns.length);
    for (let i = 0, at = 0; i < documents.length && at < postingDocuments.length; ) {
      if (documents[i] < postingDocuments[at]) i = seek(documents, i + 1, postingDocuments[at]);
      else if (postingDocuments[at] < documents[i]) at = seek(postingDocuments, at + 1, documents[i]);
      else {
        for (let column = 0; column < lengths.length; column++) {
          lengths[column] = lengthColumns[column][i];
          frequencies[column] = frequencyColumns[column][at];
        }
        const value = weigh(frequencies, lengths);
        if (!(Math.abs(value) < MAX_SCORE)) this.refuse(value, term, model, documents[i]);
        scores[i++] += roundScore(value);
        at++;
      }
    }
  }

  /** Treats a plain model as a field model with a single field, the whole document. */
  private weigher(term: Term, model: AnyModel): FieldWeigher {
    if (isFieldModel(model)) return model.declaration.weighFields(model.setting, term, this.index.statistics);
    const weigh = model.declaration.weigh(model.setting, term, this.index.statistics);
    return (frequencies, lengths) => weigh(frequencies[0], lengths[0]);
  }

  private lengthPart(terms: readonly Term[], model: AnyModel): ((lengths: ArrayLike<number>) => number) | undefined {
    if (isFieldModel(model)) return model.declaration.lengthPart?.(model.setting, terms, this.index.statistics);
    const part = model.declaration.lengthPart?.(model.setting, terms, this.index.statistics);
    return part && ((lengths) => part(lengths[0]));
  }

  private lengthsFor(model: AnyModel): Uint32Array[] {
    return isFieldModel(model) ? this.index.statistics.fields.map((_, field) => this.lengths(field)) : [this.lengths()];
  }

  private gather(field: number): Uint32Array {
    const { documents } = this;
    const lengths = new Uint32Array(documents.length);
    let i = 0;
    for (const { base, documents: reader } of this.index.segments) {
      const end = seek(documents, i, base + reader.count);
      if (end === i) continue;
      const column = reader.lengths(field);
      for (; i < end; i++) lengths[i] = column[documents[i] - base];
    }
    return lengths;
  }

  private refuse(value: number, term: Term, model: AnyModel, document: number): never {
    throw unusableInDocument(model.name, value, term.text, this.index.docno(document));
  }
}
