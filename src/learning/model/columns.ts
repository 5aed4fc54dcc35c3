// Matches a dataset's features to those that a model expects.
import { InputError, type Warn } from '../../base/errors.ts';
import { counted, examples, quoted } from '../../base/phrases.ts';
import { type Dataset, isNumbered, placeOfFeature, selectColumns } from '../../formats/letor/dataset.ts';
import { normalised } from '../../formats/letor/normalise.ts';
import type { ModelColumns } from './model.ts';

export interface AlignOptions {
  /** What messages call the owner of the expected columns, such as "the model". */
  owner?: string;
  /** The value of a feature that a sparse file never gives. */
  absent?: number;
}

/**
 * Returns the dataset with exactly the expected columns and normalisation. Different features, or the same ones in
 * another order, are an error. If either side has only numbers for names, features are matched by number.
 */
export function alignColumns(
  dataset: Dataset,
  expected: ModelColumns,
  warn: Warn,
  options: AlignOptions = {},
): Dataset {
  const { owner = 'the model', absent = 0 } = options;
  const named = !isNumbered(dataset.features) && !isNumbered(expected.features);
  const columns = named ? byName(dataset, expected, owner) : byNumber(dataset, expected, owner);
  const file = dataset.origin?.file;
  if (!named && !isNumbered(expected.features)) {
    warn(`${file ?? 'the data'} does not name its features, so they are taken to be those of ${owner}, in order.`);
  }
  const chosen = selectColumns(dataset, expected.features, columns, absent);
  if (dataset.normalisation === expected.normalisation) return chosen;
  if (dataset.normalisation === 'none') return normalised(chosen, expected.normalisation);
  const cause = `the features have the normalisation ${dataset.normalisation}, and ${owner} has ${expected.normalisation}`;
  throw new InputError(`${cause}. Compute them again without normalising.`, file === undefined ? undefined : { file });
}

function byName(dataset: Dataset, { features, partial }: ModelColumns, owner: string): number[] {
  const own = dataset.features;
  const length = partial ? features.length : Math.max(own.length, features.length);
  for (let f = 0; f < length; f++) {
    if (own[f] === features[f]) continue;
    const reordered = own.length === features.length && features.every((name) => own.includes(name));
    const [found, wanted] = [own[f], features[f]].map((name) => (name === undefined ? 'absent' : quoted(name, 100)));
    const cause = `feature ${f + 1} is ${found} here and ${wanted} in ${owner}`;
    const remedy = reordered ? 'The features are in another order. Compute them as' : 'Compute the features';
    throw new InputError(`${cause}. ${remedy} ${examples(features, 12)}.`, placeOfFeature(dataset, f));
  }
  return features.map((_, f) => f);
}

function byNumber(dataset: Dataset, { features, partial }: ModelColumns, owner: string): number[] {
  const own = dataset.features;
  const sparse = isNumbered(own) && dataset.origin?.sparse;
  const firstOf = (names: string[]) => (names[0] === '0' ? 0 : 1);
  // Named features are matched by position, so an offset arises only when both sides are numbered.
  const shift = isNumbered(own) && isNumbered(features) ? firstOf(features) - firstOf(own) : 0;
  const columns = features.map((_, f) => (f + shift < own.length ? f + shift : -1));
  const extra = shift > 0 ? 0 : features.length + shift < own.length ? features.length + shift : -1;
  const lacking = partial ? columns.at(-1) === -1 : columns.includes(-1);
  if ((extra < 0 || (partial && shift <= 0)) && (!lacking || sparse)) return columns;
  const span = (names: string[]) => `${counted(names.length, 'feature')}${names[0] === '0' ? ' numbered from 0' : ''}`;
  const cause = `found ${span(own)}, and ${owner} has ${span(features)}. Use the same features for both.`;
  throw new InputError(cause, placeOfFeature(dataset, extra < 0 ? own.length - 1 : extra));
}
