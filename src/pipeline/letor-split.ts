// Reads the feature files of ltr-train as training, validation and test sets, which separate files or qrels tell apart.
import { InputError, type Warn } from '../base/errors.ts';
import { counted, examples } from '../base/phrases.ts';
import { matchSpellings, respellKeys } from '../base/spellings.ts';
import { matchQrels } from '../evaluation/qrels-checks.ts';
import { type Dataset, type FeatureNormalisation, joinDatasets } from '../formats/letor/dataset.ts';
import { type Qrels, readQrels } from '../formats/qrels/read.ts';
import { readAligned, refuseSharedTopics, type TrainingData } from '../learning/inputs.ts';
import { describeLabels } from '../learning/labels.ts';
import { withQrels } from '../learning/qrels-labels.ts';
import type { FoldPlan, SplitPart } from '../tuning/folds.ts';
import { PART_NAMES, refuseOverlap } from './named-split.ts';

/** A set without files takes the topics that its qrels judge from the training files. One without qrels uses `--qrels`. */
export type LetorSets = Record<SplitPart, { files: readonly string[]; qrels?: string }>;

interface LetorSet {
  part: SplitPart;
  dataset: Dataset;
  hasOwnQrels: boolean;
}

/** The test topics are in `dataset` after the training topics, and `folds` tells them apart. */
export async function readLetorSets(
  given: LetorSets,
  normalisation: FeatureNormalisation | undefined,
  warn: Warn,
): Promise<TrainingData & { folds?: FoldPlan }> {
  const parts = (['train', 'validation', 'test'] as const).filter((part) => given[part].files[0] ?? given[part].qrels);
  const files = parts.flatMap((part) => given[part].files);
  const read = await readAligned(files, normalisation, warn);
  const sources = new Map<SplitPart, Dataset>();
  const qrels = new Map<SplitPart, Qrels>();
  for (const part of parts) {
    const own = read.splice(0, given[part].files.length);
    refuseSharedTopics(own);
    sources.set(part, own.length > 0 ? joinDatasets(own) : (sources.get('train') as Dataset));
    const file = given[part].qrels;
    if (file !== undefined) qrels.set(part, await readQrels(file, warn));
  }
  warnOfMismatches(sources, qrels, warn);
  const sets = [...sources].map(([part, source]): LetorSet => {
    const judgements = qrels.get(part) ?? qrels.get('train');
    const respelled = judgements && respellKeys(judgements, matchSpellings(judgements.keys(), source.topics));
    return { part, dataset: respelled ? withQrels(source, respelled, warn) : source, hasOwnQrels: qrels.has(part) };
  });
  const collides = new Set<SplitPart>();
  for (const [i, set] of sets.entries())
    for (const later of sets.slice(i + 1)) if (sharesIds(set, later, warn)) collides.add(set.part);
  for (const { part, dataset } of sets) describeLabels(dataset, PART_NAMES[part], warn);

  // As in `joinSplit`, the test topics keep their ids.
  const datasetOf = (part: SplitPart) => {
    const dataset = sets.find((set) => set.part === part)?.dataset;
    return dataset && collides.has(part)
      ? { ...dataset, topics: dataset.topics.map((id) => `${part}:${id}`) }
      : dataset;
  };
  const [train, validation, test] = [datasetOf('train') as Dataset, datasetOf('validation'), datasetOf('test')];
  if (!test) return { dataset: train, validation };
  const dataset = joinDatasets([train, test]);
  const folds = new Map(dataset.topics.map((id, t) => [id, t < train.topics.length ? 'train' : 'test']));
  return { dataset, validation, folds: { kind: 'assigned', folds } };
}

/** Checks each set's qrels against the topics of all the files that they label, together with any qrels that share those. */
function warnOfMismatches(sources: Map<SplitPart, Dataset>, qrels: Map<SplitPart, Qrels>, warn: Warn): void {
  const ownerOf = (part: SplitPart) => sources.get(qrels.has(part) ? part : 'train');
  for (const source of new Set([...qrels.keys()].map(ownerOf))) {
    const parts = [...sources].filter(([part]) => ownerOf(part) === source);
    const ids = new Set(parts.flatMap(([, { topics }]) => topics));
    const judged = new Map(parts.flatMap(([part]) => [...(qrels.get(part) ?? [])]));
    matchQrels(judged, { topics: Array.from(ids, (id) => ({ id })) }, warn);
  }
}

/** An id with the same rows in two sets is one topic, which is refused. With other rows it stands for two topics. */
function sharesIds(one: LetorSet, other: LetorSet, warn: Warn): boolean {
  const positions = new Map(one.dataset.topics.map((id, t) => [id, t]));
  const shared = other.dataset.topics.filter((id) => positions.has(id));
  if (shared.length === 0) return false;
  const same = other.dataset.topics.filter((id, t) => {
    const position = positions.get(id);
    if (position === undefined) return false;
    const [ours, theirs] = [valuesOf(one.dataset, position), valuesOf(other.dataset, t)];
    return ours.length === theirs.length && ours.every((value, i) => Object.is(value, theirs[i]));
  });
  refuseOverlap(one.part, other.part, same);
  const clash = `the ${PART_NAMES[one.part]} and ${PART_NAMES[other.part]} files share ${counted(shared.length, 'qid')}`;
  if (other.dataset.judgements && !other.hasOwnQrels)
    throw new InputError(`${clash}, so one file of qrels cannot label both. Give --${other.part}-qrels.`);
  warn(`${clash} with different rows, which are taken to be different topics: ${examples(shared)}.`);
  return true;
}

function valuesOf({ values, starts, features }: Dataset, topic: number) {
  return values.subarray(starts[topic] * features.length, starts[topic + 1] * features.length);
}
