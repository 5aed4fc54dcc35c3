// Numbers the terms of feedback documents. A sweep adds up the same documents under many settings, and with numbers it
// has to look up each document's terms by their text only once.
import type { VectorTerm } from '../../index/vectors/reader.ts';
import type { Feedback } from './feedback.ts';

/** The numbering starts afresh once it has this many terms. */
const MOST_TERMS = 100_000;

const byText = new Map<string, number>();
let byDocument = new WeakMap<readonly VectorTerm[], number[]>();

/** Returns the numbers of each document's terms, which are all less than `count`. They hold until the next call. */
export function numberTerms(feedback: Feedback): { numbers: number[][]; count: number } {
  if (byText.size > MOST_TERMS) {
    byText.clear();
    byDocument = new WeakMap();
  }
  const numbers = feedback.map(({ terms }) => {
    let own = byDocument.get(terms);
    if (!own) {
      own = terms.map(numberOf);
      byDocument.set(terms, own);
    }
    return own;
  });
  return { numbers, count: byText.size };
}

function numberOf({ text }: VectorTerm): number {
  let number = byText.get(text);
  if (number === undefined) {
    number = byText.size;
    byText.set(text, number);
  }
  return number;
}
