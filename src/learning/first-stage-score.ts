// Finds the first stage's score among a dataset's features, and compares a learner with it.
import type { Warn } from '../base/errors.ts';
import { formatFixed } from '../evaluation/decimals.ts';
import type { Measure } from '../evaluation/measure.ts';
import type { Dataset, FeatureColumns } from '../formats/letor/dataset.ts';
import { recordedStage, UNKNOWN_STAGE } from './features/first-stage.ts';
import { Judge, meanOf } from './judge.ts';
import { datasetOf, type LabelledRows } from './labels.ts';

/** Whether the first feature is named as a first stage's score, as it is by `features` and by Terrier. */
export function hasFirstStage({ features: [name] }: FeatureColumns): boolean {
  return name === UNKNOWN_STAGE || recordedStage(name) !== undefined;
}

export function startsFromFirstStage({ start }: { start: string }, dataset: Dataset): boolean {
  return start === 'auto' && hasFirstStage(dataset);
}

export function firstColumn({ values, features, labels }: Dataset): Float64Array {
  return labels.map((_, row) => values[row * features.length]);
}

/** The measure on each topic when its rows are ranked by the first feature. */
export function scoreFirstStage(dataset: Dataset, measure: Measure): Float64Array {
  return new Judge(dataset, measure).values(firstColumn(dataset));
}

/** The first stage's mean score, if there are any topics and their rows name one. */
export function firstStageOn(topics: readonly LabelledRows[], measure: Measure): number | undefined {
  if (topics.length === 0 || !hasFirstStage(topics[0].source)) return undefined;
  return meanOf(measure, scoreFirstStage(datasetOf(topics), measure));
}

/** `topics` says which topics gave both scores, such as "held-out". */
export function warnIfBelow(
  { score, firstStage }: { score?: number; firstStage?: number },
  measure: Measure,
  topics: string,
  warn: Warn,
): void {
  if (score === undefined || firstStage === undefined) return;
  const [own, first] = [score, firstStage].map((value) => formatFixed(value, 4));
  if (own === first || score > firstStage === measure.higherIsBetter) return;
  warn(
    `the learned ranking is worse than the first stage's on the ${topics} topics: ${measure.name} ${own} against ${first}. Keep the first stage, or try features with other evidence or more topics.`,
  );
}
