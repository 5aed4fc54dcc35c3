// Computes what each posting contributes to a score, so that `--keep` can prune those that contribute least.
import { InputError } from '../base/errors.ts';
import { definePruneTask } from '../index/pruning/task.ts';
import type { PruningModels } from '../index/write/build.ts';
import { resolveModelFor } from '../models/list.ts';
import { isFieldModel, type Model } from '../models/model.ts';
import { MAX_SCORE, roundScore, unusableScore } from './ranking.ts';

/** A posting's contribution is its document's score for a query of that one term. */
export const pruneByScoreTask = definePruneTask('prune-by-score', (notation, collection) => {
  const fields = collection.fields.map(({ name }) => name);
  const { name, declaration, setting } = plainModel(notation, fields);
  return (text, { documents, frequency, fieldFrequencies }) => {
    const term = { text, weight: 1, queryFrequency: 1, documents, frequency, fieldFrequencies };
    const weigh = declaration.weigh(setting, term, collection);
    return (tf, length) => {
      const value = weigh(tf, length);
      if (Math.abs(value) < MAX_SCORE) return roundScore(value);
      throw unusableScore(name, value, length, { text, tf });
    };
  };
});

export const scoring: PruningModels = {
  task: pruneByScoreTask,
  name: (model, fields) => plainModel(model, fields).name,
};

function plainModel(notation: string, fields: readonly string[]): Model {
  const model = resolveModelFor(notation, fields);
  if (!isFieldModel(model)) return model;
  throw new InputError(`--keep-model takes a model of whole documents, such as BM25, and ${model.name} weighs fields`);
}
