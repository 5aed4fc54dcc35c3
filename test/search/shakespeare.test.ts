import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Index } from '../../src/index/read/reader.ts';
import { match, openModel, parseQuery } from '../../src/search/matching/match.ts';
import { asPairs } from '../support/oracle.ts';
import { disagreements, scoresOf, TERRIER_ANALYSER } from '../support/reference.ts';
import { scratchFolder } from '../support/scratch.ts';
import { describeShared, shared } from '../support/shared.ts';
import { succeed } from '../support/whippet.ts';

const scratch = scratchFolder();
const file = (name) => shared(`data/terrier-tests/${name}`);
const lines = (name) =>
  readFileSync(file(`test.shakespeare-merchant.${name}`), 'utf8')
    .trim()
    .split(/\r?\n/);

describeShared("Terrier's Shakespeare topics", () => {
  test("find the judged documents and Terrier's, with its scores, and no others", async () => {
    const corpus = [1, 2].map((part) => file(`shakespeare-merchant.trec.${part}`));
    const folder = scratch.fresh('index');
    succeed(['index', ...corpus, '-i', folder, '--fields', 'title,speaker', '--positions', ...TERRIER_ANALYSER]);
    const index = await Index.open(folder);
    const scores = new Map();
    for (const line of ['basic', 'field', 'phrase', 'phrase-fields', 'disjunctive'].flatMap((kind) =>
      lines(`${kind}.topics`),
    )) {
      const [, id, text] = line.match(/^(\w+):? (.*)/);
      const ranking = match(
        index,
        parseQuery(index, text, 'terrier', () => {}),
        openModel(index, 'InL2'),
        { depth: 1000 },
        () => {},
      );
      for (const [docno, score] of asPairs(index, ranking)) scores.set(`${id} ${docno}`, score);
    }
    const reference = scoresOf(readFileSync(shared('terrier/reference/shakespeare.res'), 'utf8'));
    const judged = lines('all.qrels')
      .map((line) => line.split(/\s+/))
      .map(([id, , docno]) => `${id} ${docno}`);
    expect(new Set(scores.keys())).toEqual(new Set([...judged, ...reference.keys()]));
    expect(disagreements(scores, reference).map(([key, score]) => [key, score, scores.get(key)])).toEqual([]);
  });
});
