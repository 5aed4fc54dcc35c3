// Adds a plug-in's feature to those that learning to rank can use.
import { ownFeatures } from '../../learning/features/list.ts';
import type { FeatureSample } from '../../learning/features/sample.ts';
import { models } from '../../models/list.ts';
import { formatSetting, resolveSetting } from '../../notation/parameters.ts';
import { proximities } from '../../search/proximity/list.ts';
import { scorers } from '../../search/scan/scorer.ts';
import { type Declared, extend } from '../declared.ts';

/** A plug-in's feature sees a topic's candidates one at a time, and none of the index's structures. */
interface Candidate {
  readonly docno: string;
  readonly length: number;
  readonly fieldLengths: readonly number[];
  /** The frequency of each query term in the document, in the query's order. */
  readonly frequencies: readonly number[];
  /** Reading this fails unless the index stores text. */
  readonly text: string;
}

/**
 * The names that a new model, scorer or feature may not take, because `-m` and `-f` share one set of names. SAMPLE is
 * the first stage's score.
 */
export function scoreNames() {
  return [...models, ...scorers, ...ownFeatures, ...proximities, { name: 'Sample' }, { name: 'score' }];
}

export function addFeature(declared: Declared): void {
  const heading = declared.heading(['parameters', 'compute'], scoreNames());
  const compute = declared.method('compute');
  extend(ownFeatures, {
    ...heading,
    open(call) {
      const setting = resolveSetting(heading, call);
      return {
        name: formatSetting(heading, setting),
        compute(sample) {
          const query = { id: sample.topic.id, terms: sample.terms.map(({ matches: _, ...term }) => term) };
          const prepared = compute(setting, query, sample.index.statistics);
          const value = declared.numeric(prepared, 'compute', ({ docno }: Candidate) => `for document ${docno}`);
          return Float64Array.from(candidatesOf(sample), (candidate) => value(candidate));
        },
      };
    },
  });
}

function candidatesOf({ index, documents, candidates, terms }: FeatureSample): Candidate[] {
  const frequencies = Array.from(documents, () => terms.map(() => 0));
  for (const [term, { matches }] of terms.entries())
    for (const [i, place] of matches.places.entries()) frequencies[place][term] = matches.frequencies[i];
  return Array.from(documents, (document, place) => ({
    length: candidates.lengths()[place],
    fieldLengths: index.statistics.fields.map((_, field) => candidates.lengths(field)[place]),
    frequencies: frequencies[place],
    get docno() {
      return index.docno(document);
    },
    get text() {
      const text = index.text(document);
      if (text === undefined) throw new Error('the index has no text. Index again with --store-text.');
      return text;
    },
  }));
}
