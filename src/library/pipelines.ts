// The library's functions for pipelines: transform, fit and crossValidate.
import { foldsOf } from '../operations/options/folds.ts';
import { crossValidateOptions, fitOptions, transformOptions } from '../operations/options/pipeline.ts';
import * as pipeline from '../pipeline/pipeline.ts';
import { call, withScratch } from './calls.ts';
import type { OptionsOf } from './option-sets.ts';
import { hitsOfRows, inputOf, publicFitted, runPipeline, unpackModels } from './pipeline-calls.ts';
import type { Fitted, Stage } from './stages.ts';
import type { Index, Qrels, Run, Topic, Warned, WarnOptions } from './types.ts';
import { checkQrels } from './values.ts';

export interface TransformOptions extends OptionsOf<'transform'>, WarnOptions {
  /** Needed by every stage that searches, computes features or sends text. */
  index?: Index;
  /** Rankings for a first stage that re-ranks. */
  run?: Run;
}

export interface FitOptions extends TransformOptions, OptionsOf<'fit'> {}

/** Give at most one of the three ways to make folds. */
export interface CrossValidateOptions extends FitOptions, Omit<OptionsOf<'crossValidate'>, 'folds'> {
  /** How many, or "loo" for leave-one-out. The default is 5. */
  folds?: number | 'loo';
}

export interface CrossValidation {
  /** Each judged topic, ranked by the pipeline that was fitted without it. */
  run: Run;
  /** `topics` are the held-out ids. */
  folds: (Fitted & { name: string; topics: string[] })[];
}

/** No flag could give these options, so each function checks them itself. */
const IN_MEMORY = { index: null, run: null };

/** Ranks topics with a pipeline that needs no fitting. After a features stage, `featureNames` names each hit's values. */
export function transform(
  stages: readonly Stage[],
  topics: Iterable<Topic>,
  options: TransformOptions = {},
): Promise<Warned<Run & { readonly featureNames: readonly string[] }>> {
  return call('transform', { ...IN_MEMORY, ...transformOptions }, options, (own, warn) =>
    runPipeline(options.index, own, warn, async (settings) => {
      const rows = await pipeline.transform(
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
  return call('fit', { ...IN_MEMORY, ...fitOptions }, options, (own, warn) =>
    runPipeline(options.index, own, warn, async (settings) => {
      const input = inputOf(stages, topics, options.run, warn);
      return publicFitted(await pipeline.fit(unpackModels(stages, warn), input, checkQrels(qrels), settings));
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
  return call('crossValidate', { ...IN_MEMORY, ...crossValidateOptions }, options, async (own, warn) => {
    const input = inputOf(stages, topics, options.run, warn);
    const judgements = checkQrels(qrels);
    // Stages may need a folder, such as for the document vectors of a read-only index.
    const folds = await withScratch((scratch) =>
      runPipeline(options.index, { ...own, cache: own.cache ?? scratch }, warn, (settings) =>
        pipeline.crossValidateStages(unpackModels(stages, warn), input, judgements, foldsOf(own), settings),
      ),
    );
    const heldOut = new Map(folds.flatMap(({ rows }) => rows.map((row) => [row.id, row])));
    return {
      run: hitsOfRows(input.flatMap(({ id }) => heldOut.get(id) ?? [])),
      folds: folds.map((fold) => ({ name: fold.name, topics: fold.rows.map(({ id }) => id), ...publicFitted(fold) })),
    };
  });
}
