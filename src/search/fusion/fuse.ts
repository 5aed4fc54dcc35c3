// Fusion merges several runs into one. This file merges the rankings of one topic, runs.ts matches topics across whole
// runs, and methods.ts has the formulas.
import { unifySpellings } from '../../base/spellings.ts';
import type { Ranking } from '../../formats/runs/topic.ts';
import { rankScores } from '../../formats/runs/write.ts';
import type { Fusion } from './declaration.ts';

/**
 * Merges one topic's rankings, one from each run and each in a run's order, and keeps the best `depth` documents.
 * A run that lacks the topic gives an empty ranking. A run of weight 0 takes no part. A docno that the runs spell with
 * different Unicode normalisation is written as the first of them has it, and is added to `respelled`.
 */
export function fuseTopic(
  fusion: Fusion,
  rankings: readonly Ranking[],
  depth = Infinity,
  respelled?: Map<string, string>,
): Ranking {
  const { declaration, setting, weights, name } = fusion;
  if (rankings.length !== weights.length) throw new RangeError(`${name} was resolved for ${weights.length} runs`);
  const spellings = unifySpellings(rankings.map(({ docnos }, run) => (weights[run] === 0 ? [] : docnos)));
  for (const [later, first] of spellings) respelled?.set(later, first);
  const parts = new Map<string, number[]>();
  rankings.forEach(({ docnos, scores }, run) => {
    if (docnos.length === 0 || weights[run] === 0) return;
    const values = declaration.values(setting, scores);
    docnos.forEach((own, i) => {
      const docno = spellings.get(own) ?? own;
      const value = weights[run] * values[i];
      if (!parts.get(docno)?.push(value)) parts.set(docno, [value]);
    });
  });
  const scores = Float64Array.from(parts.values(), (values) => {
    // Adding in order of size makes the sum independent of which run gave which value.
    if (values.length > 2) values.sort((a, b) => a - b);
    const sum = values.reduce((total, value) => total + value, 0);
    return declaration.finish?.(sum, values.length) ?? sum;
  });
  return rankScores([...parts.keys()], scores, depth);
}
