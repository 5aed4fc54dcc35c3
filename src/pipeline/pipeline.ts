// `transform` and `fit`, for programs. Stages are the same data as in an experiment's file.

import { randomUUID } from 'node:crypto';
import { resolve } from 'node:path';
import { InputError, type Warn } from '../base/errors.ts';
import { quoted } from '../base/phrases.ts';
import { DEFAULT_SEED } from '../base/random.ts';
import { matchSpellings } from '../base/spellings.ts';
import { matchQrels } from '../evaluation/qrels-checks.ts';
import type { Qrels } from '../formats/qrels/read.ts';
import type { Topic } from '../formats/topics/read.ts';
import type { Index } from '../index/read/reader.ts';
import { inlineRunner } from '../jobs/inline.ts';
import { Cache } from '../jobs/store/cache.ts';
import { hashValue } from '../jobs/store/key.ts';
import type { Runner } from '../jobs/task.ts';
import { inIdOrder } from '../tuning/folds.ts';
import { checkStages, type StageContext } from './check-stages.ts';
import { type FittedPipeline, PipelineEngine } from './engine.ts';
import { Inputs } from './inputs.ts';
import type { StageConfig } from './stages/list.ts';
import { unpackRow } from './stages/rows.ts';
import {
  type Defaults,
  emptyRow,
  type StageFit,
  type StageOutput,
  type TopicRow,
  type TrainingSet,
} from './stages/stage.ts';

export type { StageConfig as Stage, StageFit as Fit, TopicRow as Row };

export interface PipelineOptions extends Partial<Omit<Defaults, 'level'>> {
  /** Needed by every stage that searches, computes features or sends text. */
  index?: Index;
  /** The folder against which files are found. By default the working folder. */
  folder?: string;
  /** A folder for finished work. Without one, none is kept. */
  cache?: string;
  runner?: Runner;
  warn?: Warn;
}

/** One row for each topic, in order. Given rows, the first stage may be one that re-ranks. Nothing may need fitting. */
export async function transform(
  stages: readonly StageConfig[],
  input: readonly (Topic | TopicRow)[],
  options: PipelineOptions,
): Promise<TopicRow[]> {
  const { fitted, warn } = await open(stages, input, undefined, options);
  const read = await fitted.flow.rows(input, warn);
  return input.map((topic) => unpackRow(read(topic)));
}

/**
 * Fits on the judged topics among `input`. It gives the stages with every setting chosen and every model trained, as
 * JSON for `transform`, and what each fitted stage found.
 */
export async function fit(
  stages: readonly StageConfig[],
  input: readonly (Topic | TopicRow)[],
  qrels: Qrels,
  options: PipelineOptions,
): Promise<{ stages: StageConfig[]; fits: StageFit[] }> {
  const asked = new Set(input.map(({ id }) => id));
  // Qrels of other topics are expected here, since the input is often one part of a split.
  const spellings = matchSpellings(qrels.keys(), asked);
  const shared = new Map([...qrels].filter(([id]) => asked.has(id) || spellings.has(id)));
  const own = matchQrels(shared.size > 0 ? shared : qrels, { topics: input }, options.warn ?? (() => {}));
  const judged = input.filter(({ id }) => own.has(id));
  const training = trainingOn(judged, inIdOrder(judged.map(({ id }) => id)), own);
  const { fitted } = await open(stages, input, training, options);
  return { stages: stagesOf(fitted), fits: fitsOf(fitted) };
}

/** The topics at these positions, with their judgements and no others. */
export function trainingOn(judged: readonly Topic[], positions: readonly number[], qrels: Qrels): TrainingSet {
  const topics = positions.map((position) => ({ id: judged[position].id, text: judged[position].text }));
  return { topics, qrels: new Map(topics.map(({ id }) => [id, qrels.get(id) ?? new Map()])) };
}

async function open(
  stages: readonly StageConfig[],
  input: readonly (Topic | TopicRow)[],
  training: TrainingSet | undefined,
  options: PipelineOptions,
) {
  const { index, folder = '.', runner = inlineRunner, querySyntax, ignoreLowIdf } = options;
  const { depth = 1000, measure = 'nDCG@20', optimiser = 'grid', seed = DEFAULT_SEED } = options;
  const said = new Set<string>();
  const warn: Warn = (message) => said.size < said.add(message).size && options.warn?.(message);
  const ids = new Set<string>();
  for (const { id } of input) {
    if (!/^\S+$/.test(id) || ids.size === ids.add(id).size)
      throw new InputError(`each topic needs its own id without spaces, and ${quoted(id)} is not one`);
  }
  const cache = options.cache === undefined ? undefined : new Cache(options.cache, warn);
  const inputs = new Inputs(resolve(folder), cache);
  const around: StageContext = {
    source() {
      if (!index) throw new InputError('it needs an index');
      return { key: hashValue(index.view.contents), schema: index, open: async () => index };
    },
    defaults: { depth, querySyntax, ignoreLowIdf, measure, optimiser, seed },
    folder: resolve(folder),
    digest: (path) => inputs.digest(resolve(folder, path)),
    named(name) {
      throw new InputError(`only an experiment has named systems. Give the stages of ${quoted(name)}.`);
    },
  };
  const rows = input.filter((each) => 'docnos' in each);
  const start = rows.length === input.length ? givenRows(rows, cache !== undefined) : undefined;
  const pipeline = await checkStages(stages, around, 'stages', start !== undefined);
  return { fitted: await new PipelineEngine(runner, cache).fit(pipeline, training, warn, start), warn };
}

function givenRows(rows: readonly TopicRow[], isKept: boolean): StageOutput {
  const byId = new Map(rows.map((row) => [row.id, row]));
  const content = ({ id, docnos, scores, features }: TopicRow) => [
    id,
    docnos,
    scores.join(),
    { ...features, values: features?.values.join() },
  ];
  return {
    key: isKept ? hashValue(rows.map((row) => hashValue(content(row)))) : randomUUID(),
    rows: async () => (topic) => byId.get(topic.id) ?? emptyRow(topic),
  };
}

function stagesOf({ steps }: FittedPipeline): StageConfig[] {
  return steps.flatMap(({ step, systems }) =>
    systems.length > 0 ? [{ ...step.stages[0], fuse: systems.map(stagesOf) }] : (step.stages as StageConfig[]),
  );
}

function fitsOf({ steps }: FittedPipeline): StageFit[] {
  return steps.flatMap((each) => [...each.systems.flatMap(fitsOf), ...(each.fit ? [each.fit] : [])]);
}
