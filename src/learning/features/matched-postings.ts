// Finds the postings of a query's terms that belong to a topic's candidates.
import { POSTINGS } from '../../index/format/sections.ts';
import type { Postings } from '../../index/read/postings.ts';
import type { Index, TermEntry } from '../../index/read/reader.ts';
import { type FeaturesKernel, withFeaturesKernel } from '../../kernels/features/host.ts';
import type { Term } from '../../models/model.ts';
import { scoredTerms, type TermOptions } from '../../search/matching/scored-terms.ts';
import type { Query } from '../../search/query/query.ts';

/** A term's postings among the candidates. `places` has their positions in the list of candidates. */
export interface Matches extends Omit<Postings, 'documents'> {
  places: Uint32Array;
}

export interface MatchedTerm extends Term {
  matches: Matches;
}

/** Every scored term and group of synonyms, with its matches. The candidates must be in ascending order. */
export function matchTerms(index: Index, query: Query, options: TermOptions, candidates: Uint32Array): MatchedTerm[] {
  return withFeaturesKernel((kernel) => {
    const address = kernel.exports.openCandidates(candidates.length);
    kernel.uint32s(address, candidates.length).set(candidates);
    const read = (term: TermEntry) => intersect(kernel, term, index.statistics.fields.length, candidates.length);
    return scoredTerms(index, query, options, read).map(({ postings, ...term }) => {
      const { documents: places, frequencies, fieldFrequencies } = postings;
      return Object.assign(term, { matches: { places, frequencies, fieldFrequencies } });
    });
  });
}

/** Returns the term's postings as if the candidates were the whole collection, numbered by their places. */
function intersect(kernel: FeaturesKernel, { lists }: TermEntry, fields: number, candidates: number): Postings {
  const { exports } = kernel;
  // The kernel may write one value past the last match.
  const stride = 4 * (candidates + 1);
  const target = exports.allocate((2 + fields) * stride);
  let count = 0;
  for (const { file, postingsStart, postingsBytes, documents, segment } of lists) {
    const source = exports.allocate(postingsBytes);
    file.readInto(POSTINGS, postingsStart, postingsBytes, kernel.bytes, source);
    count += exports.intersect(source, documents, segment.base, fields, target + 4 * count, stride);
    exports.release(source);
  }
  const column = (i: number) => kernel.uint32s(target + i * stride, count).slice();
  const fieldFrequencies: Uint32Array[] = [];
  for (let field = 0; field < fields; field++) fieldFrequencies.push(column(2 + field));
  const postings = { documents: column(0), frequencies: column(1), fieldFrequencies };
  exports.release(target);
  return postings;
}
