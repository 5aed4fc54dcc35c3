// Counts how often pairs of query terms occur close together, in candidate documents and in the whole collection.
import { InputError } from '../../base/errors.ts';
import { grouped } from '../../base/phrases.ts';
import type { Index, TermEntry } from '../../index/read/reader.ts';
import { isScored, type TermOptions } from '../matching/scored-terms.ts';
import { canMatch, isRepeat, type Pattern, patternText } from '../query/pattern.ts';
import { largestWeight, type Query, wordsOf } from '../query/query.ts';
import { counters, type Span } from './counters.ts';
import type { CountedPair, Counting, PairCounts } from './declaration.ts';
import { decodeOccurrences, type Occurrences, patternOccurrences, sharedPostings } from './occurrences.ts';

/** The limit on pairs times candidates. Each count takes four bytes. */
const MOST_COUNTS = 200_000_000;

/** The candidates may be in any order. Each term's positions are decoded once, however many countings use them. */
export class PairCounter {
  private readonly lengths: Uint32Array;
  private readonly entries = new Map<string, TermEntry>();
  private readonly decoded = new Map<string, Occurrences>();
  private readonly counted = new Map<string, CountedPair[]>();
  /** The groups of synonyms that take part in pairs, by their text. */
  private readonly groups = new Map<string, { pattern: Pattern; weight: number }>();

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
    const weightOf = (term: string) => (this.query.terms.get(term) ?? this.groups.get(term)?.weight ?? 0) / largest;
    const pairs =
      this.counted.get(key) ??
      this.pairsOf(counting).map(([one, other]): CountedPair => {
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

  private pairsOf({ pairs: kind, ofWords }: Counting): string[][] {
    // As in Terrier, a term that is left out for its low idf is treated like one that the index lacks.
    const known = (term: string) => isScored(this.index, this.entry(term), this.options);
    const neighbours = (terms: readonly string[]) => terms.slice(1).map((term, i) => [terms[i], term]);
    if (kind === 'written') return neighbours(this.query.stems).filter((pair) => pair.every(known));
    const terms = ofWords ? this.words(known) : [...this.query.terms.keys()].filter(known);
    if (kind === 'neighbours') return neighbours(terms);
    const pairs = (terms.length * (terms.length - 1)) / 2;
    if (pairs * Math.max(1000, this.candidates.length) > MOST_COUNTS)
      throw new InputError(
        `full dependence would count ${grouped(pairs)} pairs of query terms, which is too many. Use dependence=sequential, a shorter query or a smaller -k.`,
      );
    return terms.flatMap((term, i) => terms.slice(i + 1).map((other) => [term, other]));
  }

  /** The query's words in their order, and then the terms that an expansion added. */
  private words(known: (term: string) => boolean): string[] {
    const { terms, synonyms, operands = [] } = this.query;
    for (const { terms: own, weight } of synonyms) {
      const pattern = { kind: 'any', parts: own.map((text) => ({ kind: 'term', text }) as const) } as const;
      this.groups.set(patternText(pattern), { pattern, weight });
    }
    for (const each of operands) if (each.pattern.kind === 'any') this.groups.set(patternText(each.pattern), each);
    const typed = wordsOf(this.query)
      .filter((word) => canMatch(word, known))
      .map((word) => patternText(word))
      .filter((text) => terms.has(text) || this.groups.has(text));
    // Neighbours with one stem were merged, unless the query still scores them apart.
    const repeated = new Set(operands.filter(isRepeat).map(({ pattern }) => pattern.text));
    const kept = typed.filter((text, i) => text !== typed[i - 1] || repeated.has(text));
    return [...kept, ...[...terms.keys()].filter((term) => known(term) && !kept.includes(term))];
  }

  private entry(term: string): TermEntry {
    const entry = this.entries.get(term) ?? this.index.term(term);
    this.entries.set(term, entry);
    return entry;
  }

  private occurrences(term: string): Occurrences {
    const { index, candidates } = this;
    const group = this.groups.get(term)?.pattern;
    const occurrences =
      this.decoded.get(term) ??
      (group ? patternOccurrences(index, group, candidates) : decodeOccurrences(index, this.entry(term), candidates));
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
