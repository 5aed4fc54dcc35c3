// Ids keep their bytes through every command, and match across Unicode normalisation wherever two inputs meet.
import { readFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { scratchFolder } from '../support/scratch.ts';
import { succeed, whippet } from '../support/whippet.ts';

const scratch = scratchFolder();
const cwd = scratch.root;
const run = (line, options) => whippet(line.split(' '), { cwd, ...options });
const [CAFE, ETE] = ['Cafe\u0301', 'e\u0301te\u0301'];
const WARNING = /different Unicode normalisation.*other evaluators will not/;
const pairs = (text) =>
  text
    .trim()
    .split('\n')
    .map((line) => line.split(' ').slice(0, 3).join(' '));
const RANKED = [`${ETE} Q0 ${CAFE}`, `${ETE} Q0 "Otter"`, '#1 Q0 "Otter"'];
const QRELS = `${ETE} 0 ${CAFE} 1\n#1 0 "Otter" 1\n`;
const jsonLines = (records) => records.map((record) => `${JSON.stringify(record)}\n`).join('');

beforeAll(() => {
  const documents = [
    [CAFE, 'otter'],
    ['"Otter"', 'otter weir'],
    ['c', 'heron'],
    ['d', 'holt'],
  ];
  scratch.write('corpus.jsonl', jsonLines(documents.map(([id, text]) => ({ id, text }))));
  scratch.write(
    'topics',
    jsonLines([
      { id: ETE, text: 'otter' },
      { id: '#1', text: 'weir' },
    ]),
  );
  scratch.write('qrels', QRELS);
  scratch.write('composed.qrels', QRELS.normalize());
  scratch.write('folds', `${ETE.normalize()} a\n#1 b\n`);
  succeed(['index', 'corpus.jsonl', '-i', 'idx'], { cwd });
  succeed(['retrieve', '-i', 'idx', '-t', 'topics', '-o', 'run'], { cwd });
  scratch.write('composed.run', readFileSync(scratch.path('run'), 'utf8').normalize());
});

test('retrieve, scan and fuse write ids as the input has them', () => {
  expect(pairs(readFileSync(scratch.path('run'), 'utf8'))).toEqual(RANKED);
  expect(pairs(run('scan corpus.jsonl -t topics').stdout)).toEqual(RANKED);
  const fused = run('fuse run composed.run');
  expect([pairs(fused.stdout), fused.stderr]).toEqual([RANKED, expect.stringMatching(WARNING)]);
});

test('eval matches other spellings, and warns only then', () => {
  const values = (qrels) => run(`eval -qn -m map ${qrels} run`);
  const [exact, composed] = [values('qrels'), values('composed.qrels')];
  expect(exact.stdout.replace(/map +/g, '')).toBe(`\t#1\t1.0000\n\t${ETE}\t1.0000\n`);
  expect(exact.stderr).not.toMatch(WARNING);
  expect([composed.stdout, composed.stderr]).toEqual([exact.stdout.normalize(), expect.stringMatching(WARNING)]);
  expect(run('check composed.qrels run --baseline composed.run --identical').status).toBe(0);
});

test('tune matches qrels and folds in another spelling, and writes the ids of the topics and the corpus', () => {
  const tuned = run('tune -i idx -t topics --qrels composed.qrels --fold-file folds -p b=[0.5,1] --matrix matrix -o -');
  expect([pairs(tuned.stdout), tuned.stderr]).toEqual([RANKED, expect.stringMatching(WARNING)]);
  expect(readFileSync(scratch.path('matrix'), 'utf8')).toMatch(/,1,1\n.*,1,1\n$/);
});

test('features matches labels, candidates, priors and scores in another spelling', () => {
  scratch.write('one', `${ETE}\totter\n`);
  scratch.write('priors', `${CAFE.normalize()} 7\n"Otter" 8\n"c" 9\n#a 5\n`);
  const inputs = '-i idx -t one --qrels composed.qrels --run composed.run';
  const { stdout, stderr } = run(`features ${inputs} -f Prior(priors) -f RunScore(composed.run)`);
  const rows = stdout.split('\n').filter((line) => /^\d/.test(line));
  expect(rows.map((row) => row.replace(/ 1:(\S+)( 2:\S+) 3:\1/, '$2'))).toEqual([
    `1 qid:${ETE} 2:7 #docno = ${CAFE}`,
    `0 qid:${ETE} 2:8 #docno = "Otter"`,
  ]);
  expect(stderr).toMatch(WARNING);
  expect(stderr).not.toMatch(/priors: ignored/);
  scratch.write('model', '## Coordinate Ascent\n1:1\n');
  expect(pairs(run('ltr-apply model -', { input: stdout }).stdout)).toEqual(RANKED.slice(0, 2));
});

test('an experiment matches qrels and a run file in another spelling', () => {
  const systems = 'systems:\n  own:\n    - retrieve: BM25\n  given:\n    - run: composed.run\n';
  scratch.write('paper.yaml', `index: idx\ntopics: topics\nqrels: composed.qrels\nmeasure: AP\n${systems}`);
  const { stdout, stderr } = run('run paper.yaml');
  expect([stdout, stderr]).toEqual([
    expect.stringMatching(/own +1\.0000.*given +1\.0000/s),
    expect.stringMatching(WARNING),
  ]);
});

test('the list of docnos to skip matches another spelling, unless the corpus has that one too', () => {
  scratch.write('skip', `${CAFE.normalize()}\n#2\n#note\n`);
  const kept = (docnos) => {
    const input = docnos.map((id) => `${JSON.stringify({ id, text: 'otter' })}\n`).join('');
    return pairs(run('scan - --query otter --skip-docnos skip', { input }).stdout).map((line) => line.split(' ')[2]);
  };
  expect(kept([CAFE, '#2', 'a'])).toEqual(['a']);
  expect(kept([CAFE, CAFE.normalize(), 'a'])).toEqual(['a', CAFE]);
});

test('control characters are escaped in messages and tables, and kept in data', () => {
  const name = 'a\x1b[2J\x9b.run';
  scratch.write(name, '1\x1b[2J Q0 d 1 1 t\n#1 Q0 c\x9b 1 1 t\x1b[2J\n');
  scratch.write('odd.folds', `${ETE} a\x1b[2J\n#1 b\n`);
  for (const line of [
    `eval qrels ${name} run`,
    `eval qrels missing${name}`,
    'tune -i idx -t topics --qrels qrels --fold-file odd.folds -p b=[0.5,1]',
  ]) {
    const { stdout, stderr } = run(line);
    expect(stdout + stderr).toContain('\\u001b[2J');
    expect(stdout + stderr).not.toMatch(/[^\P{Cc}\n\t]/u);
  }
  scratch.write('c1.run', '1 Q0 c\x9b 1 1 t\n');
  expect(pairs(run('fuse c1.run c1.run').stdout)).toEqual(['1 Q0 c\x9b']);
});

test('an appended docno repeats the composed one that an index already has', () => {
  succeed(['index', '-', '-i', 'composed'], { cwd, input: `${CAFE.normalize()}\totter\nb\tweir\n` });
  const append = (flags) => run(`index - -i composed --append${flags}`, { input: `${CAFE}\totter holt\n` });
  expect(append('').stderr).toContain('is also in the index');
  expect(append(' --duplicates last').status).toBe(0);
  expect(pairs(run('retrieve -i composed --query otter').stdout)).toEqual([`1 Q0 ${CAFE}`]);
});
