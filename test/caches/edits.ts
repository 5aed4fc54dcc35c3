// A tiny collection, and a table of edits to every input of every step whose result is kept between commands.
// A row starts from its `files` and the options `given`. It then applies `edit` to files, or `change` to options.
// With `fails`, the edited command must be refused, which a stale result would hide.
import { staticModelFiles } from '../support/static-model.ts';

const WORDS = 'otter otters heron weir mill pond reed bank river holt eel pike the café cafe running runs'.split(' ');
const list = (count, item) => Array.from({ length: count }, (_, i) => item(i));
const lines = (count, line) => `${list(count, line).join('\n')}\n`;

let state = 7;
function below(limit) {
  state = (state * 48271) % 2147483647;
  return state % limit;
}
const words = (count) => list(count, () => WORDS[Math.min(below(WORDS.length), below(WORDS.length + 8))]).join(' ');
const documents = list(30, (d) => ({ id: `d${d}`, alias: `d${29 - d}`, title: words(2), text: words(3 + below(12)) }));
const trec = ({ id, title, text }) => `<DOC><DOCNO>${id}</DOCNO><TITLE>${title}</TITLE><TEXT>${text}</TEXT></DOC>\n`;
const QUERIES = ['otter weir', 'heron^3 mill', 'the pond cafe', 'reed running', 'river holt', 'eel pike -bank'];
const topic = (t) => `<top>\n<num> ${6 - t}\n<title> ${QUERIES[t]}\n<desc> ${words(3)}\n</top>`;

/** A re-ranker that multiplies each score by `sign`, which is an expression. */
const ranker = (sign) => `const fs = require('node:fs');
for (const line of fs.readFileSync(0, 'utf8').trim().split('\\n')) {
  const { topic, documents } = JSON.parse(line);
  console.log(JSON.stringify({ topic, scores: documents.map(({ score, text = '' }) => (score + text.length) * ${sign}) }));
}`;
const PYTHON_RANKER = `import json, sys
from helpers.outer import sign
for line in sys.stdin:
    request = json.loads(line)
    print(json.dumps({"topic": request["topic"], "scores": [sign * each["score"] for each in request["documents"]]}))`;
const model = (sign) => `models: [{ name: 'Own', weigh: () => (tf, length) => (${sign} * tf) / length }]`;

export const FILES = {
  'docs.trec': documents.map(trec).join(''),
  topics: lines(6, topic),
  qrels: lines(72, (i) => `${1 + (i % 6)} 0 d${(Math.floor(i / 6) * 7 + (i % 6) * 3) % 30} ${below(3)}`),
  folds: lines(6, (t) => `${t + 1} ${t < 3 ? 'a' : 'b'}`),
  prior: lines(30, (d) => `d${d} ${below(9)}`),
  'other.run': lines(60, (i) => `${1 + (i % 6)} Q0 d${Math.floor(i / 6)} 0 ${10 + below(80)} other`),
  stop: 'otter\n',
  skip: 'd1\n',
};

/** Rewrites a file. Its modification time is always put back, and most of these edits keep its size. */
const swap = (file, from, to) => ({ edit: { [file]: (text) => text.replace(from, to) } });
const CORPUS = swap('docs.trec', /otter/g, 'heron');
const TOPICS = swap('topics', 'weir', 'pond');
const QRELS = swap('qrels', /\d$/gm, (grade) => (Number(grade) + 1) % 3);
const FOLDS = swap('folds', '3 a\n4 b', '3 b\n4 a');
const PRIOR = swap('prior', /\d$/gm, (value) => (value * value) % 7);
const OTHER_RUN = swap('other.run', /\d\d(?= other)/g, (score) => 109 - score);
const SEEN = {
  files: { seen: lines(60, (i) => `${1 + (i % 6)} d1${Math.floor(i / 6)}`) },
  ...swap('seen', /d1/g, 'd2'),
};
const NUMBERED = FILES['docs.trec'].replaceAll('<DOCNO>d', '<DOCNO>');
const PASSAGES = FILES['docs.trec'].replace(/<DOCNO>d2(\d)/g, '<DOCNO>d$1-1');
const SIGN = (file) => swap(file, '+1', '-1');

