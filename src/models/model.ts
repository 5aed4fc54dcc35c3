// The models folder holds the weighting models, one in each file. This file defines what a model declares. A document's
// score is the sum of a value for each query term that it contains, plus an optional part for its length. To add a
// model, write its file and add it to list.ts.
import type { CollectionStatistics } from '../index/format/statistics.ts';
import type { Call } from '../notation/call.ts';
import type { Declaration, ParameterSet, Setting } from '../notation/parameters.ts';

export type Collection = CollectionStatistics;

/** A query term that occurs in the collection. */
export interface Term {
  text: string;
  /** Its weight in the query, divided by the query's largest, as in Terrier: above 0 and at most 1. */
  weight: number;
  /** Its weight before that division: in a plain query, how often it occurs. */
  queryFrequency: number;
  /** Its document frequency. */
  documents: number;
  /** How often it occurs in the collection, and in each field. */
  frequency: number;
  fieldFrequencies: readonly number[];
}

/** What a term adds to the score of a document that holds it. It depends on these two numbers alone, and is finite. */
export type Weigher = (tf: number, length: number) => number;

/**
 * The curve x / (k1 + x), where x is the sum of `w * tf / (1 - b + b * length / average length)` over the fields. A plain
 * model has one `w` and one `b`, for the whole document.
 */
export interface Saturation {
  k1: number;
  b: readonly number[];
  w: readonly number[];
  /** How a plain model rounds lengths, if it does. It is the same at every setting, and never reverses their order. */
  roundLength?(length: number): number;
}

/** A weighting model. Help, validation, tuning ranges and the table in the docs all derive from its declaration. */
export interface ModelDeclaration<P extends ParameterSet = ParameterSet> extends Declaration<P> {
  /** Where the formula was published. */
  source: string;
  /** Computes a term's constants once, and returns the function that scores each posting. */
  weigh(setting: Setting<P>, term: Term, collection: Collection): Weigher;
  /**
   * Whether the term's value never falls as tf rises and never rises with length. Only then do the index's bounds hold,
   * and only then can postings of similar lengths share a bound. For a field model, this applies to each field.
   */
  monotone?(setting: Setting<P>, term: Term, collection: Collection): boolean;
  /** The lengths that a term's value does not depend on, if any. Its tables are then smaller. */
  ignoresLengths?: 'all' | 'of fields without the term';
  /**
   * A part of the score that depends only on the document's length, and is added once to every matching document. If
   * any term is monotone, it must never rise with length.
   */
  lengthPart?(setting: Setting<P>, terms: readonly Term[], collection: Collection): (length: number) => number;
  /** Set if documents rank as in Anserini: by their scores as 32-bit floats, and then by docno ascending. */
  anseriniOrder?: boolean;
  /** Declared if each term's value is a constant times the curve that `Saturation` describes. Sweeps are then faster. */
  saturation?(setting: Setting<P>): Saturation;
  /**
   * Set if a term's weight in the query may do more than multiply its values by a positive factor. Sweeps of query
   * expansion otherwise assume that it does no more. It is set for every plug-in's model.
   */
  hasNonlinearWeight?: boolean;
  /** A warning about how this term is scored, if there is one. */
  caution?(setting: Setting<P>, term: Term, collection: Collection): string | undefined;
}

/** A model at one setting. */
export interface Model {
  /** In the notation, with only what differs from the defaults. */
  name: string;
  declaration: ModelDeclaration;
  setting: Setting;
}

/** Like a `Weigher`, from the term's frequency in each field and each field's length. The caller reuses both arrays. */
export type FieldWeigher = (frequencies: ArrayLike<number>, lengths: ArrayLike<number>) => number;

/** A model that treats a document's fields separately. It is declared for the fields of one index. */
export interface FieldModelDeclaration<P extends ParameterSet = ParameterSet>
  extends Omit<ModelDeclaration<P>, 'weigh' | 'lengthPart'> {
  weighFields(setting: Setting<P>, term: Term, collection: Collection): FieldWeigher;
  lengthPart?(
    setting: Setting<P>,
    terms: readonly Term[],
    collection: Collection,
  ): (lengths: ArrayLike<number>) => number;
}

export interface FieldModel extends Omit<Model, 'declaration'> {
  declaration: FieldModelDeclaration;
}

export type AnyModel = Model | FieldModel;

/** A family of models under one name. Its arguments, or the index's fields, decide the model and its parameters. */
export interface ModelFamily extends Declaration {
  source: string;
  /** How it is written, with placeholders. */
  usage: string;
  /** `fields` are the index's. The returned call keeps only the arguments that set the declaration's parameters. */
  specialise(call: Call, fields: readonly string[]): Specialised;
}

export interface Specialised {
  declaration: ModelDeclaration | FieldModelDeclaration;
  call: Call;
}

export function isFieldModel(model: AnyModel): model is FieldModel {
  return 'weighFields' in model.declaration;
}

export function defineModel<const P extends ParameterSet>(declaration: ModelDeclaration<P>): ModelDeclaration<P> {
  return declaration;
}
