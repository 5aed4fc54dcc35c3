import type { Warn } from '../../base/errors.ts';
import type { Qrels } from '../../formats/qrels/read.ts';
import type { PackedRanking } from '../../formats/runs/packed.ts';
import type { Ranking } from '../../formats/runs/topic.ts';
import type { Topic } from '../../formats/topics/read.ts';
import type { Index } from '../../index/read/reader.ts';
import type { Runner } from '../../jobs/task.ts';
import type { LearnedModel } from '../../learning/model/model.ts';
import type { MatchingSettings } from '../../search/options.ts';
import type { RankingSettings } from '../../search/ranker.ts';
import type { Surface } from '../../tuning/surface.ts';
import type { RowRecords } from '../spill.ts';
import type { StageKeys } from './keys.ts';

/** What every stage gives for a topic: its documents in a run's order, which may be none. */
export interface TopicRow extends Topic, Ranking {
  features?: RowFeatures;
}

/** A row whose docnos may still be bytes. `unpackRow` makes a `Row` of it. */
export type StoredRow = TopicRow | (Omit<TopicRow, 'docnos'> & PackedRanking);

/** Reads one topic's row from memory or from disk. Callers keep only what they need, so that memory stays bounded. */
export type RowReader = (topic: Topic) => StoredRow;

export interface RowFeatures {
  /** The score of the stage before comes first. */
  names: string[];
  normalisation: LearnedModel['normalisation'];
  /** Document after document. */
  values: Float64Array;
}

/** A kind of stage. A stage is data: an object with the kind's name as a key, and any others of its `keys`. */
export interface StageKind<Stage = never> {
  name: string;
  keys: StageKeys;
  /** It `starts` a system, `follows` another stage, or `refines` the search before it, whose step it then replaces. */
  role: 'starts' | 'follows' | 'refines';
  /** Refuses all that can be known to be wrong without doing any work. */
  open(stage: Stage, scope: Scope): PipelineStep | Promise<PipelineStep>;
}

/** What stages take where they do not say. */
export interface Defaults extends Partial<MatchingSettings> {
  depth: number;
  measure: string;
  /** The lowest relevant grade, for a measure that does not give its own. */
  level?: number;
  optimiser: string;
  seed: number;
}

/** An index that may not have been built yet. */
export interface IndexSource {
  /** Differs whenever the content does. */
  key: string;
  /** Has the analyser, the fields and the layout, and perhaps no documents. */
  schema: Index;
  open(): Promise<Index>;
}

/** What a stage is checked against. */
export interface Scope {
  /** Refuses where there is no index. */
  source(): IndexSource;
  defaults: Defaults;
  /** The folder against which files are found, and in which commands run. */
  folder: string;
  /** The hash of a file's or a folder's content, which this makes an input of the experiment. */
  digest(path: string): Promise<string>;
  previous?: PipelineStep;
  /** Another system, by its name or its stages. */
  system(reference: string | readonly unknown[], position: number): Promise<Pipeline>;
}

/** A checked stage. */
export type PipelineStep = Transformer | Estimator;
export type Pipeline = readonly PipelineStep[];

interface StepInfo {
  kind: string;
  /** What it does, in the notation. */
  name: string;
  /** All that decides its result, beside its inputs and the topics. */
  key: unknown;
  /** The stages that it was made from. */
  stages: readonly object[];
  /** The systems whose rows it takes, in place of those of the step before. */
  systems?: readonly Pipeline[];
  /** Of a step that searches an index. Until it is fitted, the searched parameters have their defaults. */
  search?: { settings: RankingSettings; source: IndexSource };
}

export interface Transformer extends StepInfo {
  /** Yields one row for each topic, in any order. A row depends on no other topic. */
  transform(
    topics: readonly Topic[],
    inputs: readonly StageOutput[],
    context: ExecutionContext,
  ): AsyncIterable<StoredRow>;
}

export interface Estimator extends StepInfo {
  fit(training: TrainingSet, inputs: readonly StageOutput[], context: ExecutionContext): Promise<StageFit>;
  at(fit: StageFit): Transformer;
}

/** All that a fit may see. The qrels have these topics and no others. */
export interface TrainingSet {
  topics: readonly Topic[];
  qrels: Qrels;
  /** One of several folds, whose fit need not repeat what the fit on all topics says and draws. */
  isFold?: boolean;
}

/** What fitting found, as plain data. */
export interface StageFit {
  setting: string;
  measure: string;
  /** On the training topics, or for a learner on those kept for validation. */
  score?: number;
  ranking?: RankingSettings;
  model?: LearnedModel;
  surfaces?: Surface[];
}

/** The rows of some fixed steps, each topic's worked out when it is first asked for. */
export interface StageOutput extends Pick<StepInfo, 'search'> {
  key: string;
  /** Computes those of these topics that are missing. The reader is good for these topics. */
  rows(topics: readonly Topic[], warn: Warn): Promise<RowReader>;
}

export interface ExecutionContext {
  runner: Runner;
  warn: Warn;
  /** The cache's folder. */
  cache?: string;
  /** Room for what a stage must keep of every topic until the experiment ends. */
  records: RowRecords;
}

export function emptyRow({ id, text }: Topic): TopicRow {
  return { id, text, docnos: [], scores: new Float64Array(0) };
}
