// Selects the best terms of the feedback documents. Long documents have tens of thousands of terms between them, and a
// sweep selects from those once for each setting, so the sums are kept in typed arrays and only the best become objects.
import { compareUtf8 } from '../../base/byte-order.ts';
import type { VectorTerm } from '../../index/vectors/reader.ts';
import type { Feedback } from './feedback.ts';
import { numberTerms } from './term-numbers.ts';

/** A term of the feedback documents. */
export interface ExpansionTerm {
  term: VectorTerm;
  /** The sum of its values over the documents that hold it. */
  sum: number;
  weight: number;
}

export interface TermScoring {
  /** Scorings with the same name must give the same weights for the same feedback. */
  name: string;
  /** What the i-th term of the feedback document at `rank` adds to that term's sum. Both count from 0. */
  value(frequency: number, rank: number, i: number): number;
  /** Turns a sum into a weight, given how many feedback documents hold the term. By default the weight is the sum. */
  weigh?(term: VectorTerm, sum: number, documents: number): number;
  /** Leaves out the terms that more documents of the collection hold. */
  mostDocuments?: number;
}

/** By each term's number: its sum, and how many documents hold it. All are 0 between calls. */
let sums = new Float64Array(0);
let holders = new Int32Array(0);

/** The latest selection from each feedback. In a sweep, the next setting often differs only in what it does with it. */
const selections = new WeakMap<Feedback, { name: string; count: number; terms: readonly ExpansionTerm[] }>();

/**
 * Returns the `count` terms with the highest positive weights. Ties go to the rarer term, and then to the first in byte
 * order.
 */
export function bestTerms(feedback: Feedback, count: number, scoring: TermScoring): ExpansionTerm[] {
  if (count === 0) return [];
  const { name } = scoring;
  let selection = selections.get(feedback);
  if (selection?.name !== name || selection.count < count) {
    const taken = selection?.name === name ? 3 * count : count;
    selection = { name, count: taken, terms: select(feedback, taken, scoring) };
    selections.set(feedback, selection);
  }
  return selection.terms.slice(0, count);
}

function select(feedback: Feedback, count: number, scoring: TermScoring): ExpansionTerm[] {
  const { numbers, count: numbered } = numberTerms(feedback);
  if (sums.length < numbered) [sums, holders] = [new Float64Array(2 * numbered), new Int32Array(2 * numbered)];
  for (const [rank, own] of numbers.entries()) addDocument(feedback, rank, own, scoring);
  const shortlist = new Shortlist(count);
  for (const [rank, own] of numbers.entries()) takeSums(feedback[rank].terms, own, scoring, shortlist);
  return shortlist.best();
}

function addDocument(feedback: Feedback, rank: number, numbers: readonly number[], { value }: TermScoring): void {
  const { frequencies } = feedback[rank];
  const [ownSums, ownHolders] = [sums, holders];
  for (let i = 0; i < numbers.length; i++) {
    ownSums[numbers[i]] += value(frequencies[i], rank, i);
    ownHolders[numbers[i]]++;
  }
}

/** Offers a document's terms to the shortlist, and clears their sums so that no later document offers them again. */
function takeSums(
  terms: readonly VectorTerm[],
  numbers: readonly number[],
  scoring: TermScoring,
  shortlist: Shortlist,
): void {
  const { weigh, mostDocuments = Number.POSITIVE_INFINITY } = scoring;
  const [ownSums, ownHolders] = [sums, holders];
  for (let i = 0; i < numbers.length; i++) {
    const sum = ownSums[numbers[i]];
    const documents = ownHolders[numbers[i]];
    ownSums[numbers[i]] = 0;
    ownHolders[numbers[i]] = 0;
    const weight = weigh && documents > 0 ? weigh(terms[i], sum, documents) : sum;
    if (weight >= shortlist.least && terms[i].documents <= mostDocuments)
      shortlist.add({ term: terms[i], sum, weight });
  }
}

class Shortlist {
  /** A term with a lower weight cannot be among the best. */
  least = Number.MIN_VALUE;
  private readonly terms: ExpansionTerm[] = [];

  constructor(private readonly count: number) {}

  add(term: ExpansionTerm): void {
    if (this.terms.push(term) === 2 * this.count) this.least = this.best()[this.count - 1].weight;
  }

  best(): ExpansionTerm[] {
    this.terms.sort(
      (a, b) => b.weight - a.weight || a.term.frequency - b.term.frequency || compareUtf8(a.term.text, b.term.text),
    );
    this.terms.length = Math.min(this.terms.length, this.count);
    return this.terms;
  }
}
