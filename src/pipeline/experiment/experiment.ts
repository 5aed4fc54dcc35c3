// An experiment as data, and all the checks that come before any work.
import { resolve } from 'node:path';
import { InputError, type Warn } from '../../base/errors.ts';
import { didYouMean, findNamed, sameName } from '../../base/names.ts';
import { listed, quoted } from '../../base/phrases.ts';
import { type ComparisonSettings, resolveMeasures } from '../../evaluation/comparison/compare.ts';
import { matchQrels } from '../../evaluation/qrels-checks.ts';
import { pairedTests } from '../../evaluation/significance/list.ts';
import { type Qrels, readQrels } from '../../formats/qrels/read.ts';
import { readTopicFiles, type Topic, type TopicOptions } from '../../formats/topics/read.ts';
import { type FoldSource, inIdOrder, openFolds } from '../../tuning/folds.ts';
import { checkStages, needsFitting } from '../check-stages.ts';
import type { Inputs } from '../inputs.ts';
import { trainingOn } from '../pipeline.ts';
import { atKey, KeyError } from '../stages/keys.ts';
import type { Defaults, Pipeline, TrainingSet } from '../stages/stage.ts';
import type { ExperimentIndex, Indexes, IndexRecipe } from './indexes.ts';

export interface Experiment {
  /** The config's file, for messages, and the folder against which its stages' files are found. */
  file: string;
  folder: string;
  title?: string;
  /** Without one, no system can search, unless it has its own. */
  index?: IndexRecipe;
  topics: readonly string[];
  topicOptions: TopicOptions;
  qrels: string;
  folds: FoldSource;
  defaults: Omit<Defaults, 'measure' | 'level'>;
  comparison: ComparisonSettings;
  /** Shows each system's index size and latency. */
  stats: boolean;
  /** The baseline comes first. */
  systems: readonly { name: string; place: string; stages: unknown; index?: IndexRecipe }[];
}

export interface CheckedSystem {
  name: string;
  pipeline: Pipeline;
}

/** Topics to rank, and those that may be used to fit whatever ranks them. */
export interface Round {
  /** A fold's name. The round without one fits on the topics of all folds, and ranks the unjudged topics. */
  fold?: string;
  training?: TrainingSet;
  ranked: readonly Topic[];
}

export interface CheckedExperiment {
  /** Those that the runs hold, in the order of their files. */
  topics: Topic[];
  /** Of the topics that are compared. */
  qrels: Qrels;
  systems: CheckedSystem[];
  /** For the systems that need fitting. The first is on all topics. */
  rounds: Round[];
  /** The experiment's own index, if a system uses it. */
  main?: ExperimentIndex;
}

const NAME = /^\p{L}[\p{L}\p{M}\p{N}_.+=,()@-]{0,59}$/u;

export async function checkExperiment(
  experiment: Experiment,
  inputs: Inputs,
  indexes: Indexes,
  warn: Warn,
): Promise<CheckedExperiment> {
  const { file, comparison, folds: foldSource } = experiment;
  const { alpha = 0.05, test = 't', level } = comparison;
  const [measure] = await atKey(`${file}: measure`, () => resolveMeasures(comparison.measures, level));
  await atKey(`${file}: test`, () => findNamed('test', pairedTests, test));
  if (!(alpha > 0 && alpha < 1)) throw new KeyError(`${file}: alpha`, `it must be above 0 and below 1, not ${alpha}`);
  const { index } = experiment;
  const main = index && (await atKey(file, () => indexes.declare(index)));
  const systems = await checkSystems(experiment, measure.name, main, inputs, indexes);
  for (const path of [...experiment.topics, experiment.qrels]) await inputs.digest(path);
  if (foldSource.kind === 'file') await inputs.digest(foldSource.file);
  const topics = await readTopicFiles(experiment.topics, experiment.topicOptions, warn);
  const all = matchQrels(await readQrels(experiment.qrels, warn), { topics }, warn);

  const judged = topics.filter(({ id }) => all.has(id));
  const ids = judged.map(({ id }) => id);
  const limitsTopics = foldSource.kind === 'file' || foldSource.kind === 'split';
  const isFolded = limitsTopics || systems.some(({ pipeline }) => needsFitting(pipeline));
  const folds = isFolded
    ? await atKey(`${file}: folds`, () => openFolds(foldSource, ids, experiment.defaults.seed, warn))
    : [];
  const members = new Set(folds.flatMap(({ train, test }, i) => (i === 0 ? [...train, ...test] : [])));
  const whole = inIdOrder(ids).filter((position) => members.has(position));
  const rounds: Round[] = [
    { training: trainingOn(judged, whole, all), ranked: topics.filter(({ id }) => !all.has(id)) },
    ...folds.map(({ name, train, test }) => ({
      fold: name,
      training: { ...trainingOn(judged, train, all), isFold: true },
      ranked: test.map((position) => judged[position]),
    })),
  ];
  const compared = new Set(isFolded ? folds.flatMap(({ test }) => test.map((position) => ids[position])) : ids);
  return {
    topics: topics.filter(({ id }) => compared.has(id) || !all.has(id)),
    qrels: new Map([...all].filter(([id]) => compared.has(id))),
    systems,
    rounds,
    main,
  };
}

export function roundsOf({ pipeline }: CheckedSystem, { rounds, topics }: CheckedExperiment): Round[] {
  return needsFitting(pipeline) ? rounds : [{ ranked: topics }];
}

async function checkSystems(
  experiment: Experiment,
  measure: string,
  main: ExperimentIndex | undefined,
  inputs: Inputs,
  indexes: Indexes,
) {
  const { file, folder, systems } = experiment;
  const names = systems.map(({ name }) => name);
  for (const name of names) {
    const twin = names.find((other) => other !== name && sameName(other, name));
    if (twin) throw new KeyError(`${file}: systems`, `${name} and ${twin} would share a file. Rename one.`);
    if (NAME.test(name)) continue;
    const rule = 'A name is a tag and a file name: a letter, then up to 59 letters, digits or any of _.+=,()@-';
    throw new KeyError(`${file}: systems`, `${quoted(name)} cannot name a system. ${rule}`);
  }
  const known = new Map<string, Pipeline>();
  async function pipelineOf(name: string, fusing: readonly string[]): Promise<Pipeline> {
    const system = systems.find((each) => each.name === name);
    if (!system)
      throw new InputError(
        `there is no system ${quoted(name)}.${didYouMean(name, names) || ` There are ${listed(names)}.`}`,
      );
    if (fusing.includes(name))
      throw new InputError(`a system cannot fuse itself: ${[...fusing, name].join(' fuses ')}`);
    const earlier = known.get(name);
    if (earlier) return earlier;
    const { index, place } = system;
    const own = index ? await atKey(`${file}: systems.${name}.index`, () => indexes.declare(index)) : main;
    const around = {
      source() {
        if (!own) throw new InputError('it needs an index. Give corpus or index at the top of the file.');
        return own;
      },
      defaults: { ...experiment.defaults, measure, level: experiment.comparison.level },
      folder,
      digest: (path: string) => inputs.digest(resolve(folder, path)),
      named: (other: string) => pipelineOf(other, [...fusing, name]),
    };
    const pipeline = await checkStages(system.stages, around, `${file}: ${place}`);
    known.set(name, pipeline);
    return pipeline;
  }
  const checked: CheckedSystem[] = [];
  for (const name of names) checked.push({ name, pipeline: await pipelineOf(name, []) });
  return checked;
}
