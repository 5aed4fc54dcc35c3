import { matchQrels } from '../evaluation/qrels-checks.ts';
import { pick } from '../notation/options.ts';
import { foldOptions, foldsOf } from '../operations/options/folds.ts';
import * as experiment from '../pipeline/pipeline.ts';
import { openFolds } from '../tuning/folds.ts';
import { call, withScratch } from './calls.ts';
import { fitOn, hitsOfRows, inputOf, PIPELINE_OPTIONS, runPipeline, unpackModels } from './pipeline-calls.ts';
import type { Fitted, Stage } from './stages.ts';
import type { Hit, Index, JobOptions, Qrels, Run, Topic, Warned } from './types.ts';
import { checkQrels } from './values.ts';

export interface TransformOptions extends JobOptions {
  /** Needed by every stage that searches, computes features or sends text. */
  index?: Index;
  /** Rankings for a first stage that re-ranks. */
  run?: Run;
  /** For stages that name none. The default is 1,000. */
  depth?: number;
  /** A folder for finished work. Without one, nothing is kept between calls. */
  cache?: string;
}

export interface FitOptions extends TransformOptions {
  /** What settings are chosen by, in stages that name no measure. The default is nDCG@20. */
  measure?: string;
  seed?: number;
}

/** Give at most one of the three ways to make folds. */
export interface CrossValidateOptions extends FitOptions {
  /** How many, or "loo" for leave-one-out. The default is 5. */
  folds?: number | 'loo';
  /** A table of topic and fold. */
  foldFile?: string;
  /** One split, with this share of the topics to train on. */
  split?: number;
}

export interface CrossValidation {
  /** Each judged topic, ranked by the pipeline that was fitted without it. */
  run: Run;
  /** `topics` are the held-out ids. */
  folds: (Fitted & { name: string; topics: string[] })[];
}

/** Ranks topics with a pipeline that needs no fitting. After a features stage, `featureNames` names each hit's values. */
export function transform(
  stages: readonly Stage[],
  topics: Iterable<Topic>,
  options: TransformOptions = {},
): Promise<Warned<Run & { readonly featureNames: readonly string[] }>> {
  const declared = pick(PIPELINE_OPTIONS, 'index', 'run', 'jobs', 'depth', 'cache');
  return call('transform', declared, options, (own, warn) =>
    runPipeline(options.index, own, warn, async (settings) => {
      const rows = await experiment.transform(
        unpackModels(stages, warn),
        inputOf(stages, topics, options.run, warn),
        settings,
      );
      const featureNames = rows.find(({ features }) => features)?.features?.names ?? [];
      const run = Object.assign(hitsOfRows(rows), { featureNames });
      return Object.defineProperty(run, 'featureNames', { enumerable: false });
    }),
  );
}

/** Chooses each setting and trains each learner, stage by stage, on the judged ones among these topics. */
export function fit(
  stages: readonly Stage[],
  topics: Iterable<Topic>,
  qrels: Qrels,
  options: FitOptions = {},
): Promise<Warned<Fitted>> {
  return call('fit', PIPELINE_OPTIONS, options, (own, warn) =>
    runPipeline(options.index, own, warn, (settings) =>
      fitOn(stages, inputOf(stages, topics, options.run, warn), checkQrels(qrels), settings, warn),
    ),
  );
}

/** For each fold, fits the whole pipeline on the other topics and transforms those that were held out. */
export function crossValidate(
  stages: readonly Stage[],
  topics: Iterable<Topic>,
  qrels: Qrels,
  options: CrossValidateOptions = {},
): Promise<Warned<CrossValidation>> {
  return call('crossValidate', { ...PIPELINE_OPTIONS, ...foldOptions }, options, async (own, warn) => {
    const input = inputOf(stages, topics, options.run, warn);
    const judgements = matchQrels(checkQrels(qrels), { topics: input }, warn);
    const judged = input.filter(({ id }) => judgements.has(id));
    const ids = judged.map(({ id }) => id);
    // Folds share their work through a cache, so there is always one.
    return withScratch((scratch) =>
      runPipeline(options.index, { ...own, cache: own.cache ?? scratch }, warn, async (settings) => {
        const plan = await openFolds(foldsOf(own), ids, own.seed, warn);
        const held = new Map<string, Hit[]>();
        const folds: CrossValidation['folds'] = [];
        for (const { name, ...fold } of plan) {
          const [train, test] = [fold.train, fold.test].map((part) => part.map((position) => judged[position]));
          const fitted = await fitOn(stages, train, judgements, settings, warn);
          const rows = await experiment.transform(unpackModels(fitted.stages, warn), test, settings);
          for (const [id, hits] of hitsOfRows(rows)) held.set(id, hits);
          folds.push({ name, topics: test.map(({ id }) => id), ...fitted });
        }
        return { run: new Map(ids.filter((id) => held.has(id)).map((id) => [id, held.get(id) ?? []])), folds };
      }),
    );
  });
}
