import { InputError, type Warn } from '../base/errors.ts';
import { counted, examples, grouped } from '../base/phrases.ts';
import type { Dataset } from '../formats/letor/dataset.ts';

const MAX_LABEL = 1e6;

/** A negative label marks junk or an unjudged document, and gains nothing, as in the measures. */
export function withoutNegatives(dataset: Dataset): Dataset {
  return { ...dataset, labels: dataset.labels.map((label) => Math.max(0, label)) };
}

/** The positions of the topics whose rows differ in label. The others say nothing of how to rank. */
export function informativeTopics({ topics, starts, labels }: Dataset): number[] {
  return [...topics.keys()].filter((t) => {
    for (let row = starts[t] + 1; row < starts[t + 1]; row++) if (labels[row] !== labels[starts[t]]) return true;
    return false;
  });
}

/** Refuses a label above `most`, naming its row. */
export function limitLabels({ labels, starts, topics, docnos }: Dataset, most: number, remedy: string): void {
  const row = labels.findIndex((label) => !(label <= most));
  if (row < 0) return;
  const topic = topics[starts.findLastIndex((start) => start <= row)];
  const cause = `document ${docnos[row]} of topic ${topic} has the label ${labels[row]}, and the limit is ${grouped(most)}`;
  throw new InputError(`${cause}. ${remedy}`);
}

export function checkLabels(dataset: Dataset): void {
  limitLabels(dataset, MAX_LABEL, 'Use grades of relevance as labels.');
  if (informativeTopics(dataset).length > 0) return;
  throw new InputError(
    'no training topic has rows with different labels, so there is nothing to learn. Label them, as features --qrels does.',
  );
}

/** Says what is unusual in the labels. `role` is "training" or "validation". */
export function describeLabels({ labels, starts, topics }: Dataset, role: string, warn: Warn): void {
  const negative = labels.reduce((count, label) => count + Number(label < 0), 0);
  if (negative > 0) warn(`a negative label counts as 0, in ${counted(negative, `${role} row`)}.`);
  const barren = topics.filter((_, t) => !labels.subarray(starts[t], starts[t + 1]).some((label) => label > 0));
  if (barren.length === 0) return;
  warn(
    `nothing is relevant in ${grouped(barren.length)} of ${counted(topics.length, `${role} topic`)}: ${examples(barren, 3)}.`,
  );
}
