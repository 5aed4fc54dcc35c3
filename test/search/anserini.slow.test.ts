// Compares whippet's commands with Anserini's own runs.
import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { beforeAll, describe, expect, test } from 'vitest';
import { scratchFolder } from '../support/scratch.ts';
import { describeShared, shared } from '../support/shared.ts';
import { succeed } from '../support/whippet.ts';

const scratch = scratchFolder();
const METHODS = {
  bm25: ['-m', 'BM25'],
  qld: ['-m', 'QLD'],
  'bm25+rm3': ['-m', 'BM25', '--expand', 'RM3'],
  'bm25+rocchio': ['-m', 'BM25', '--expand', 'Rocchio'],
  'qld+rm3': ['-m', 'QLD', '--expand', 'RM3'],
};
/** `ndcg` is Anserini's nDCG@10 for each of the methods. */
const COLLECTIONS = {
  nfcorpus: {
    files: ['nfcorpus-beir', 'nfcorpus-beir', 'nfcorpus-beir'],
    ndcg: [0.3218, 0.3125, 0.346, 0.3371, 0.337],
  },
  vaswani: {
    files: ['doc-text.trec', 'query-text.trec', 'qrels'].map((name) => `vaswani/${name}`),
    ndcg: [0.4368, 0.323, 0.4406, 0.4465, 0.3102],
  },
};

function rankingsOf(run) {
  const rankings = new Map();
  for (const line of run.trim().split('\n')) {
    const [topic, , docno, , score] = line.split(' ');
    if (!rankings.has(topic)) rankings.set(topic, []);
    rankings.get(topic).push({ docno, score: Number(score) });
  }
  return rankings;
}

describeShared('--preset anserini', () => {
  describe.each(Object.entries(COLLECTIONS))('on %s', (name, { files, ndcg }) => {
    const [corpus, topics, qrels] = files.map((file) => shared(`data/collections/${file}`));
    const common = ['-i', scratch.path(name), '--preset', 'anserini', '--jobs', '1'];
    beforeAll(() => {
      succeed(['index', corpus, ...common]);
    });

    test.each(Object.keys(METHODS).map((method, i) => [method, ndcg[i]]))('%s gives its run', (method, value) => {
      const output = scratch.fresh('run');
      succeed(['retrieve', ...common, '-t', topics, ...METHODS[method], '-k', '100', '-o', output]);
      const measured = succeed(['eval', '-c', '-m', 'nDCG@10', qrels, output]).trim().split('\t').at(-1);
      expect(Number(measured)).toBe(value);

      const own = rankingsOf(readFileSync(output, 'utf8'));
      const reference = shared(`anserini/reference/${name}/${method}.top100.run.gz`);
      const expected = rankingsOf(gunzipSync(readFileSync(reference)).toString());
      expect(own.size).toBe(expected.size);
      for (const [topic, ranking] of expected) {
        const found = own.get(topic);
        expect(found.map(({ docno }) => docno).join(), topic).toBe(ranking.map(({ docno }) => docno).join());
        // Scores differ only where Anserini's own still tie as 32-bit floats.
        const gaps = ranking.map(({ score }, i) => Math.abs(score - found[i].score));
        expect(Math.max(...gaps), topic).toBeLessThan(1e-5);
      }
    });
  });
});
