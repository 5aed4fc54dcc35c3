import { InputError } from '../../base/errors.ts';
import type { Index } from '../../index/read/reader.ts';
import { impact } from '../../models/impact.ts';
import type { AnyModel, Term } from '../../models/model.ts';
import type { QueryWarn } from '../query/query.ts';

/** Scores are summed as 64-bit multiples of 2^-32. */
const MOST_SCORE = 2 ** 31 - 1;

/** Notices weights that are taken for counts, and refuses a dot product that might not fit in a score. */
export function checkImpacts(index: Index, terms: readonly Term[], model: AnyModel, notice: QueryWarn): void {
  const { weightScale, largestWeight = Number.POSITIVE_INFINITY } = index.view.contents;
  if (model.declaration.name !== impact.name) {
    if (weightScale !== undefined)
      notice(
        `${model.declaration.name} takes the index's term weights for counts. For their dot product, use -m Impact`,
      );
    return;
  }
  let most = 0;
  for (const term of terms) most += term.queryFrequency * Math.min(largestWeight, term.frequency - term.documents + 1);
  if (most > MOST_SCORE)
    throw new InputError("a query's weights times the index's could pass 2^31, the greatest score. Scale either down.");
}
