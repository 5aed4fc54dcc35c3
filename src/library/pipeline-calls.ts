// Between the public shapes of pipelines and the experiment's own.

import { InputError, type Warn } from '../base/errors.ts';
import { counted, examples } from '../base/phrases.ts';
import { matchSpellings, respellKeys, warnOfSpellings } from '../base/spellings.ts';
import { importances } from '../learning/importance.ts';
import { modelText, parseModel } from '../learning/model/file.ts';
import type { LearnedModel } from '../learning/model/model.ts';
import { foldOptions } from '../operations/options/folds.ts';
import { runnerOptions } from '../operations/options/runner.ts';
import * as experiment from '../pipeline/pipeline.ts';
import { stageKinds } from '../pipeline/stages/list.ts';
import { emptyRow } from '../pipeline/stages/stage.ts';
import { rankingOptions } from '../search/options.ts';
import { withWorkers } from './calls.ts';
import { OpenIndex } from './open-index.ts';
import type { Fit, Fitted, Stage } from './stages.ts';
import type { Hit, Index, Qrels, Run, Topic } from './types.ts';
import { checkTopics, isRecord, rankingsOf } from './values.ts';

export const PIPELINE_OPTIONS = {
  index: null,
  run: null,
  jobs: runnerOptions.jobs,
  depth: rankingOptions.depth,
  cache: { type: 'path', about: 'a folder for finished work' },
  measure: { type: 'text', about: 'what settings are chosen by' },
  seed: foldOptions.seed,
} as const;

type Settings = Pick<experiment.PipelineOptions, 'depth' | 'cache' | 'measure' | 'seed'> & { jobs?: number };

export function runPipeline<T>(
  given: Index | undefined,
  { jobs, depth, cache, measure, seed }: Settings,
  warn: Warn,
  use: (options: experiment.PipelineOptions) => Promise<T>,
): Promise<T> {
  const run = (index?: experiment.PipelineOptions['index']) =>
    withWorkers(jobs, warn, (runner) => use({ index, depth, cache, measure, seed, runner, warn }));
  return given === undefined ? run() : OpenIndex.use(given, run);
}

/** The topics, or with a run the rows that the first stage is to re-rank. */
export function inputOf(
  stages: readonly Stage[],
  given: Iterable<Topic>,
  run: Run | undefined,
  warn: Warn,
): (Topic | experiment.Row)[] {
  const topics = checkTopics(given);
  if (run === undefined) return topics;
  const starter = stageKinds.find(({ name, role }) => role === 'starts' && name in Object(stages?.[0]));
  if (starter) throw new InputError(`a ${starter.name} stage makes its own ranking. Leave out that stage or the run.`);
  const hits = rankingsOf(run);
  const spellings = matchSpellings(
    hits.keys(),
    topics.map(({ id }) => id),
  );
  warnOfSpellings('the run and the topics', 'topic id', spellings, warn);
  const rankings = respellKeys(hits, spellings);
  const lacking = topics.map(({ id }) => id).filter((id) => !rankings.has(id));
  if (lacking.length > 0) warn(`the run has no hits for ${counted(lacking.length, 'topic')}: ${examples(lacking)}.`);
  return topics.map((topic) => ({ ...emptyRow(topic), ...rankings.get(topic.id) }));
}

export function hitsOfRows(rows: readonly experiment.Row[]): Map<string, Hit[]> {
  const hits = ({ docnos, scores, features }: experiment.Row) =>
    docnos.map((docno, i): Hit => {
      if (!features) return { docno, score: scores[i] };
      const width = features.names.length;
      return { docno, score: scores[i], features: [...features.values.subarray(i * width, (i + 1) * width)] };
    });
  return new Map(rows.map((row) => [row.id, hits(row)]));
}

export async function fitOn(
  stages: readonly Stage[],
  input: readonly Topic[],
  qrels: Qrels,
  options: experiment.PipelineOptions,
  warn: Warn,
): Promise<Fitted> {
  const fitted = await experiment.fit(unpackModels(stages, warn), input, qrels, options);
  // People save fitted stages, so a model goes out as its file would hold it, with the format's version.
  const packed = mapModels(fitted.stages, (model) => JSON.parse(modelText(model as LearnedModel)));
  return { stages: packed as Stage[], fits: fitted.fits.map(describeFit) };
}

export function unpackModels(stages: readonly Stage[], warn: Warn): experiment.Stage[] {
  return mapModels(stages, (model) => parseModel(JSON.stringify(model), 'model', warn)) as experiment.Stage[];
}

/** Whatever is no list of stages passes through, to be refused with its place when the stages are checked. */
function mapModels(stages: unknown, change: (model: object) => object): unknown {
  if (!Array.isArray(stages)) return stages;
  return stages.map((stage) => {
    if (!isRecord(stage)) return stage;
    if (Array.isArray(stage.fuse)) return { ...stage, fuse: stage.fuse.map((own: unknown) => mapModels(own, change)) };
    return 'learn' in stage && isRecord(stage.model) ? { ...stage, model: change(stage.model) } : stage;
  });
}

function describeFit({ setting, measure, score, surfaces = [], model }: experiment.Fit): Fit {
  return {
    setting,
    measure,
    score,
    surfaces: surfaces.map(({ title, axes, samples }) => ({
      title,
      samples: samples.map(({ point, score }) => ({
        setting: Object.fromEntries(axes.map(({ key }, i) => [key, point[i]])),
        score,
      })),
    })),
    importances: model ? importances(model) : [],
  };
}
