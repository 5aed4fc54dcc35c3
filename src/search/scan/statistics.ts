// A scan's first pass, which counts the size of the collection and the statistics of the query terms.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Warn } from '../../base/errors.ts';
import type { SegmentRecord } from '../../index/format/manifest.ts';
import type { Collection, Term } from '../../models/model.ts';
import type { ScannedCorpus } from './corpus.ts';
import { countTask } from './count-task.ts';
import type { Identity } from './identity.ts';
import { findOmitted, type OmissionRules } from './omissions.ts';

/** Documents, tokens, and each field's tokens: of one term, or of the whole collection. */
export type Totals = number[];

export interface ScanStatistics {
  corpus: Identity;
  /** The numbers of the documents that are left out. */
  omitted: number[];
  collection: Totals;
  /** Has every term that was counted, with zeros if the corpus lacks it. */
  terms: Map<string, Totals>;
}

export async function gatherStatistics(
  corpus: ScannedCorpus,
  terms: string[],
  rules: OmissionRules,
  warn: Warn,
): Promise<ScanStatistics> {
  const { statistics, listings } = await count(corpus, terms, [], corpus.settings.scratch);
  const omitted = await findOmitted(corpus, listings, rules, warn);
  return omitted.length === 0 ? statistics : (await count(corpus, terms, omitted)).statistics;
}

/** Returns the corpus's identity, which takes a pass over it if none has been made yet. */
export async function identify(corpus: ScannedCorpus): Promise<Identity> {
  return corpus.identity ?? (await count(corpus, [], [])).statistics.corpus;
}

async function count(
  corpus: ScannedCorpus,
  terms: string[],
  omitted: number[],
  folder?: string,
): Promise<{ statistics: ScanStatistics; listings: SegmentRecord[] }> {
  const width = 2 + corpus.settings.reading.fields.length;
  const sums = new Float64Array((terms.length + 1) * width);
  const listings: SegmentRecord[] = [];
  const extra = () => (folder && corpus.runner.remote ? { carry: true } : { folder });
  for await (const output of corpus.pass(countTask, { label: 'counting', terms, omitted, extra })) {
    for (let i = 0; i < sums.length; i++) sums[i] += output.totals[i];
    listings.push(...output.listings);
    for (const [i, bytes] of output.files.entries())
      writeFileSync(join(corpus.settings.scratch, output.listings[i].file.name), bytes);
  }
  const row = (i: number) => Array.from(sums.subarray(i * width, (i + 1) * width));
  const counts = new Map(terms.map((term, i) => [term, row(i)]));
  return {
    statistics: { corpus: corpus.identity ?? [], omitted, collection: row(terms.length), terms: counts },
    listings,
  };
}

export function collectionOf({ collection }: ScanStatistics, fields: readonly string[]): Collection {
  const [documents, tokens, ...fieldTokens] = collection;
  const sized = (total: number) => ({ tokens: total, averageLength: total / documents });
  return { documents, ...sized(tokens), fields: fields.map((name, i) => ({ name, ...sized(fieldTokens[i]) })) };
}

export function termOf({ terms }: ScanStatistics, text: string): Omit<Term, 'weight' | 'queryFrequency'> {
  const [documents, frequency, ...fieldFrequencies] = terms.get(text) ?? [0, 0];
  return { text, documents, frequency, fieldFrequencies };
}
