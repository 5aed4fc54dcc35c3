// Checks that a model suits an index that stores learned term weights (impacts) in place of term frequencies.
import { InputError } from '../../base/errors.ts';
import type { Index } from '../../index/read/reader.ts';
import { impact } from '../../models/impact.ts';
import type { AnyModel, Term } from '../../models/model.ts';
import type { QueryWarn } from '../query/query.ts';

/** Scores are summed as 64-bit multiples of 2^-32. */
const MOST_SCORE = 2 ** 31 - 1;

/** Warns if a model would treat stored weights as counts, and refuses a dot product that might overflow a score. */
export function checkImpacts(index: Index, terms: readonly Term[], model: AnyModel, warn: QueryWarn): void {
  const { weightScale, largestWeight = Number.POSITIVE_INFINITY } = index.view.contents;
  if (model.declaration.name !== impact.name) {
    if (weightScale !== undefined)
      warn(
        `${model.declaration.name} treats the index's term weights as term counts. To score their dot product, use -m Impact`,
      );
    return;
  }
  let most = 0;
  for (const term of terms) most += term.queryFrequency * Math.min(largestWeight, term.frequency - term.documents + 1);
  if (most > MOST_SCORE)
    throw new InputError(
      "the dot product of the query's weights and the index's could pass 2^31, the largest score. Scale either down.",
    );
}
