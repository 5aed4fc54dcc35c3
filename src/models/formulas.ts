// Formulas and parameters that several models share.

import { ln } from '../base/math/logarithms.ts';
import { linearScale, logScale, type NumberParameter } from '../notation/parameters.ts';
import type { Collection, Term } from './model.ts';

/** A collection, or one field of it. */
type Sized = Pick<Collection, 'averageLength'>;

/** The logarithm to base 2 as the models compute it, which can differ from `binaryLog` in the last bit. */
export function log2(x: number): number {
  return ln(x) * Math.LOG2E;
}

export const k1: NumberParameter = {
  default: 1.2,
  min: 0,
  search: linearScale(0.2, 3),
  about: 'saturation of term frequency',
};
export const b: NumberParameter = {
  default: 0.75,
  min: 0,
  max: 1,
  search: linearScale(0, 1),
  about: 'length normalisation',
};
export const c: NumberParameter = { default: 1, above: 0, search: logScale(0.1, 100), about: 'length normalisation' };

/** Robertson's saturating term frequency, from 0 to 1. */
export function saturation(setting: { k1: number; b: number }, { averageLength }: Collection) {
  const fixed = setting.k1 * (1 - setting.b);
  const perToken = (setting.k1 * setting.b) / averageLength;
  return (tf: number, length: number) => tf / (tf + fixed + perToken * length);
}

/** Amati and van Rijsbergen's Normalisation 2: the frequency that the term would have at the average length. */
export function normalisation2(tf: number, length: number, c: number, { averageLength }: Sized): number {
  return tf * log2(1 + (c * averageLength) / length);
}

/** The inverse document frequency of the DFR models, for a term in `count` documents. */
export function inverseFrequency(count: number, { documents }: Collection): number {
  return log2((documents + 1) / (count + 0.5));
}

/** The information in `tf` occurrences under a Poisson law, by Stirling's formula. */
export function poissonInformation(tf: number, mean: number): number {
  return tf * log2(tf / mean) + (mean - tf) * Math.LOG2E + 0.5 * log2(2 * Math.PI * tf);
}

/** tf / length, capped below 1 as in Terrier, so that the logarithm of its complement is finite. */
export function relativeFrequency(tf: number, length: number): number {
  return tf < length ? tf / length : 0.99999;
}

/** BM25's length normalisation, applied to the frequency itself. */
export function normalisationB(tf: number, length: number, b: number, { averageLength }: Sized): number {
  return tf / (1 - b + (b * length) / averageLength);
}

/** The information in a term's frequency under the hypergeometric model, as DLH, DLH13 and DPH share it. */
export function hypergeometricInformation(term: Term, collection: Collection) {
  const rarity = (collection.averageLength * collection.documents) / term.frequency;
  return (tf: number, length: number) =>
    tf * log2((tf * rarity) / length) + 0.5 * log2(2 * Math.PI * tf * (1 - relativeFrequency(tf, length)));
}

/** How much the term's divergence from the collection grows when the document gains one more occurrence. */
export function divergenceGain(term: Term, { tokens }: Collection) {
  const rarity = tokens / term.frequency;
  return (tf: number, length: number) => {
    const prior = tf / length;
    const posterior = (tf + 1) / (length + 1);
    return (tf + 1) * log2(posterior * rarity) - tf * log2(prior * rarity) + 0.5 * log2(posterior / prior);
  };
}

export const mu: NumberParameter = {
  default: 2500,
  above: 0,
  search: logScale(10, 10_000),
  about: "weight of the collection's model, in tokens",
};

/** A part of a formula that Terrier leaves as NaN or infinite counts as 0. */
export function finiteOrZero(value: number): number {
  return Number.isFinite(value) ? value : 0;
}
