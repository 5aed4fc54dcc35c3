// Labels the rows of a dataset from qrels, so that rankings of them are scored as `eval` scores a run.
import { InputError, type Warn } from '../base/errors.ts';
import { counted, examples } from '../base/phrases.ts';
import { judgementsFor } from '../evaluation/judge.ts';
import { type Dataset, selectTopics } from '../formats/letor/dataset.ts';
import type { Judgements, Qrels } from '../formats/qrels/read.ts';

/**
 * Returns the topics that the qrels judge, each with its judgements and with their grades as its labels. The qrels must
 * already spell topic ids as the dataset does, which `matchQrels` sees to.
 */
export function withQrels(given: Dataset, qrels: Qrels, warn: Warn): Dataset {
  const place = given.origin && { file: given.origin.file };
  if (given.origin?.rowsWithoutDocno)
    throw new InputError('qrels are matched to rows by docno, so end each row with "#docno = ID"', place);
  const judged = [...given.topics.keys()].filter((t) => qrels.has(given.topics[t]));
  if (judged.length === 0)
    throw new InputError(`the qrels judge none of these topics: ${examples(given.topics)}`, place);
  const dataset = judged.length === given.topics.length ? given : selectTopics(given, judged);
  const { topics, starts, docnos } = dataset;
  const labels = new Float64Array(docnos.length);
  let [found, changed] = [0, 0];
  const judgements = topics.map((topic, t) => {
    const own = judgementsFor(docnos.slice(starts[t], starts[t + 1]), qrels.get(topic) as Judgements);
    for (let row = starts[t]; row < starts[t + 1]; row++) {
      labels[row] = Math.max(0, own.get(docnos[row]) ?? 0);
      if (own.has(docnos[row])) found++;
      if (labels[row] !== Math.max(0, dataset.labels[row])) changed++;
    }
    return own;
  });
  if (found === 0) {
    const theirs = examples([...judgements[0].keys()], 3);
    const cause = `the qrels judge no row. Topic ${topics[0]} has the docnos ${examples(docnos.slice(0, starts[1]), 3)}`;
    throw new InputError(`${cause}, and its judgements have ${theirs}.`, place);
  }
  if (changed > 0 && dataset.labels.some((label) => label > 0))
    warn(`the qrels replace the labels of ${counted(changed, 'row')}${place ? ` in ${place.file}` : ''}.`);
  return { ...dataset, labels, judgements };
}
