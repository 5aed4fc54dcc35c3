import { beforeAll, expect, test } from 'vitest';
import { scratchFolder } from '../support/scratch.ts';
import { succeed, whippet } from '../support/whippet.ts';

const scratch = scratchFolder();
const cwd = scratch.root;
const CORPUS = "a\twho's on a/b café {x}?\nb\ttype-2 diabetes déjà\nc\tthe café owls\n";
const docnos = (run) => run.match(/(?<= Q0 )\S+/g)?.join(' ');

beforeAll(() => {
  succeed(['index', '-', '-i', 'idx'], { cwd, input: CORPUS });
});

test('punctuation in a query is plain text, and a topic of stop words or unknown words is listed', () => {
  const input = '1\twho\'s on a/b café {x}?\n2\ttype-2 diabetes\n3\t-owls^2 "zebra\n4\tthe of\n5\tzebra\n';
  const { stdout, stderr } = whippet(['retrieve', '-i', 'idx', '-t', '-', '-k', '1000000'], { cwd, input });
  expect(stdout.match(/^\d Q0 \w/gm)).toEqual(['1 Q0 a', '1 Q0 c', '2 Q0 b', '3 Q0 c', '3 Q0 b']);
  expect(stderr).toContain('2 topics matched no document: 4 and 5');
});

test.each([
  ['UTF-16 with CRLF', (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le')],
  ['Windows-1252 with no last newline', (text) => Buffer.from(text.trimEnd(), 'latin1')],
  ['decomposed UTF-8 with a BOM', (text) => `\ufeff${text.normalize('NFD')}`],
])('an experiment whose every file is %s gives the clean result under LANG=C', (_, save) => {
  const folder = scratch.fresh('experiment').slice(cwd.length + 1);
  const files = {
    'whippet.yaml': 'index: idx\nstopwords: [stop.txt, english]\ntopics: topics.csv\n',
    'stop.txt': 'déjà\n',
    'corpus.tsv': CORPUS,
    'topics.csv': 'Topics of May;\n\nQID;Query\nété1;"café; déjà"\n',
    qrels: 'été1 0 c 1\n',
  };
  for (const [name, text] of Object.entries(files)) scratch.write(`${folder}/${name}`, save(text));
  const options = { cwd: scratch.path(folder), env: { ...process.env, LANG: 'C', LC_ALL: 'C' } };
  succeed(['index', 'corpus.tsv'], options);
  const run = succeed(['retrieve'], options);
  expect(docnos(run)).toBe('c a');
  expect(succeed(['eval', '-qn', '-m', 'map', 'qrels', '-'], { ...options, input: save(run) }).normalize()).toMatch(
    /^map +\tété1\t1.0000\n$/,
  );
});

test('a language is no path in a config file, and a new process stems queries as the index did', () => {
  const config = scratch.write('russian/whippet.yaml', 'index: idx\nstemmer: Russian\nstopwords: Russian\n');
  succeed(['index', '-', '--config', config], { input: 'a\tкнига\nb\tона и река\n' });
  expect(docnos(succeed(['retrieve', '-i', 'russian/idx', '--query', 'она с КНИГАМИ'], { cwd }))).toBe('a');
});

test('a run with no topic in common with the qrels is refused, with ids from both', () => {
  const qrels = scratch.write('qrels', '7 0 a 1\n');
  expect(whippet(['eval', qrels, '-'], { input: '007 Q0 a 1 1 t\n' })).toEqual({
    status: 2,
    stdout: '',
    stderr: expect.stringMatching(/007 against 7\. Retrieve again with --topic-ids number/),
  });
});
