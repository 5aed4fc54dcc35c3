// Turns a model into tables of values. A table has a row for each case that a caller needs, such as each posting of a
// list or each class of postings, and the model is evaluated for all rows in one loop. This works alike for plain,
// field and plug-in models.
import { type AnyModel, type Collection, type FieldWeigher, isFieldModel, type Term, type Weigher } from './model.ts';

/**
 * Writes one value for each row, without rounding or checking it. A row is `width` pairs of a term frequency and a
 * length, and the rows follow each other in one array. The length of `values` is the number of rows.
 */
export type Tabulator = (rows: Uint32Array, values: Float64Array) => void;

/**
 * How a term's value depends on length, which decides how many postings can share a row:
 * - `none`: it does not, so one row serves all postings with the same frequencies.
 * - `falling`: it never rises with length, so the value at a shorter length is an upper bound.
 * - `any`: nothing is known, so only postings with the same lengths can share a row.
 */
export type LengthEffect = 'none' | 'falling' | 'any';

/** The pairs in a row: one for the whole document under a plain model, and one for each field under a field model. */
export function rowWidth(model: AnyModel, collection: Collection): number {
  return isFieldModel(model) ? collection.fields.length : 1;
}

export function lengthEffect({ declaration, setting }: AnyModel, term: Term, collection: Collection): LengthEffect {
  if (declaration.ignoresLengths === 'all') return 'none';
  return declaration.monotone?.(setting, term, collection) ? 'falling' : 'any';
}

/** Tabulates what a term adds to a document's score. */
export function termTabulator(model: AnyModel, term: Term, collection: Collection): Tabulator {
  return isFieldModel(model)
    ? byField(model.declaration.weighFields(model.setting, term, collection), collection.fields.length)
    : plain(model.declaration.weigh(model.setting, term, collection));
}

/** Tabulates the part of a score that depends only on length, if the model has one. Frequencies are ignored. */
export function lengthPartTabulator(
  model: AnyModel,
  terms: readonly Term[],
  collection: Collection,
): Tabulator | undefined {
  if (isFieldModel(model)) {
    const part = model.declaration.lengthPart?.(model.setting, terms, collection);
    return part && byField((_, lengths) => part(lengths), collection.fields.length);
  }
  const part = model.declaration.lengthPart?.(model.setting, terms, collection);
  return part && plain((_, length) => part(length));
}

function plain(weigh: Weigher): Tabulator {
  return (rows, values) => {
    for (let row = 0; row < values.length; row++) values[row] = weigh(rows[2 * row], rows[2 * row + 1]);
  };
}

function byField(weigh: FieldWeigher, fields: number): Tabulator {
  const frequencies = new Uint32Array(fields);
  const lengths = new Uint32Array(fields);
  return (rows, values) => {
    for (let row = 0, at = 0; row < values.length; row++) {
      for (let field = 0; field < fields; field++) {
        frequencies[field] = rows[at++];
        lengths[field] = rows[at++];
      }
      values[row] = weigh(frequencies, lengths);
    }
  };
}
