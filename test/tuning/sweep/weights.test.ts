// A shared pass may scale a term's values by its weight only under a model whose values are proportional to it.
import { expect, it } from 'vitest';
import { openModel } from '../../../src/search/matching/match.ts';
import { Searcher } from '../../../src/search/matching/searcher.ts';
import { countTerms, lookUpTerms } from '../../../src/search/query/query.ts';
import { bestDocuments } from '../../../src/tuning/sweep/pass/best-documents.ts';
import { runSharedPass } from '../../../src/tuning/sweep/pass/pass.ts';
import { indexDocuments, variedDocuments } from '../../support/collections.ts';
import { scratchFolder } from '../../support/scratch.ts';

const scratch = scratchFolder();

it("ranks as a search does where Anserini's BM25 on a field has values that are mostly rounding", async () => {
  const documents = variedDocuments(1, 1500, { vocabulary: 100, length: 12, lengths: 300 });
  const index = await indexDocuments(scratch, documents, { fields: ['title', 'text'] });
  // With most documents scored in advance, the others are judged by their estimates.
  const seeds = Uint32Array.from(documents.keys()).filter((document) => document % 4 > 0);
  for (const k1 of [1, 1e7]) {
    const model = openModel(index, `SingleFieldModel(AnseriniBM25(k1=${k1}),text)`);
    const searches = [1, 2, 3, 5, 6, 7, 9, 11].map((count) => {
      const words = [...Array(count).fill('w5'), ...Array(12 - count).fill('w9'), 'w20'];
      return { model, terms: lookUpTerms(index, countTerms(words)) };
    });
    for (const depth of [10, 30, 100, 200]) {
      const shared = runSharedPass(index, searches, bestDocuments(seeds, depth));
      const expected = searches.map(({ terms }) => Searcher.of(index).search(terms, model, depth));
      // A search that the pass declines is run by itself.
      expect(
        expected.map((own, i) => shared[i] ?? own),
        `k1=${k1}`,
      ).toEqual(expected);
    }
  }
});