const system = (...stages) => ({ systems: { s: stages } });
const BM25 = { retrieve: 'BM25' };
const GRID = 'BM25(b=0:1:0.25,k1=[0.3,1.2,6])';
const TUNED = system({ retrieve: GRID });
const FEATURES = { features: ['PL2', 'Length', 'Prior(prior)'] };
const LEARNED = system(BM25, FEATURES, { learn: 'ListNet(rounds=5)' });
const JSONL = { 'docs.jsonl': lines(30, (d) => JSON.stringify(documents[d])) };
const COLLECTION = {
  files: {
    'beir/corpus.jsonl': JSONL['docs.jsonl'],
    'beir/queries.tsv': lines(6, (t) => `${t + 1}\t${QUERIES[t]}`),
    'beir/qrels/test.txt': FILES.qrels,
  },
  given: { corpus: 'beir', topics: 'beir', qrels: 'beir' },
};
const FOLDER = {
  'docs/a.trec': documents.slice(0, 20).map(trec).join(''),
  'docs/b.trec': documents.slice(20).map(trec).join(''),
};
const corpusFile = (name, text) => ({ files: { [name]: text }, given: { corpus: name } });

/** A row that changes one option of a command, which starts with the options in `more.given`. */
const option = (key, value, more = {}) => ({ name: key, option: key, change: { [key]: value }, ...more });

/** A row that changes keys of the last of these stages. */
function stageKeys(stages, change, more = {}) {
  const last = stages.at(-1);
  return {
    ...more,
    name: `${JSON.stringify(change)} in ${JSON.stringify(last)}`,
    given: { ...more.given, ...system(...stages) },
    change: system(...stages.slice(0, -1), { ...last, ...change }),
  };
}

function outside(name, command, files, edited, keys = {}) {
  const given = system(BM25, { command, text: false, ...keys });
  return { name: `an outside command's ${name}`, given, files, ...SIGN(edited) };
}

function reading(name, words, path = 'w.txt', keys = {}) {
  const files = { 'rank.cjs': ranker(`fs.readFileSync('${path}')`), [path]: '+1' };
  return outside(name, keys.shell ? `node rank.cjs ${words}` : ['node', 'rank.cjs', ...words], files, path, keys);
}

function plugin(name, files, edited, given) {
  return {
    name: `a plug-in's ${name}`,
    files,
    given: { plugin: Object.keys(files)[0], ...given },
    ...SIGN(edited),
  };
}

/** A process runs a script once and sweeps remember its models, so a row that edits a plug-in for `tune` starts the command. */
const spawned = (row) => ({ ...row, spawn: true });

const OWN = { model: 'Own' };
const FILTER = `export const termFilters = [{ name: 'Cut', prepare: () => (term) => term.slice(0, 2 +1) }]`;
const WITH_FILTER = { plugin: 'cut.js', 'term-filter': 'Cut' };
const REWRITER = {
  'first.js': `export const rewriters = [{ name: 'First', rewrite: (_, { terms }) => new Map([...terms].slice(0, 1)) }]`,
};

/** Validation and test sets, each in files named after their options. Their ids are those of the training topics. */
const SETS = {
  'validation-topics': '1\tpike eel\n2\tmill heron river\n',
  'validation-qrels': lines(8, (i) => `${1 + (i % 2)} 0 d${i * 3} 1`),
  'test-topics': '1\tweir bank\n2\tpond otter\n',
  'test-qrels': lines(8, (i) => `${1 + (i % 2)} 0 d${i * 2} 1`),
};
const SET_OPTIONS = Object.fromEntries(Object.keys(SETS).map((key) => [key, key]));
const otherDocuments = (text) => text.replace(/d(\d+)/g, (_, number) => `d${Number(number) + 1}`);
const otherQueries = (text) => text.replace(/\t\w+/g, '\treed');
/** A test set's grades change no saved file, so that edit gives the qrels unknown topics. */
const SET_EDITS = {
  'validation-topics': otherQueries,
  'validation-qrels': otherDocuments,
  'test-topics': otherQueries,
  'test-qrels': (text) => text.replace(/^\d/gm, '9'),
};

