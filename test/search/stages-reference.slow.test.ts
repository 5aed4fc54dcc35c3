import { readFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { readTopics } from '../../src/formats/topics/read.ts';
import { Index } from '../../src/index/read/reader.ts';
import { buildIndex } from '../../src/index/write/build.ts';
import { inlineRunner } from '../../src/jobs/inline.ts';
import { expandQuery } from '../../src/search/expansion/expand.ts';
import { openRanker } from '../../src/search/ranker.ts';
import { disagreements, referenceScores, VASWANI } from '../support/reference.ts';
import { scratchFolder } from '../support/scratch.ts';
import { describeShared, shared } from '../support/shared.ts';

const scratch = scratchFolder();
const quiet = () => {};
const BM25 = 'BM25(idf=terrier)';
const rows = (path) =>
  readFileSync(path, 'utf8')
    .trim()
    .split('\n')
    .map((line) => line.trim().split(path.endsWith('.tsv') ? '\t' : /\s+/));

describeShared("Terrier 4.2's expansion and proximity on Vaswani", () => {
  let index;
  let topics;
  let relevant;
  beforeAll(async () => {
    const stopwords = shared('data/terrier-tests/stopword-list.txt');
    const options = {
      corpus: [VASWANI.documents],
      index: scratch.path('index'),
      tokeniser: 'terrier',
      stopwords,
      positions: true,
    };
    await buildIndex(options, inlineRunner, quiet);
    index = await Index.open(options.index);
    topics = await readTopics(VASWANI.topics, {}, quiet);
    relevant = new Map(topics.map(({ id }) => [id, new Set()]));
    for (const [topic, , docno] of rows(VASWANI.qrels)) relevant.get(topic).add(docno);
  });

  /** The topics whose scores are not Terrier's, and how far MAP is from Terrier's. */
  function compare(name, ranker) {
    const scores = new Map();
    let map = 0;
    for (const { id, text } of topics) {
      const ranking = ranker.rank(text, quiet);
      let found = 0;
      for (const [i, document] of ranking.documents.entries()) {
        const docno = index.docno(document);
        if (i < 100) scores.set(`${id} ${docno}`, ranking.scores[i]);
        if (relevant.get(id).has(docno)) map += ++found / (i + 1) / relevant.get(id).size / topics.length;
      }
    }
    const expected = rows(shared('terrier/reference/cases.tsv')).find(([each]) => each === `vaswani-${name}`)[6];
    const differing = disagreements(scores, referenceScores(`vaswani-${name}`)).map(([key]) => key.split(' ')[0]);
    return { differing: topics.filter(({ id }) => differing.includes(id)), gap: Math.abs(map - Number(expected)) };
  }

  test.each([
    ['DPH-DFR-SD', 'DPH', 'DFRDependence'],
    ['DPH-DFR-FD', 'DPH', 'DFRDependence(full)'],
    ['BM25-DFR-SD-w5', BM25, 'DFRDependence(window=5,weight=0.5)'],
    ['BM25-DFR-FD-w5', BM25, 'DFRDependence(full,window=5,weight=0.3)'],
    ['DirichletLM-MRF-SD', 'DirichletLM', 'MRFDependence'],
    ['DirichletLM-MRF-FD', 'DirichletLM', 'MRFDependence(full)'],
    ['BM25-MRF-SD-w5', BM25, 'MRFDependence(window=5,weight=0.25)'],
    ['BM25-MRF-FD-w5', BM25, 'MRFDependence(full,window=5,weight=0.15)'],
  ])('%s', (name, model, stage) => {
    const { differing, gap } = compare(name, openRanker(index, { model, depth: 1000, proximity: [stage] }));
    expect(differing).toEqual([]);
    expect(gap).toBeLessThan(0.0002);
  });

  /** Whether the last feedback document or the last term ties with the next, where Terrier's choice is an accident. */
  function hasTie(ranker, text) {
    const { expansion } = ranker;
    const { documents, terms } = expansion.setting;
    const query = ranker.parse(text, quiet);
    const feedback = ranker.feedback(query, documents + 1, quiet);
    const places = Math.max(terms, query.terms.size);
    const wider = expandQuery(
      index,
      { ...expansion, setting: { ...expansion.setting, terms: places + 1 } },
      query,
      feedback,
    );
    const largest = Math.max(...query.terms.values());
    const gains = [...wider.terms]
      .map(([term, weight]) => weight - (query.terms.get(term) ?? 0) / largest)
      .sort((a, b) => b - a);
    return (
      feedback[documents].score === feedback[documents - 1].score ||
      (gains[places] > 0 && gains[places - 1] - gains[places] < 1e-12)
    );
  }

  test.each([
    ...['Bo1', 'Bo2', 'KL'].flatMap((name) => [
      [`BM25-${name}`, BM25, name],
      [`DPH-${name}`, 'DPH', name],
    ]),
    ['PL2-Bo1-d10-t40', 'PL2', 'Bo1(documents=10,terms=40)'],
    ['BM25-Bo1-rocchio', BM25, 'Bo1(beta=0.5)'],
  ])('%s, ties aside', (name, model, expand) => {
    const ranker = openRanker(index, { model, depth: 1000, expand });
    const { differing, gap } = compare(name, ranker);
    expect(differing.filter(({ text }) => !hasTie(ranker, text))).toEqual([]);
    expect(gap).toBeLessThan(0.002);
  });
});
