// Adds a plug-in's term filter, which maps each term to any number of terms during analysis.
import { termFilters } from '../../analysis/term-filters.ts';
import { quoted } from '../../base/phrases.ts';
import { type Declared, extend } from '../declared.ts';
import { asTerm, describeValue } from '../values.ts';

export function addTermFilter(declared: Declared): void {
  const heading = declared.heading(['parameters', 'prepare'], termFilters);
  const prepare = declared.method('prepare');
  extend(termFilters, {
    ...heading,
    hash: declared.origin.hash,
    firstHash: declared.origin.firstHash,
    prepare(setting) {
      const filter = declared.guard(prepare(setting), 'prepare');
      return (term) =>
        [filter(term)].flat().flatMap((each) => {
          const made = each === null || each === '' ? [] : asTerm(each);
          if (made !== undefined) return made;
          throw declared.fault(
            `gives ${describeValue(each)} for ${quoted(term)}, and must give a term, a list or null`,
          );
        });
    },
  });
}
