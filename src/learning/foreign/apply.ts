// Scores a dataset with a model from any tool, following that tool's conventions for columns and missing values.
import { InputError, type Warn } from '../../base/errors.ts';
import { counted } from '../../base/phrases.ts';
import { type Dataset, type FeatureNormalisation, isNumbered, selectColumns } from '../../formats/letor/dataset.ts';
import { recordedStage } from '../features/first-stage.ts';
import { alignColumns } from '../model/columns.ts';
import { scoreRows } from '../model/predict.ts';
import type { LoadedModel } from './model.ts';
import { scoreNetwork } from './network.ts';

/** Settings that another tool's model file does not record. */
export interface ApplyOptions {
  /** How the features were normalised for training. */
  normalisation?: FeatureNormalisation;
  /** The number of the feature that was LightGBM's or XGBoost's column 0: 0 or 1. */
  firstColumn?: number;
  /** The value of a feature that a row leaves out. The default is that of the tool that trained the model. */
  absent?: 'zero' | 'missing';
}

export function absentOf({ absentIsMissing, model }: LoadedModel, { absent }: ApplyOptions): number {
  if (absent === 'missing' && model.kind !== 'trees')
    throw new InputError('--absent missing needs a model of trees. In any other, a feature that is left out is 0.');
  const missing = absent === undefined ? absentIsMissing : absent === 'missing';
  return missing && model.kind === 'trees' ? Number.NaN : 0;
}

/** The model's name in a run's tag. */
export function modelTag({ model, tool }: LoadedModel): string {
  return (model.learner ?? tool).replace(/\s/g, '');
}

/** Scores each row. It is an error if the dataset's features are not the model's. */
export function scoreDataset(loaded: LoadedModel, dataset: Dataset, options: ApplyOptions, warn: Warn): Float64Array {
  const { model } = loaded;
  const absent = absentOf(loaded, options);
  const expected = { ...model, normalisation: normalisationOf(loaded, dataset, options) };
  const { values } = alignColumns(toToolColumns(loaded, dataset, options, warn), expected, warn, { absent });
  return model.kind === 'network' ? scoreNetwork(model, values) : scoreRows(model, values);
}

function normalisationOf({ model, tool }: LoadedModel, dataset: Dataset, options: ApplyOptions): FeatureNormalisation {
  const { normalisation = tool === 'whippet' ? model.normalisation : dataset.normalisation } = options;
  // A file without whippet's header may have been normalised without saying so.
  const isKnown = model.normalisation !== 'none' || recordedStage(model.features[0]);
  if (!isKnown || normalisation === model.normalisation) return normalisation;
  throw new InputError(
    `the model was trained with the normalisation ${model.normalisation}, not ${normalisation}. Leave out --normalise.`,
  );
}

/**
 * LightGBM and XGBoost put a file's feature n in column n, so that column 0 is empty when the file counts from 1.
 * From an array, or through scikit-learn, feature 1 is column 0. The number of columns tells the two apart.
 */
function toToolColumns(loaded: LoadedModel, dataset: Dataset, options: ApplyOptions, warn: Warn): Dataset {
  const { model, tool, emptyFirstColumn } = loaded;
  if (emptyFirstColumn === undefined) {
    if (options.firstColumn === undefined) return dataset;
    throw new InputError(
      "--first-column is for LightGBM's and XGBoost's models, and this one numbers its own features",
    );
  }
  const [width, own] = [model.features.length, dataset.features.length];
  const fromZero = isNumbered(dataset.features) && dataset.features[0] === '0';
  const sizes = `the ${tool} model has ${counted(width, 'column')} and the data ${counted(own, 'feature')}`;
  let first = options.firstColumn ?? (fromZero ? 0 : 1);
  if (options.firstColumn === undefined && !fromZero && own < width) {
    if (emptyFirstColumn && own === width - 1) {
      warn(
        `${sizes}, so column n is taken to be feature n, as when ${tool} reads the file itself. See --first-column.`,
      );
      first = 0;
    } else if (dataset.origin?.sparse)
      throw new InputError(`${sizes}. Say which feature was its column 0, with --first-column 0 or 1.`);
  }
  const skip = first - (fromZero ? 0 : 1);
  const columns = Array.from({ length: own - skip }, (_, column) => column + skip);
  return selectColumns(
    dataset,
    columns.map((_, f) => String(f + 1)),
    columns,
    absentOf(loaded, options),
  );
}
