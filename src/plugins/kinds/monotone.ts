// Tests a plug-in's claim that its model rises with tf and falls with length. Pruned search relies on that claim, so a
// false one would silently lose documents.
import { InputError } from '../../base/errors.ts';
import type { Collection, ModelDeclaration, Term, Weigher } from '../../models/model.ts';
import type { Setting } from '../../notation/parameters.ts';

const FREQUENCIES = [1, 2, 3, 4, 6, 10, 20, 50, 200, 1000];
const SHORT_LENGTHS = [1, 2, 3, 5, 8];
/** Document lengths to try, as multiples of the average. */
const LENGTHS = [1 / 16, 1 / 8, 1 / 4, 1 / 2, 3 / 4, 1, 1.5, 2, 3, 5, 10, 30, 100, 1000];

/**
 * Evaluates the model on a grid of the frequencies and lengths that the term could have, and describes the first
 * violation.
 */
export function findMonotonicityViolation(
  model: ModelDeclaration,
  setting: Setting,
  term: Term,
  collection: Collection,
): string | undefined {
  const weigh = model.weigh(setting, term, collection);
  const part = model.lengthPart?.(setting, [term], collection);
  const lengths = lengthsIn(collection);
  const frequencies = FREQUENCIES.filter((tf) => tf <= term.frequency - term.documents + 1);
  try {
    if (part && breachOn((_, length) => part(length), [1], lengths)) return 'its lengthPart rises with length';
    return breachOn(weigh, frequencies, lengths);
  } catch (error) {
    if (error instanceof InputError) return 'it fails at some tf and length';
    throw error;
  }
}

const grids = new WeakMap<Collection, number[]>();

function lengthsIn(collection: Collection): number[] {
  const known = grids.get(collection);
  if (known) return known;
  const all = new Set([...SHORT_LENGTHS, ...LENGTHS.map((share) => Math.ceil(share * collection.averageLength))]);
  const lengths = [...all].filter((length) => length <= collection.tokens).sort((a, b) => a - b);
  grids.set(collection, lengths);
  return lengths;
}

function breachOn(weigh: Weigher, frequencies: readonly number[], lengths: readonly number[]): string | undefined {
  const below = lengths.map(() => Number.NEGATIVE_INFINITY);
  for (const tf of frequencies) {
    let shorter = Number.POSITIVE_INFINITY;
    for (let i = 0; i < lengths.length; i++) {
      if (lengths[i] < tf) continue;
      const value = weigh(tf, lengths[i]);
      // Bounds leave this much room for rounding.
      const slack = 2 ** -33 + Math.abs(value) * 2 ** -41;
      if (value > shorter + slack) return 'its value rises with length';
      if (value < below[i] - slack) return 'its value falls as tf rises';
      shorter = below[i] = value;
    }
  }
  return undefined;
}
