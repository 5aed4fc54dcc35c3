// Counts how often pairs of query terms occur close together, in candidate documents and in the whole collection.
import { InputError } from '../../base/errors.ts';
import { grouped } from '../../base/phrases.ts';
import type { Index, TermEntry } from '../../index/read/reader.ts';
import { isScored, type TermOptions } from '../matching/scored-terms.ts';
import { largestWeight, type Query } from '../query/query.ts';
import { counters, type Span } from './counters.ts';
import type { CountedPair, Counting, PairCounts } from './declaration.ts';
import { decodeOccurrences, type Occurrences, sharedPostings } from './occurrences.ts';

/** The limit on pairs times candidates. Each count takes four bytes. */
const MOST_COUNTS = 200_000_000;

/** The candidates may be in any order. Each term's positions are decoded once, however many countings use them. */
export class PairCounter {
  private readonly lengths: Uint32Array;
  private readonly entries = new Map<string, TermEntry>();
  private readonly decoded = new Map<string, Occurrences>();
  private readonly counted = new Map<string, CountedPair[]>();

  constructor(
    private readonly index: Index,
    private readonly query: Query,
    private readonly candidates: Uint32Array,
    private readonly options: Pick<TermOptions, 'ignoreLowIdf'> = {},
  ) {
    this.lengths = new Uint32Array(candidates.length);
    for (let i = 0; i < candidates.length; i++) this.lengths[i] = index.length(candidates[i]);
  }

  count(countings: readonly Counting[]): PairCounts {
    return { lengths: this.lengths, countings: countings.map((counting) => this.countPairs(counting)) };
  }

  private countPairs(counting: Counting): CountedPair[] {
    const key = JSON.stringify(counting);
    const largest = largestWeight(this.query);
    const weightOf = (term: string) => (this.query.terms.get(term) ?? 0) / largest;
    const pairs =
      this.counted.get(key) ??
      this.pairsOf(counting.pairs).map(([one, other]): CountedPair => {
        const [first, second] = [this.occurrences(one), this.occurrences(other)];
        return {
          weights: [weightOf(one), weightOf(other)],
          frequencies: inCandidates(first, second, counting, this.lengths),
          collectionFrequency: counting.collection ? inCollection(first, second, counting, this.index) : undefined,
        };
      });
    this.counted.set(key, pairs);
    return pairs;
  }

  private pairsOf(kind: Counting['pairs']): string[][] {
    // As in Terrier, a term that is left out for its low idf is treated like one that the index lacks.
    const known = (term: string) => isScored(this.index, this.entry(term), this.options);
    const neighbours = (terms: readonly string[]) => terms.slice(1).map((term, i) => [terms[i], term]);
    if (kind === 'written') return neighbours(this.query.stems).filter((pair) => pair.every(known));
    const terms = [...this.query.terms.keys()].filter(known);
    if (kind === 'neighbours') return neighbours(terms);
    const pairs = (terms.length * (terms.length - 1)) / 2;
    if (pairs * Math.max(1000, this.candidates.length) > MOST_COUNTS)
      throw new InputError(
        `full dependence would count ${grouped(pairs)} pairs of query terms, which is too many. Use dependence=sequential, a shorter query or a smaller -k.`,
      );
    return terms.flatMap((term, i) => terms.slice(i + 1).map((other) => [term, other]));
  }

  private entry(term: string): TermEntry {
    const entry = this.entries.get(term) ?? this.index.term(term);
    this.entries.set(term, entry);
    return entry;
  }

  private occurrences(term: string): Occurrences {
    const occurrences = this.decoded.get(term) ?? decodeOccurrences(this.index, this.entry(term), this.candidates);
    this.decoded.set(term, occurrences);
    return occurrences;
  }
}

/** A function from a posting of each term, in one document, to the pair's frequency there. */
function pairFrequency(first: Occurrences, second: Occurrences, { counter, window }: Counting) {
  const count = counters[counter];
  const a: Span = { positions: first.positions, start: 0, end: 0 };
  const b: Span = { positions: second.positions, start: 0, end: 0 };
  return (i: number, j: number, length: number) => {
    a.start = first.starts[i];
    a.end = first.starts[i + 1];
    b.start = second.starts[j];
    b.end = second.starts[j + 1];
    return count(a, b, window, length);
  };
}

function inCandidates(first: Occurrences, second: Occurrences, counting: Counting, lengths: Uint32Array): Int32Array {
  const count = pairFrequency(first, second, counting);
  const frequencies = new Int32Array(lengths.length);
  for (let at = 0; at < lengths.length; at++) {
    const i = first.postings[at];
    const j = second.postings[at];
    frequencies[at] = (i | j) < 0 ? -1 : count(i, j, lengths[at]);
  }
  return frequencies;
}

function inCollection(first: Occurrences, second: Occurrences, counting: Counting, index: Index): number {
  const count = pairFrequency(first, second, counting);
  const shared = sharedPostings(first, second);
  let total = 0;
  for (let at = 0; at < shared.length; at += 2)
    total += count(shared[at], shared[at + 1], index.length(first.documents[shared[at]]));
  return total;
}