/** What `run` and `tune` have in common. `fitted` are the options under which something is fitted. */
const shared = (fitted) => [
  { name: 'the corpus', ...CORPUS, given: fitted },
  { name: 'the topics', option: 'topics', ...TOPICS, given: fitted },
  { name: 'the qrels', option: 'qrels', ...QRELS, given: fitted },
  { name: 'the fold file', option: 'fold-file', ...FOLDS, given: { ...fitted, folds: null, 'fold-file': 'folds' } },
  option('judged-topics', 'few', { files: { few: lines(3, (t) => `${t + 1} 0 d1 1`) } }),
  { name: "a collection's queries", ...COLLECTION, ...swap('beir/queries.tsv', 'weir', 'pond') },
  {
    name: "a collection's qrels",
    ...COLLECTION,
    given: { ...COLLECTION.given, ...fitted },
    edit: { 'beir/qrels/test.txt': QRELS.edit.qrels },
  },
  option('topic-fields', 'desc', { given: fitted }),
  option('topic-ids', 'position', { given: fitted }),
  option('topic-id-key', 'absent', { given: fitted, fails: true }),
  option('topic-format', 'terrier(process=[TITLE,DESC],skip=NARR)', { given: fitted }),
  option('depth', 3, { given: fitted }),
  option('query-syntax', 'terrier', { given: fitted }),
  option('ignore-low-idf', true, { given: fitted }),
  option('preset', 'anserini', { given: fitted }),
  option('remove-query', true, {
    given: fitted,
    files: { 'docs.trec': NUMBERED, qrels: FILES.qrels.replaceAll(' d', ' ') },
  }),
  { name: 'the documents to leave out', option: 'exclude-docs', given: { ...fitted, 'exclude-docs': 'seen' }, ...SEEN },
  option('best-passage', '-', { given: fitted, files: { 'docs.trec': PASSAGES } }),
  option('measure', 'P@2', { given: fitted }),
  option('folds', 3, { given: fitted }),
  option('split', 0.7, { given: { ...fitted, folds: null, split: 0.5 } }),
  option('seed', 5, { given: fitted }),
  ...Object.entries(SET_EDITS).map(([key, edit]) => ({
    name: key,
    option: key,
    files: SETS,
    given: { ...fitted, ...(fitted.systems && LEARNED), folds: null, ...SET_OPTIONS },
    edit: { [key]: edit },
    fails: key === 'test-qrels',
  })),
];

