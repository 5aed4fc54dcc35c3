// The library's functions for pipelines: transform, fit and crossValidate.
import { InputError, type Warn } from '../base/errors.ts';
import { checkSplit, foldsOf } from '../operations/options/folds.ts';
import { crossValidateOptions, fitOptions, transformOptions } from '../operations/options/pipeline.ts';
import { type JudgedTopics, joinSplit } from '../pipeline/named-split.ts';
import * as pipeline from '../pipeline/pipeline.ts';
import type { FoldSource } from '../tuning/folds.ts';
import { call, withScratch } from './calls.ts';
import type { OptionsOf } from './option-sets.ts';
import { hitsOfRows, inputOf, publicFitted, runPipeline, unpackStages } from './pipeline-calls.ts';
import type { Fitted, Stage } from './stages.ts';
import type { Index, Qrels, Run, Topic, Warned, WarnOptions } from './types.ts';
import { checkQrels, checkTopics } from './values.ts';

export interface TransformOptions extends OptionsOf<'transform'>, WarnOptions {
  /** Needed by every stage that searches, computes features or sends text. */
  index?: Index;
  /** Rankings for a first stage that re-ranks. */
  run?: Run;
}

export interface FitOptions extends TransformOptions, OptionsOf<'fit'> {}

/** Give at most one of the three ways to make folds, or else a test set. */
export interface CrossValidateOptions extends FitOptions, Omit<OptionsOf<'crossValidate'>, 'folds'> {
  /** How many, or "loo" for leave-one-out. The default is 5. */
  folds?: number | 'loo';
  /** Makes one split in place of folds. The function's own qrels are then those of the training set. */
  testQrels?: Qrels;
  /** The test set's topics, if they are not among the function's own. Their ids may be those of other topics. */
  testTopics?: Iterable<Topic>;
  /** With a test set: judgements for choosing among models and for stopping early. */
  validationQrels?: Qrels;
  validationTopics?: Iterable<Topic>;
}

export interface CrossValidation {
  /** Each judged topic, ranked by the pipeline that was fitted without it. */
  run: Run;
  /** `topics` are the held-out ids. */
  folds: (Fitted & { name: string; topics: string[] })[];
}

/** No flag could give these options, so each function checks them itself. */
const IN_MEMORY = { index: null, run: null };
const SETS = { testQrels: null, testTopics: null, validationQrels: null, validationTopics: null };

/** Ranks topics with a pipeline that needs no fitting. After a features stage, `featureNames` names each hit's values. */
export function transform(
  stages: readonly Stage[],
  topics: Iterable<Topic>,
  options: TransformOptions = {},
): Promise<Warned<Run & { readonly featureNames: readonly string[] }>> {
  return call('transform', { ...IN_MEMORY, ...transformOptions }, options, (own, warn) =>
    runPipeline(options.index, own, warn, async (settings) => {
      const rows = await pipeline.transform(
        unpackStages(stages, warn),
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
  return call('fit', { ...IN_MEMORY, ...fitOptions }, options, (own, warn) =>
    runPipeline(options.index, own, warn, async (settings) => {
      const input = inputOf(stages, topics, options.run, warn);
      return publicFitted(await pipeline.fit(unpackStages(stages, warn), input, checkQrels(qrels), settings));
    }),
  );
}

/** For each fold, fits the whole pipeline on the other topics and transforms those that were held out. */
export function crossValidate(
  stages: readonly Stage[],
  topics: Iterable<Topic>,
  qrels: Qrels,
  options: CrossValidateOptions = {},
): Promise<Warned<CrossValidation>> {
  return call('crossValidate', { ...IN_MEMORY, ...SETS, ...crossValidateOptions }, options, async (own, warn) => {
    const judged = judgedTopicsOf(checkTopics(topics), checkQrels(qrels), foldsOf(own), options, warn);
    const input = inputOf(stages, judged.topics, options.run, warn);
    // Stages may need a folder, such as for the document vectors of a read-only index.
    const folds = await withScratch((scratch) =>
      runPipeline(options.index, { ...own, cache: own.cache ?? scratch }, warn, (settings) =>
        pipeline.crossValidateStages(unpackStages(stages, warn), input, judged.qrels, judged.folds, {
          ...settings,
          isRenamed: judged.isRenamed,
        }),
      ),
    );
    const heldOut = new Map(folds.flatMap(({ rows }) => rows.map((row) => [row.id, row])));
    return {
      run: hitsOfRows(input.flatMap(({ id }) => heldOut.get(id) ?? [])),
      folds: folds.map((fold) => ({ name: fold.name, topics: fold.rows.map(({ id }) => id), ...publicFitted(fold) })),
    };
  });
}

function judgedTopicsOf(
  topics: Topic[],
  qrels: Qrels,
  folds: FoldSource,
  options: CrossValidateOptions,
  warn: Warn,
): JudgedTopics {
  checkSplit(options);
  const setOf = (judgements?: Qrels, own?: Iterable<Topic>) =>
    judgements === undefined ? undefined : { qrels: checkQrels(judgements), topics: own && checkTopics(own) };
  const test = setOf(options.testQrels, options.testTopics);
  if (!test) return { topics, qrels, folds };
  const validation = setOf(options.validationQrels, options.validationTopics);
  const joined = joinSplit({ train: { topics, qrels }, validation, test }, warn);
  if (options.run && joined.isRenamed)
    throw new InputError('a run has one ranking for each id, so the sets must not use one id for different topics');
  return joined;
}
