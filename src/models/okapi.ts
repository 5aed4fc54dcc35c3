// The idf and the query term weight that BM25, BM25F and DFR_BM25 share.
import type { NumberParameter } from '../notation/parameters.ts';
import { log2 } from './formulas.ts';
import type { Collection, Term } from './model.ts';

type Idf = 'lucene' | 'terrier';

export const k3: NumberParameter = { default: 8, min: 0, about: 'saturation of query term frequency' };

export const idf = {
  default: 'terrier',
  choices: ['lucene', 'terrier'],
  about: "lucene adds 1 inside the logarithm; terrier's is negative for a term in over half of the documents",
} as const;

export function okapiIdf({ idf }: { idf: Idf }, term: Term, { documents }: Collection): number {
  return log2((idf === 'lucene' ? 1 : 0) + (documents - term.documents + 0.5) / (term.documents + 0.5));
}

/** The idf times the saturated query weight. */
export function okapiWeight(setting: { idf: Idf; k3: number }, term: Term, collection: Collection): number {
  return (okapiIdf(setting, term, collection) * (setting.k3 + 1) * term.weight) / (setting.k3 + term.weight);
}

export function negativeIdfCaution(setting: { idf: Idf }, term: Term, collection: Collection): string | undefined {
  return okapiIdf(setting, term, collection) < 0
    ? `"${term.text}" is in over half of the documents, so Terrier's idf makes it lower their scores`
    : undefined;
}
