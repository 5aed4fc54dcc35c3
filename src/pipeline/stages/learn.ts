import { InputError } from '../../base/errors.ts';
import { findNamed } from '../../base/names.ts';
import { judgementsFor } from '../../evaluation/judge.ts';
import { resolveMeasure } from '../../evaluation/resolve.ts';
import { allocateValues, type Dataset } from '../../formats/letor/dataset.ts';
import type { Qrels } from '../../formats/qrels/read.ts';
import { rankScores } from '../../formats/runs/write.ts';
import type { Topic } from '../../formats/topics/read.ts';
import { hashValue } from '../../jobs/store/key.ts';
import { checkModel } from '../../learning/model/file.ts';
import type { LearnedModel } from '../../learning/model/model.ts';
import { predict } from '../../learning/model/predict.ts';
import { Selection } from '../../learning/selection.ts';
import { makeFolds } from '../../tuning/folds.ts';
import { optimisers } from '../../tuning/optimisers/list.ts';
import type { StageKeys, StageValues } from './keys.ts';
import { unpackRow } from './rows.ts';
import { fittingMeasure, searchKeys } from './searching.ts';
import { emptyRow, type RowFeatures, type StageKind, type TopicRow, type Transformer } from './stage.ts';

const keys = {
  learn: {
    type: 'text',
    repeat: true,
    required: true,
    about: 'train a ranker on the features before, such as LambdaMART; several compete',
  },
  validation: { type: 'number', min: 0, max: 0.9, about: 'the share of training topics to validate on' },
  model: { type: 'model', about: 'a trained model' },
  ...searchKeys,
} as const satisfies StageKeys;

export interface LearnStage extends StageValues<typeof keys> {
  /** What `fit` learned. */
  model?: LearnedModel;
}

type Described = TopicRow & { features: RowFeatures };
type SizedTopic = Topic & { size: number };

const VALIDATION_SHARE = 0.2;

export const learnStage: StageKind<LearnStage> = {
  name: 'learn',
  role: 'follows',
  keys,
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
        const { learn } = await import('../train-ranker.ts');
        const read = await input.rows(topics, warn);
        const rows = topics
          .map((topic) => ({ ...topic, size: read(topic).scores.length }))
          .filter(({ size }) => size > 0);
        const rowOf = (topic: Topic) => described(unpackRow(read(topic)));
        if (rows.length === 0) throw new InputError('no training topic has a document, so there is nothing to learn');
        const [own, held] = splitRows(rows, share, seed).map((part) => part[0] && datasetOf(part, rowOf, qrels));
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
    async *transform(topics, [input], { warn }) {
      const read = await input.rows(topics, warn);
      for (const topic of topics) {
        const row = unpackRow(read(topic));
        const size = row.docnos.length;
        const scores =
          size > 0
            ? predict(
                model,
                datasetOf([{ ...topic, size }], () => described(row)),
                warn,
              )
            : [];
        yield { ...emptyRow(topic), ...rankScores(row.docnos, scores) };
      }
    },
  };
}

function described({ features, ...row }: TopicRow): Described {
  if (features) return { ...row, features };
  throw new InputError(`topic ${row.id} has no features. Put a features stage before learn.`);
}

/** Rows to train on, and rows to validate on. Each has at least one topic, unless none is to validate. */
function splitRows(rows: SizedTopic[], share: number, seed: number): SizedTopic[][] {
  if (share === 0 || rows.length < 2) return [rows, []];
  const held = Math.min(rows.length - 1, Math.max(1, Math.round(share * rows.length)));
  const ids = rows.map(({ id }) => id);
  const [{ train, test }] = makeFolds(ids, { kind: 'split', trainShare: 1 - held / rows.length }, seed);
  return [train, test].map((part) => part.map((position) => rows[position]));
}

/** Reads one row at a time, so that only the dataset holds all the values. */
function datasetOf(topics: readonly SizedTopic[], rowOf: (topic: Topic) => Described, qrels?: Qrels): Dataset {
  const { names: features, normalisation } = rowOf(topics[0]).features;
  const size = topics.reduce((sum, topic) => sum + topic.size, 0);
  const docnos: string[] = [];
  const starts = new Uint32Array(topics.length + 1);
  const labels = new Float64Array(size);
  const values = allocateValues(size * features.length);
  for (const [t, topic] of topics.entries()) {
    const row = rowOf(topic);
    for (const docno of row.docnos) docnos.push(docno);
    const judgements = qrels?.get(row.id);
    const grades = judgements && judgementsFor(row.docnos, judgements);
    if (grades)
      for (const [i, docno] of row.docnos.entries()) labels[starts[t] + i] = Math.max(0, grades.get(docno) ?? 0);
    values.set(row.features.values, starts[t] * features.length);
    starts[t + 1] = starts[t] + row.docnos.length;
  }
  return { features, normalisation, topics: topics.map(({ id }) => id), starts, labels, docnos, values };
}
