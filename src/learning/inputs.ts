// Reads the training and validation files of ltr-train, and gives them the same columns.
import { InputError, type Warn } from '../base/errors.ts';
import { counted, examples } from '../base/phrases.ts';
import { matchQrels } from '../evaluation/qrels-checks.ts';
import {
  type Dataset,
  type FeatureNormalisation,
  isNumbered,
  joinDatasets,
  selectColumns,
} from '../formats/letor/dataset.ts';
import { readLetor } from '../formats/letor/read.ts';
import type { Qrels } from '../formats/qrels/read.ts';
import { describeLabels } from './labels.ts';
import { alignColumns } from './model/columns.ts';
import { withQrels } from './qrels-labels.ts';

export interface TrainingData {
  dataset: Dataset;
  validation?: Dataset;
  /** How many of the dataset's topics came from each file, in order. */
  topicsPerFile?: number[];
}

/** Reads files that must have the same features and no topic in common. Any qrels replace their labels. */
export async function readTrainingData(
  files: readonly string[],
  validationFiles: readonly string[],
  normalisation: FeatureNormalisation | undefined,
  warn: Warn,
  qrels?: Qrels,
): Promise<TrainingData> {
  const aligned = await readAligned([...files, ...validationFiles], normalisation, warn);
  refuseSharedTopics(aligned);
  const ids = aligned.flatMap(({ topics }) => topics.map((id) => ({ id })));
  const matched = qrels && matchQrels(qrels, { topics: ids }, warn);
  const parts = matched ? aligned.map((part) => withQrels(part, matched, warn)) : aligned;
  const [own, held] = [parts.slice(0, files.length), parts.slice(files.length)];
  const dataset = joinDatasets(own);
  const validation = held.length > 0 ? joinDatasets(held) : undefined;
  describeLabels(dataset, 'training', warn);
  if (validation) describeLabels(validation, 'validation', warn);
  return { dataset, validation, topicsPerFile: own.map(({ topics }) => topics.length) };
}

/** Reads each file, and gives them all the same columns. */
export async function readAligned(
  files: readonly string[],
  normalisation: FeatureNormalisation | undefined,
  warn: Warn,
): Promise<Dataset[]> {
  const read: Dataset[] = [];
  for (const file of files) read.push(await readLetor(file, warn));
  const like = read.find(({ features }) => !isNumbered(features)) ?? widest(read);
  const declared = read.find((part) => part.normalisation !== 'none')?.normalisation ?? 'none';
  const columns = { features: like.features, normalisation: normalisation ?? declared };
  return renumberGroups(read).map((part) => {
    return alignColumns(part, columns, warn, {
      owner: part.origin === like.origin ? '--normalise' : like.origin?.file,
    });
  });
}

/** Finds a dataset with every column. A sparse file may leave out the features with the highest numbers, or feature 0. */
function widest(parts: readonly Dataset[]): Dataset {
  const dense = parts.find(({ origin }) => !origin?.sparse);
  if (dense) return dense;
  const last = ({ features }: Dataset) => Number(features.at(-1));
  const most = parts.reduce((best, part) => (last(part) > last(best) ? part : best));
  if (most.features[0] === '0' || parts.every(({ features }) => features[0] !== '0')) return most;
  return selectColumns(most, ['0', ...most.features], [-1, ...most.features.keys()]);
}

/** A group file gives no topic ids, so topics are numbered, and each file continues from the one before it. */
function renumberGroups(parts: readonly Dataset[]): Dataset[] {
  let count = 0;
  return parts.map((part) => {
    const before = count;
    count += part.topics.length;
    return part.origin?.grouped ? { ...part, topics: part.topics.map((_, t) => String(before + t + 1)) } : part;
  });
}

export function refuseSharedTopics(parts: readonly Dataset[]): void {
  const homes = new Map<string, string | undefined>();
  for (const { topics, origin } of parts) {
    const shared = topics.filter((topic) => homes.has(topic));
    if (origin && shared.length > 0) {
      const cause = `it shares ${counted(shared.length, 'topic')} with ${homes.get(shared[0])}: ${examples(shared)}`;
      throw new InputError(`${cause}. Keep each topic in one file, and give different topics different qids.`, {
        file: origin.file,
      });
    }
    for (const topic of topics) homes.set(topic, origin?.file);
  }
}
