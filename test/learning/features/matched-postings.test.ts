import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ascendingOrder } from '../../../src/learning/features/ascending-order.ts';
import { matchPostings } from '../../../src/learning/features/matched-postings.ts';

const some = (max) =>
  fc.oneof(...[3, 300].map((maxLength) => fc.uniqueArray(fc.nat(max), { minLength: 1, maxLength, size: 'max' })));
const rising = some(500).map((list) => Uint32Array.from(list).sort());

test('holders are the candidates in the list, each with its own frequency and length', () => {
  const [frequencyOf, lengthOf] = [(document) => 28 + (document % 7), (document) => 4093 + (document % 5)];
  fc.assert(
    fc.property(rising, rising, (documents, candidates) => {
      const found = matchPostings(
        { documents, frequencies: documents.map(frequencyOf) },
        candidates,
        candidates.map(lengthOf),
      );
      const { places, postings, pairs, frequencies, lengths } = found;
      const rows = Array.from(places, (place, i) => [
        candidates[place],
        documents[postings[i]],
        frequencies[pairs[i]],
        lengths[pairs[i]],
      ]);
      const shared = [...candidates].filter((document) => documents.includes(document));
      expect(rows).toEqual(shared.map((document) => [document, document, frequencyOf(document), lengthOf(document)]));
    }),
    { seed: 1, numRuns: 150 },
  );
});

test('the rising order is that of a sort', () => {
  fc.assert(
    fc.property(some(50_000_000), (list) => {
      const documents = Uint32Array.from(list);
      expect(ascendingOrder(documents, Math.max(...list) + 1).map((place) => documents[place])).toEqual(
        documents.toSorted(),
      );
    }),
    { seed: 1, numRuns: 50 },
  );
});
