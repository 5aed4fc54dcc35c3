// Every plain and field case that real Terrier 4.2 ran.
import { existsSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readTopics } from '../../src/formats/topics/read.ts';
import { Index } from '../../src/index/read/reader.ts';
import { buildIndex } from '../../src/index/write/build.ts';
import { inlineRunner } from '../../src/jobs/inline.ts';
import { match, openModel, parseQuery } from '../../src/search/matching/match.ts';
import { disagreements, referenceScores, VASWANI } from '../support/reference.ts';
import { scratchFolder } from '../support/scratch.ts';
import { describeShared, shared } from '../support/shared.ts';

const scratch = scratchFolder();
const ignore = () => {};
const COLLECTIONS = {
  vaswani: VASWANI,
  'cranfield-trec': {
    documents: shared('data/collections/cranfield-trec/cran.all.1400.xml'),
    topics: shared('terrier/reference/cranfield-renumbered.topics'),
  },
};
const PARAMETER = { BM25: 'b', TF_IDF: 'b', DirichletLM: 'mu', Hiemstra_LM: 'lambda', BM25F: 'b' };
const table = shared('terrier/reference/cases.tsv');
const cases = (existsSync(table) ? readFileSync(table, 'utf8').trim().split('\n').slice(1) : [])
  .map((line) => line.split('\t'))
  .filter(([, , , flags]) => !/ -q |dsms/.test(flags));

function notationOf(flags) {
  const name = flags.match(/trec\.model=(\S+)/)?.[1] ?? 'InL2';
  if (name.includes('(')) return name.replace('BM25', 'BM25(idf=terrier)');
  const own = PARAMETER[name] ?? 'c';
  const given = [...flags.matchAll(/-c (\S+)|-D([wc])\.(\S+)/g)].map(([, value, head, rest]) =>
    value ? `${own}=${value}` : `${head === 'w' ? 'w' : own}.${rest}`,
  );
  return `${name}(${name === 'BM25' ? [...given, 'idf=terrier'] : given})`;
}

const opened = new Map();
async function open(collection, properties) {
  const key = collection + properties;
  if (opened.has(key)) return opened.get(key);
  const pipeline = properties.match(/termpipelines=(\S*)/)?.[1] ?? 'Stopwords,PorterStemmer';
  const settings = {
    corpus: [COLLECTIONS[collection].documents],
    index: scratch.fresh('index'),
    tokeniser: 'terrier',
    stemmer: pipeline.includes('Weak') ? 'weak' : pipeline.includes('Porter') ? 'porter' : 'none',
    stopwords: pipeline.includes('Stopwords') ? shared('data/terrier-tests/stopword-list.txt') : 'none',
    fields: properties.match(/process=(\S+)/)?.[1].split(',') ?? [],
  };
  await buildIndex(settings, inlineRunner, ignore);
  const index = await Index.open(settings.index);
  const topics = await readTopics(COLLECTIONS[collection].topics, {}, ignore);
  const queries = topics.map(({ id, text }) => [id, parseQuery(index, text, 'plain', ignore)]);
  const numbers = new Map(Array.from({ length: index.statistics.documents }, (_, i) => [index.docno(i), i]));
  return opened.set(key, { index, queries, numbers }).get(key);
}

describeShared("Terrier's scores", () => {
  test('are known for 50 cases', () => expect(cases).toHaveLength(50));

  test.each(cases)('%s', async (name, collection, properties, flags) => {
    const { index, queries, numbers } = await open(collection, properties);
    const model = openModel(index, notationOf(flags));
    const reference = referenceScores(name);
    // Which tied documents reach the top 20 is an accident in Terrier, and a NaN upsets its order.
    const depth = /-(Tf|Dl|BB2|M.?L2|Single.*)$/.test(name) ? 1400 : 100;
    const options = { depth, ignoreLowIdf: flags.includes('low.idf') };
    const runs = new Map(queries.map(([id, query]) => [id, match(index, query, model, options, ignore)]));
    const scores = new Map();
    for (const key of reference.keys()) {
      const [id, docno] = key.split(' ');
      const run = runs.get(id);
      scores.set(key, run.scores[run.documents.indexOf(numbers.get(docno))]);
    }
    expect(reference.size).toBeGreaterThan(1500);
    expect(
      disagreements(scores, reference)
        .slice(0, 5)
        .map(([key, score]) => [key, score, scores.get(key)]),
    ).toEqual([]);
  });
});
