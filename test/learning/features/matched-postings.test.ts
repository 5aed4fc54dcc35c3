import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ascendingOrder } from '../../../src/learning/features/ascending-order.ts';
import { matchTerms } from '../../../src/learning/features/matched-postings.ts';
import { FeatureSample } from '../../../src/learning/features/sample.ts';
import { CandidateScorer } from '../../../src/search/matching/candidates.ts';
import { openModel, parseQuery } from '../../../src/search/matching/match.ts';
import { scoredTerms } from '../../../src/search/matching/scored-terms.ts';
import { indexDocuments, randomQuery, seeded, variedDocuments } from '../../support/collections.ts';
import { scratchFolder } from '../../support/scratch.ts';

const scratch = scratchFolder();
const warn = () => {};
const some = (max) =>
  fc.oneof(...[3, 300].map((maxLength) => fc.uniqueArray(fc.nat(max), { minLength: 1, maxLength, size: 'max' })));

/** The plain way to find a term's matches, from its whole list. */
function matchesIn({ documents, frequencies, fieldFrequencies }, candidates) {
  const placeOf = new Map(Array.from(candidates, (document, place) => [document, place]));
  const kept = (column) => column.filter((_, i) => placeOf.has(documents[i]));
  const places = kept(documents).map((document) => placeOf.get(document));
  return { places, frequencies: kept(frequencies), fieldFrequencies: fieldFrequencies.map(kept) };
}

test('matches and their scores equal those from whole lists, across segments, fields and synonyms', async () => {
  const options = { index: scratch.fresh('index'), fields: ['title', 'text'] };
  (await indexDocuments(scratch, variedDocuments(1, 1500, { huge: true, lengths: 300 }), options)).close();
  const index = await indexDocuments(scratch, variedDocuments(2, 900, { prefix: 'b' }), { ...options, append: true });
  expect(index.segments).toHaveLength(2);
  const all = Uint32Array.from({ length: index.statistics.documents }, (_, document) => document);
  const random = seeded(1);
  for (const share of [0.002, 0.02, 0.2, 0.9, 1]) {
    for (let round = 0; round < 2; round++) {
      const candidates = all.filter(() => random() < share);
      const query = parseQuery(index, `w1 ${randomQuery(random).join(' ')} {w2 w90}`, 'terrier', warn);
      const whole = scoredTerms(index, query);
      expect(matchTerms(index, query, {}, candidates)).toEqual(
        whole.map(({ postings, ...term }) => ({ ...term, matches: matchesIn(postings, candidates) })),
      );
      const sample = new FeatureSample(index, { query, warn }, candidates);
      for (const model of ['PL2', 'QLD', 'BM25F(w.title=3)'].map((name) => openModel(index, name)))
        expect(sample.score(model)).toEqual(new CandidateScorer(index, candidates).score(whole, model));
    }
  }
});

test('the rising order is that of a sort', () => {
  fc.assert(
    fc.property(fc.oneof(some(400), some(5000), some(2 ** 31 - 2)), (list) => {
      const documents = Uint32Array.from(list);
      const { ascending, ranks } = ascendingOrder(documents, Math.max(...list) + 1);
      expect(ascending).toEqual(documents.toSorted());
      expect(ranks.map((rank) => documents[rank])).toEqual(ascending);
    }),
    { seed: 1, numRuns: 50 },
  );
});
