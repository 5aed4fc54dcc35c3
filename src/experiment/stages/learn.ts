import { judgementsFor } from '../../evaluation/judge.ts';
import { resolveMeasure } from '../../evaluation/resolve.ts';
import { allocateValues, type Dataset } from '../../formats/letor/dataset.ts';
import type { Qrels } from '../../formats/qrels.ts';
import { rankScores } from '../../formats/runs/write.ts';
import { hashValue } from '../../jobs/cache-key.ts';
import { checkModel } from '../../learning/model/file.ts';
import type { LearnedModel } from '../../learning/model/model.ts';
import { predict } from '../../learning/model/predict.ts';
import { Selection } from '../../learning/selection.ts';
import { InputError } from '../../notation/errors.ts';
import { findNamed } from '../../notation/names.ts';
import { makeFolds } from '../../tuning/folds.ts';
import { optimisers } from '../../tuning/optimisers/list.ts';
import { fittingMeasure, type Searchable, searchKeys } from './searching.ts';
import { emptyRow, type Row, type RowFeatures, type StageKind, type Transformer } from './stage.ts';

export interface LearnStage extends Searchable {
  /** A learner, or several that compete. */
  learn: string | readonly string[];
  /** The share of the training topics that is kept for stopping early and for choosing a setting. */
  validation?: number;
  /** What `fit` learned. */
  model?: LearnedModel;
}

type Described = Row & { features: RowFeatures };

const VALIDATION_SHARE = 0.2;

export const learnStage: StageKind<LearnStage> = {
  name: 'learn',
  role: 'follows',
  keys: {
    learn: { holds: 'notations', about: 'train a ranker on the features before, such as LambdaMART; several compete' },
    validation: { default: VALIDATION_SHARE, min: 0, max: 0.9, about: 'the share of training topics to validate on' },
    model: { holds: 'model', about: 'a trained model' },
    ...searchKeys,
  },
  open(stage, { defaults, previous }) {
    if (previous && previous.kind !== 'features') throw new InputError('it must follow features');
    if (stage.model instanceof Map || (stage.model !== undefined && typeof stage.model !== 'object'))
      throw new InputError('model is what the library has fitted. Name the learner as in "learn: LambdaMART".');
    if (stage.model) return applying(checkModel(stage.model, 'model'));
    const { validation: share = VALIDATION_SHARE, budget } = stage;
    const measure = fittingMeasure(stage.measure, defaults);
    const { seed } = defaults;
    const learners = [stage.learn].flat();
    const select = (name?: string) =>
      new Selection(learners, { optimiser: name ? findNamed('optimiser', optimisers, name) : undefined, budget, seed });
    const searches = /[[:]/.test(learners.join()) || learners.length > 1;
    const optimiser = stage.optimiser ?? (searches ? defaults.optimiser : undefined);
    const selection = select(optimiser);
    const { name: measureName } = resolveMeasure(measure);
    if (share === 0 && !selection.only)
      throw new InputError('settings are chosen on validation topics, so validation must be above 0');
    return {
      kind: 'learn',
      name: learners.join(' or '),
      key: [selection.only ?? learners, measure, share, optimiser, budget, seed],
      stages: [stage],
      async fit({ topics, qrels }, [input], { runner, warn }) {
        const { learn } = await import('../../learning/learn.ts');
        const rows = described(await input.rows(topics, warn));
        if (rows.length === 0) throw new InputError('no training topic has a document, so there is nothing to learn');
        const [own, held] = splitRows(rows, share, seed).map((part) => part[0] && datasetOf(part, qrels));
        const learned = await learn(selection, { dataset: own, validation: held }, { measure, seed, runner, warn });
        const model = learned.model as LearnedModel;
        return { setting: model.learner ?? learners[0], measure: measureName, score: learned.validation, model };
      },
      at: ({ model }) => applying(model as LearnedModel),
    };
  },
};

function applying(model: LearnedModel): Transformer {
  const name = model.learner ?? model.kind;
  return {
    kind: 'learn',
    name,
    key: hashValue(JSON.stringify(model)),
    stages: [{ learn: name, model }],
    async transform(topics, [input], { warn }) {
      return (await input.rows(topics, warn)).map((row) => {
        const own = described([row]);
        return own.length === 0
          ? emptyRow(row)
          : { ...emptyRow(row), ...rankScores(row.docnos, predict(model, datasetOf(own), warn)) };
      });
    },
  };
}

/** The rows that have documents. */
function described(rows: readonly Row[]): Described[] {
  return rows.filter((row): row is Described => {
    if (row.docnos.length === 0 || row.features) return row.docnos.length > 0;
    throw new InputError(`topic ${row.id} has no features. Put a features stage before learn.`);
  });
}

/** Rows to train on, and rows to validate on. Each has at least one topic, unless none is to validate. */
function splitRows(rows: Described[], share: number, seed: number): Described[][] {
  if (share === 0 || rows.length < 2) return [rows, []];
  const held = Math.min(rows.length - 1, Math.max(1, Math.round(share * rows.length)));
  const ids = rows.map(({ id }) => id);
  const [{ train, test }] = makeFolds(ids, { kind: 'split', trainShare: 1 - held / rows.length }, seed);
  return [train, test].map((part) => part.map((position) => rows[position]));
}

function datasetOf(rows: readonly Described[], qrels?: Qrels): Dataset {
  const { names: features, normalisation } = rows[0].features;
  const docnos = rows.flatMap((row) => row.docnos);
  const starts = new Uint32Array(rows.length + 1);
  const labels = new Float64Array(docnos.length);
  const values = allocateValues(docnos.length * features.length);
  for (const [t, row] of rows.entries()) {
    const judgements = qrels?.get(row.id);
    const grades = judgements && judgementsFor(row.docnos, judgements);
    if (grades)
      for (const [i, docno] of row.docnos.entries()) labels[starts[t] + i] = Math.max(0, grades.get(docno) ?? 0);
    values.set(row.features.values, starts[t] * features.length);
    starts[t + 1] = starts[t] + row.docnos.length;
  }
  return { features, normalisation, topics: rows.map(({ id }) => id), starts, labels, docnos, values };
}