const run = [
  ...shared(TUNED),
  ...['depth', 'query-syntax', 'ignore-low-idf', 'exclude-docs', 'topics'].map((key) => ({
    ...shared({}).find((row) => row.option === key),
    name: `${key}, with nothing fitted`,
  })),
  option('level', 2, { given: TUNED }),
  option('optimiser', 'random', { given: { optimiser: 'coordinate', ...system({ retrieve: GRID, budget: 3 }) } }),
  {
    name: 'a file in a corpus folder',
    option: 'corpus',
    files: FOLDER,
    given: { corpus: 'docs' },
    ...swap('docs/b.trec', /otter/g, 'heron'),
  },
  { name: "a collection's corpus", ...COLLECTION, ...swap('beir/corpus.jsonl', /otter/g, 'heron') },
  { name: 'a given index', option: 'index', given: { corpus: null, index: 'idx' }, ...CORPUS },
  { name: 'the stop list', given: { stopwords: 'stop' }, ...swap('stop', 'otter', 'heron') },
  { name: 'the docnos to skip', option: 'skip-docnos', given: { 'skip-docnos': 'skip' }, ...swap('skip', '1', '2') },
  {
    name: 'format',
    option: 'format',
    ...corpusFile('d.txt', 'd1\totter,weir\nd2\totter,heron\n'),
    change: { run: { format: 'text' } },
    fails: true,
  },
  option('tags', 'TEXT'),
  option('skip-tags', 'TITLE'),
  option('id-key', 'alias', { files: JSONL, given: { corpus: 'docs.jsonl' } }),
  option('text-keys', 'title', { files: JSONL, given: { corpus: 'docs.jsonl' } }),
  option(
    'weight-scale',
    10,
    corpusFile(
      'v.jsonl',
      lines(9, (d) => `{"id":"d${d}","vector":{"otter":${d + 1},"weir":2}}`),
    ),
  ),
  option('drop-extension', true, {
    files: Object.fromEntries(documents.map(({ id, text }, d) => [`texts/${id}${d % 2 ? '.txt' : ''}`, text])),
    given: { corpus: 'texts' },
  }),
  option('include', 'a.*', { files: FOLDER, given: { corpus: 'docs' } }),
  option('exclude', 'a.*', { files: FOLDER, given: { corpus: 'docs' } }),
  option('skip-errors', false, {
    files: { 'bad.jsonl': `${JSONL['docs.jsonl']}{"id":\n` },
    given: { corpus: 'bad.jsonl', 'skip-errors': true },
    fails: true,
  }),
  option('tokeniser', 'unicode(foldAccents=true)'),
  option('stemmer', 'none'),
  option('stopwords', 'none'),
  option('stem-first', true, { given: { stopwords: 'stop' } }),
  option('keep-words', 'otter', { given: { stopwords: 'otter.stop' }, files: { 'otter.stop': 'otter\n' } }),
  option('max-tokens', 2),
  option('block-size', 3, { given: { positions: true, ...system(BM25, { proximity: 'SDM' }) } }),
  option('max-position', 1, { given: { positions: true, ...system(BM25, { proximity: 'SDM' }) } }),
  option('fields', 'text,title', { given: { fields: 'title,text', ...system({ retrieve: 'BM25F(w.0=5)' }) } }),
  option('positions', false, { given: { positions: true, ...system(BM25, { proximity: 'SDM' }) }, fails: true }),
  option('store-text', false, {
    files: { 'rank.cjs': ranker(1) },
    given: { 'store-text': true, ...system(BM25, { command: 'node rank.cjs' }) },
    fails: true,
  }),
  {
    name: "an encoder's weights",
    option: 'encoder',
    files: staticModelFiles('model', { otter: '200', heron: '020', weir: '002', mill: '113' }),
    given: { encoder: 'model', ...system({ retrieve: 'Dense' }) },
    ...swap('model/model.safetensors', /@/g, '?'),
  },
  {
    name: "documents' vectors",
    option: 'vectors',
    files: {
      'v.jsonl': lines(30, (d) => `{"id":"d${d}","vector":[${d},1]}`),
      'q.jsonl': lines(6, (t) => `{"id":${t + 1},"vector":[1,${t}]}`),
    },
    given: { vectors: 'v.jsonl', topics: 'q.jsonl', ...system({ retrieve: 'Dense' }) },
    ...swap('v.jsonl', /\[(\d+),1/g, '[1,$1'),
  },
  option('duplicates', 'last', {
    files: { 'd.tsv': 'd1\totter\nd2\tweir\nd1\theron\n' },
    given: { corpus: 'd.tsv', duplicates: 'first' },
  }),
  option('skip-empty', true, corpusFile('d.tsv', 'd1\totter\nd2\tthe\nd3\tweir mill\n')),
  { ...plugin('term filter', { 'cut.js': FILTER }, 'cut.js', WITH_FILTER), option: 'term-filter' },
  {
    name: "a system's own index",
    given: { systems: { s: { index: { champions: 5 }, stages: [BM25] } } },
    change: { systems: { s: { index: { champions: 2 }, stages: [BM25] } } },
  },
  {
    name: 'the corpus of a pruned index',
    given: { systems: { s: { index: { champions: 5 }, stages: [BM25] } } },
    ...CORPUS,
  },

  ...[
    { retrieve: 'PL2' },
    { retrieve: 'BM25(b=0.2)' },
    { depth: 3 },
    { 'query-syntax': 'terrier' },
    { 'ignore-low-idf': true },
  ].map((change) => stageKeys([BM25], change)),
  ...[{ retrieve: 'BM25(b=[0.1,0.9])' }, { depth: 2 }, { measure: 'P@2' }].map((change) =>
    stageKeys([{ retrieve: GRID }], change),
  ),
  stageKeys([{ retrieve: GRID, optimiser: 'random', budget: 15 }], { budget: 1 }),
  stageKeys([BM25], { rewrite: 'First' }, { files: REWRITER, given: { plugin: 'first.js' } }),
  stageKeys([BM25, { expand: 'Bo1' }], { expand: 'Bo1(terms=2)' }),
  stageKeys([BM25, { proximity: 'SDM' }], { proximity: 'DFRDependence' }, { given: { positions: true } }),
  { name: 'the corpus of an expanded search', given: system(BM25, { expand: 'RM3' }), ...CORPUS },

  { name: 'a Prior file', given: LEARNED, ...PRIOR },
  { name: 'the qrels of a learner', given: LEARNED, ...QRELS },
  {
    name: 'the corpus of features for a run file',
    given: system({ run: 'other.run' }, FEATURES, { learn: 'ListNet(rounds=5)' }),
    ...CORPUS,
  },
  ...[{ features: ['DPH'] }, { normalise: 'minmax' }].map((change) => ({
    name: `${JSON.stringify(change)} in features`,
    given: LEARNED,
    change: system(BM25, { ...FEATURES, ...change }, { learn: 'ListNet(rounds=5)' }),
  })),
  ...[{ learn: 'CoordinateAscent' }, { validation: 0.6 }, { measure: 'P@2' }].map((change) =>
    stageKeys(LEARNED.systems.s, change),
  ),
  { ...option('seed', 5, { given: { ...LEARNED, folds: null, 'fold-file': 'folds' } }), name: "a learner's seed" },

  { name: 'a run file', given: system({ run: 'other.run' }), ...OTHER_RUN },
  stageKeys([{ run: 'other.run' }], { depth: 3 }),
  {
    name: 'the documents to leave out of a run file',
    files: { seen: '1 d1\n' },
    given: system({ run: 'other.run', 'exclude-docs': 'seen' }),
    ...swap('seen', 'd1', 'd2'),
  },
  { name: 'a fused run file', given: system({ fuse: [[BM25], [{ run: 'other.run' }]] }), ...OTHER_RUN },
  {
    name: 'the qrels of a tuned fusion',
    given: system({ fuse: [[BM25], [{ run: 'other.run' }]], method: 'WeightedSum(w.1=0:2:0.5)' }),
    ...QRELS,
  },
  ...[{ method: 'CombSUM' }, { method: 'RRF(k=1)' }, { depth: 3 }].map((change) =>
    stageKeys([{ fuse: [[BM25], [{ run: 'other.run' }]] }], change),
  ),

  outside('script', 'node rank.cjs', { 'rank.cjs': ranker('+1') }, 'rank.cjs'),
  reading('argument', ['w.txt']),
  reading('--weights=FILE', ['--weights=w.txt']),
  reading('-wFILE', ['-ww.txt']),
  reading('folder', ['--weights', 'model'], 'model/deep/.w'),
  reading('inputs', [], 'w.txt', { inputs: 'w.txt' }),
  reading('quoted name in a shell', '--weights="my w.txt"', 'my w.txt', { shell: true }),
  outside(
    'program on the PATH',
    'whippet-test-ranker',
    { 'bin/whippet-test-ranker': `#!/usr/bin/env node\n${ranker('+1')}` },
    'bin/whippet-test-ranker',
  ),
  outside(
    'imports, through a shell script',
    'sh own/go.sh',
    {
      'own/go.sh': 'node "$(dirname "$0")/rank.cjs"',
      'own/rank.cjs': ranker("require('./a')"),
      'own/a.js': "module.exports = require('./b.cjs')",
      'own/b.cjs': 'module.exports = +1',
    },
    'own/b.cjs',
  ),
  {
    ...outside(
      'Python imports',
      'python3 -B -m rank',
      {
        'rank.py': PYTHON_RANKER,
        'helpers/outer.py': 'from . import inner\nsign = inner.sign',
        'helpers/inner.py': 'sign = +1',
      },
      'helpers/inner.py',
    ),
    needs: 'python3',
  },
  stageKeys(
    [BM25, { command: 'node rank.cjs', depth: 3 }],
    { keepRest: true },
    {
      files: { 'rank.cjs': ranker(1) },
      given: { 'store-text': true },
    },
  ),
  ...[{ depth: 3 }, { text: false }].map((change) =>
    stageKeys([BM25, { command: 'node rank.cjs' }], change, {
      files: { 'rank.cjs': ranker(1) },
      given: { 'store-text': true },
    }),
  ),

  {
    ...plugin('text', { 'p.js': `export default { ${model('+1')} }` }, 'p.js', system({ retrieve: 'Own' })),
    option: 'plugin',
    spawn: true,
  },
];

const tune = [
  ...shared({}).map((row) => (row.name === 'the corpus' ? { ...row, option: 'index' } : row)),
  option('model', 'PL2(c=[1,5])'),
  option('parameter', 'k3=0.1', { given: { 'query-syntax': 'terrier' } }),
  option('expand', 'Bo1(terms=2)', { given: { expand: 'Bo1' } }),
  option('proximity', 'SDM'),
  option('optimiser', 'random', { given: { optimiser: 'coordinate', budget: 4 } }),
  option('budget', 3, { given: { optimiser: 'random', budget: 6 } }),
  option('rewrite', 'First', { files: REWRITER, given: { plugin: 'first.js' } }),
  {
    ...plugin(
      '#import',
      {
        'p.js': `import sign from '#sign'; export default { ${model('sign')} }`,
        'sign.js': 'export default +1',
        'package.json': '{ "imports": { "#sign": "./sign.js" } }',
      },
      'sign.js',
      OWN,
    ),
    option: 'plugin',
    spawn: true,
  },
  spawned(
    plugin(
      'import() by a computed name',
      {
        'p.cjs': `const { sign } = await import('./' + 'sign.mjs'); module.exports = { ${model('sign')} }`,
        'sign.mjs': 'export const sign = +1',
      },
      'sign.mjs',
      OWN,
    ),
  ),
  spawned(
    plugin(
      'package',
      {
        'p.js': `import sign from 'sign'; export default { ${model('sign')} }`,
        'node_modules/sign/package.json': '{}',
        'node_modules/sign/index.js': "module.exports = require('./inner')",
        'node_modules/sign/inner.js': 'module.exports = +1',
      },
      'node_modules/sign/inner.js',
      OWN,
    ),
  ),
  spawned(
    plugin(
      'data',
      {
        'p.cjs': `const sign = +require('node:fs').readFileSync(__dirname + '/w.txt'); module.exports = { files: ['w.txt'], ${model('sign')} }`,
        'w.txt': '+1',
      },
      'w.txt',
      OWN,
    ),
  ),
];

/** `retrieve` and `features` keep only document vectors: beside the index, or in the cache if the index is read-only. */
const vectors = [
  { name: 'the corpus', ...CORPUS },
  { name: 'the corpus of a read-only index', readOnly: true, ...CORPUS },
  { name: 'the topics', ...TOPICS },
  option('expand', 'RM3'),
];

const MODEL = JSON.stringify({
  format: 'whippet-model',
  version: 1,
  kind: 'linear',
  features: ['score', 'Length'],
  normalisation: 'none',
  base: 0,
  weights: [1, 0.5],
});
const LETOR = lines(24, (i) => `${below(3)} qid:${1 + (i >> 3)} 1:${below(9)} 2:${below(9)}`);

/** For each command: the options that all its rows start from, the files that it writes, and its rows. */
export const COMMANDS = {
  run: {
    given: { corpus: 'docs.trec', topics: 'topics', qrels: 'qrels', folds: 2, trials: 100, ...system(BM25) },
    outputs: ['results/runs/s.run', 'results/fitted.json'],
    rows: run,
  },
  tune: {
    given: {
      index: 'idx',
      topics: 'topics',
      qrels: 'qrels',
      folds: 2,
      model: GRID,
      tune: { output: 'out', matrix: 'matrix' },
    },
    outputs: ['out', 'matrix'],
    rows: tune,
  },
  retrieve: {
    given: { index: 'idx', topics: 'topics', expand: 'Bo1', retrieve: { output: 'out' } },
    outputs: ['out'],
    rows: [
      ...vectors,
      {
        name: 'a model file',
        files: { model: MODEL },
        given: { retrieve: { rerank: 'model', output: 'out' } },
        ...swap('model', '0.5', '2.5'),
      },
    ],
  },
  features: {
    given: {
      index: 'idx',
      topics: 'topics',
      qrels: 'qrels',
      expand: 'Bo1',
      features: { sample: 'BM25', feature: 'Prior(prior)', output: 'out' },
    },
    outputs: ['out'],
    rows: [...vectors, { name: 'a Prior file', ...PRIOR }, { name: 'the qrels', ...QRELS }],
  },
  'ltr-train': {
    given: { learner: 'ListNet', 'ltr-train': { output: 'out' } },
    operand: 'letor',
    outputs: ['out'],
    rows: [{ name: 'the rows', files: { letor: LETOR }, ...swap('letor', /^\d/gm, (label) => 2 - label) }],
  },
};
