// What people type on their first day, through the built command.
import { mkdirSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { scratchFolder } from '../support/scratch.ts';
import { whippet } from '../support/whippet.ts';

const scratch = scratchFolder();
const sample = (name) => resolve('share/sample', name);
const run = (line) => whippet(line.split(' '), { cwd: scratch.root });
const read = (name) => readFileSync(scratch.path(name), 'utf8');
const SEARCH = '-i idx -t topics.trec';

beforeAll(() => {
  for (const name of ['documents.trec', 'topics.trec', 'qrels']) scratch.write(name, readFileSync(sample(name)));
  expect(run('index documents.trec -i idx --store-text --tokenizer unicode').status).toBe(0);
  scratch.write('three.qrels', '1 0 a 1\n1 0 b 0\n1 0 z 1\n1 0 y 1\n');
  scratch.write('three.run', '1 Q0 a 1 3 x\n1 Q0 z 2 2 x\n1 Q0 c 3 1 x\n');
});

test.each([
  [`tune ${SEARCH} --qrels qrels -m nDCG@10`, 'Give it as --measure nDCG@10'],
  [`tune ${SEARCH} --qrels qrels --measure AP,RR`, 'only one can be used here'],
  ['evaluate qrels a.run', 'Did you mean "eval"?'],
  ['search -i idx', 'Did you mean "retrieve"?'],
  [`retrieve ${SEARCH} --expand RM3 -p fb_terms=5`, 'Did you mean "terms"?'],
  [`retrieve ${SEARCH} --expand RM3(fb_docs=5)`, 'Did you mean "documents"?'],
  [`retrieve ${SEARCH} --fb_terms 5`, 'as in RM3(terms=10)'],
  [`retrieve ${SEARCH} --hits 5`, 'Did you mean "--depth"?'],
  [`retrieve ${SEARCH} -m BM25+RM4`, 'Did you mean "RM3"?'],
  ['fuse three.run three.run --method RRF(k=[1,2])', 'fuse stage of an experiment'],
  ['eval -m alpha-nDCG@10 three.qrels three.run', 'needs qrels with subtopics'],
])('%s says %s', (line, advice) =>
  expect(run(line)).toMatchObject({ status: 2, stderr: expect.stringContaining(advice) }),
);

test('a tag can be given back as the model, and the folder of the run is made', () => {
  expect(run(`retrieve ${SEARCH} -m BM25(k1=1e+0)+RM3(terms=5) -o runs/a.run`).status).toBe(0);
  expect(read('runs/a.run')).toBe(run(`retrieve ${SEARCH} -m BM25(k1=1) --expand RM3(terms=5)`).stdout);
});

test("Indri's operators draw a warning", () =>
  expect(run('retrieve -i idx --query #combine(otters)').stderr).toContain("Indri's query syntax"));

test("measures take other tools' spellings", () => {
  const { stdout } = run('eval -m judged.1,3 -m f1@2,hit_rate@1 -m AP,P.2,3 --json three.qrels three.run');
  expect(JSON.stringify(JSON.parse(stdout))).toContain(
    JSON.stringify({ P_2: 1, P_3: 2 / 3, judged_1: 1, judged_3: 2 / 3, 'f1@2': 0.8, 'hit_rate@1': 1, AP: 2 / 3 }),
  );
});

test('compare takes one run, and a list of measures', () =>
  expect(run('compare three.qrels three.run --measure AP,nDCG@10').stdout).toMatch(
    /AP +nDCG@10.*\nthree.run +0.6667 +0.7654/,
  ));

test.each([
  ['AP>=0.6667', 0],
  ['AP>=0.66670', 1],
  ['AP>=0.6668', 1],
])('check --expect %s exits with %d where eval prints 0.6667', (threshold, status) =>
  expect(run(`check three.qrels three.run --expect ${threshold}`).status).toBe(status),
);

test('a heat map fits 80 columns, and has the axes of its chart', () => {
  const { stdout } = run(`tune ${SEARCH} --qrels qrels -m BM25(k1=[1,2],b=0:1:0.1) -m PL2(c=[1,10,100]) --plot a.svg`);
  const map = stdout.slice(0, stdout.indexOf('PL2')).split('\n');
  expect(map.filter((line) => line.length > 80)).toEqual([]);
  expect(map.join().match(/0\.\d{4}/g)).toHaveLength(22);
  expect(map[1]).toMatch(/^k1 \\ b/);
  expect(read('a.svg')).toMatch(/y-axis label[^>]*><text[^>]*>k1</);
  expect(read('a.svg')).toContain('>10<');
  expect(read('a.svg')).not.toMatch(/>\de\+\d</);
});

test('an outside re-ranker starts once for all folds, and its stderr is shown', () => {
  scratch.write(
    'rank.cjs',
    `console.error('10%\\r\\x1b[1mloaded\\x1b[0m');
     for (const line of require('fs').readFileSync(0, 'utf8').trim().split('\\n')) {
       const { topic, documents } = JSON.parse(line);
       console.log(JSON.stringify({ topic, scores: documents.map(({ score }) => score) }));
     }`,
  );
  const tuned = { retrieve: 'BM25(k1=0.05:0.5:0.05,b=0.7:1:0.05)' };
  const outside = { command: [process.execPath, 'rank.cjs'], depth: 5, 'keep-rest': true };
  const systems = { tuned: [tuned], outside: [tuned, outside] };
  scratch.write('e.json', JSON.stringify({ index: 'idx', topics: 'topics.trec', qrels: 'qrels', folds: 3, systems }));
  const first = run('run e.json');
  expect(first.stdout).toMatch(/1 of 3 folds/);
  expect(first.stderr.match(/.*loaded.*/g)).toEqual(['loaded']);
  const order = (name) => read(`e-results/runs/${name}.run`).replace(/ \S+ \S+$/gm, '');
  expect(order('outside')).toBe(order('tuned'));
  mkdirSync(scratch.path('e-results/.ipynb_checkpoints'));
  expect(run('run e.json')).toMatchObject({ status: 0, stderr: expect.stringContaining('outside: cached') });
});
