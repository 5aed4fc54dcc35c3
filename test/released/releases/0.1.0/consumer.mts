// A program that uses every type, option and result that 0.1.0 exports. It is type-checked, and never run.
import {
  type CompareOptions, type Comparison, type CrossValidateOptions, type CrossValidation, compare, createIndex,
  crossValidate, type Document, type EvaluateOptions, type Evaluation, evaluate, type Fit, type FitOptions, type Fitted,
  fit, type Hit, type Index, type IndexOptions, InputError, loadPlugins, openIndex, type Plugin, type Qrels, type Run,
  readQrels, readRun, readTopics, type SearchOptions, type Stage, type Topic, type TopicOptions, type TransformOptions,
  transform, type Warned, writeRun,
} from 'whippet-ir';

/** Requires each value to have the type T, and refuses a value whose type has decayed to `any`. */
declare function is<T>(): <V extends T[]>(...values: V & (0 extends 1 & V[number] ? never : unknown)) => void;
/** A value that may be any of those listed, so that each must be accepted. */
declare function oneOf<const T extends unknown[]>(...values: T): T[number];
declare const names: readonly string[];
declare const nameOrNames: string | readonly string[];
const [text, number, boolean] = [is<string>(), is<number>(), is<boolean>()];
const warn = (message: string): void => text(message);

// Data that a program makes for itself.
const topic: Topic = { id: '1', text: 'otter' };
const hit: Hit = { docno: 'd1', score: 1, features: [1] };
const ownRun: Run = new Map([['1', [hit, { docno: 'd2', score: 0 }] as readonly Hit[]]]) as ReadonlyMap<string, readonly Hit[]>;
const ownQrels: Qrels = new Map([['1', new Map([['d1', 1]])]]) as ReadonlyMap<string, ReadonlyMap<string, number>>;
const documents: Document[] = [{ docno: 'd1' }, { docno: 'd2', text: 'otter', year: 1 }];
declare const someTopics: Iterable<Topic>;
declare const someDocuments: Iterable<Document> | AsyncIterable<Document>;

// Files.
const topicOptions: TopicOptions = { fields: names, ids: oneOf('file', 'position', 'number'), warn };
const topics: Warned<Topic[]> = await readTopics('topics', topicOptions);
const qrels: Warned<Qrels> = await readQrels('qrels', { warn });
const run: Warned<Run> = await readRun('run', { warn });
is<Promise<void>>()(writeRun('run', ownRun, { tag: 'tag' }), writeRun('run', run));
await Promise.all([readTopics('topics'), readQrels('qrels'), readRun('run')]);
text(topics[0].id, topics[0].text, topics.warnings[0], run.get('1')![0].docno);
number(qrels.get('1')!.get('d1')!, run.get('1')![0].score, run.get('1')![0].features![0]);

// Indexes.
const indexOptions: IndexOptions = {
  format: 'trec', fields: names, tags: names, skipTags: names, idKey: 'id', textKeys: names, weightScale: 1,
  include: names, exclude: names, skipErrors: true, tokeniser: 'unicode', stemmer: 'porter', stopwords: nameOrNames,
  stemFirst: true, termFilter: nameOrNames, positions: true, storeText: true, append: true, force: true,
  duplicates: oneOf('error', 'first', 'last', 'all'), skipEmpty: true, memory: oneOf(1, '2G'), jobs: 1, warn,
};
const created: Warned<Index> = await createIndex('idx', nameOrNames, indexOptions);
await Promise.all([createIndex('idx', documents), createIndex('idx', someDocuments)]);
const index: Index = await openIndex('idx');
const searchOptions: SearchOptions = {
  model: 'BM25', depth: 1, rewrite: nameOrNames, expand: 'Bo1', proximity: nameOrNames,
  querySyntax: oneOf('plain', 'terrier'), warn,
};
is<Warned<Hit[]>>()(await index.search('otter', searchOptions), await created.search('otter'));
is<Warned<Run>>()(await index.search(someTopics, { ...searchOptions, jobs: 1 }), await index.search([topic]));
is<Map<string, string>>()(index.texts(new Set(names)));
text(index.folder);
number(index.statistics.documents, index.statistics.terms, index.statistics.postings, index.statistics.tokens);
index.close();

// Evaluation.
const evaluateOptions: EvaluateOptions = { measures: names, level: 1, complete: true, judgedOnly: true, warn };
const evaluation: Warned<Evaluation> = await evaluate(ownQrels, ownRun, evaluateOptions);
number(evaluation.measures.AP, evaluation.topics[0].measures.AP, (await evaluate(qrels, run)).measures.AP);
text(evaluation.topics[0].topic);
const compareOptions: CompareOptions = {
  measures: names, level: 1, test: oneOf('t', 'wilcoxon', 'randomisation'),
  correction: oneOf('holm', 'bonferroni', 'none'), alpha: 0.05, seed: 1, trials: 1, warn,
};
const comparison: Warned<Comparison> = await compare(qrels, [{ name: 'a', run }] as const, compareOptions);
const [system] = (await compare(qrels, [])).systems;
const [score] = system.scores;
text(comparison.topics[0], system.name, score.measure);
number(system.unjudged, score.mean, score.perTopic[0]);
if (score.versus !== null) {
  const { difference, interval, won, lost, tied, p, adjustedP, significant } = score.versus;
  number(difference, won, lost, tied, p, adjustedP);
  is<[number, number]>()(interval);
  boolean(significant);
}

// Pipelines.
const optimiser = oneOf('grid', 'random', 'coordinate', 'nelder-mead', 'gradient');
const first: readonly Stage[] = [{ retrieve: 'BM25' }];
const stages: readonly Stage[] = [
  { retrieve: nameOrNames, depth: 1, querySyntax: oneOf('plain', 'terrier'), measure: 'AP', optimiser, budget: 1 },
  { expand: 'Bo1' },
  { proximity: 'SDM' },
  { features: nameOrNames, normalise: oneOf('none', 'minmax', 'zscore', 'sum', 'max') },
  { learn: nameOrNames, validation: 0.2, model: {} as object, measure: 'AP', optimiser, budget: 1 },
  { fuse: [first, first] as const, method: 'RRF', depth: 1, measure: 'AP', optimiser, budget: 1 },
  { run: 'run', depth: 1 },
  { command: nameOrNames, depth: 1, shell: true, text: true, inputs: nameOrNames },
  { features: 'PL2' }, { learn: 'MART' }, { fuse: [] }, { run: 'run' }, { command: 'rank' },
];
const transformOptions: TransformOptions = { index, run, depth: 1, cache: 'cache', jobs: 1, warn };
const fitOptions: FitOptions = { index, run, depth: 1, cache: 'cache', jobs: 1, warn, measure: 'AP', seed: 1 };
const foldOptions: CrossValidateOptions = {
  index, run, depth: 1, cache: 'cache', jobs: 1, warn, measure: 'AP', seed: 1,
  folds: oneOf(5, 'loo'), foldFile: 'folds', split: 0.5,
};
const transformed = await transform(stages, someTopics, transformOptions);
is<Warned<Run>>()(transformed, await transform(stages, topics));
text(transformed.featureNames[0]);
const fitted: Warned<Fitted> = await fit(stages, someTopics, qrels, fitOptions);
const found: Fit = (await fit(fitted.stages, topics, qrels)).fits[0];
text(found.setting, found.measure, found.surfaces[0].title, found.importances[0].feature);
number(found.score ?? 0, found.surfaces[0].samples[0].score, found.importances[0].share);
is<Record<string, number | string | boolean>>()(found.surfaces[0].samples[0].setting);
const validated: Warned<CrossValidation> = await crossValidate(stages, someTopics, qrels, foldOptions);
is<Run>()(validated.run, (await crossValidate(stages, topics, qrels)).run);
is<Fitted>()(validated.folds[0]);
text(validated.folds[0].name, validated.folds[0].topics[0]);

// Every option may be left out.
export const noOptions: [
  TopicOptions, IndexOptions, SearchOptions, EvaluateOptions, CompareOptions, TransformOptions, FitOptions,
  CrossValidateOptions, Plugin,
] = [{}, {}, {}, {}, {}, {}, {}, {}, {}];

// Errors.
const error: InputError = new InputError('message');
is<Error>()(error);
is<'InputError'>()(error.name);
export const messageOf = (thrown: unknown) => (thrown instanceof InputError ? thrown.message : '');

// Plug-ins.
text((await loadPlugins(nameOrNames, { warn })).warnings[0], (await loadPlugins('plugin.js')).warnings[0]);
export const withChoices: Plugin<{ mode: string }> = {
  models: [{ name: 'A', weigh: ({ mode }) => (tf) => tf * mode.length }],
};
export const plugin: Plugin = {
  files: names,
  models: [
    {
      name: 'A', aliases: names, about: 'about', source: 'source',
      parameters: {
        k: {
          default: 1, min: 0, above: 0, max: 2, below: 2, integer: true, about: 'about',
          search: { from: 0, to: 1, scale: oneOf('linear', 'log') },
        },
        mode: { default: 'a', choices: names },
        flag: { default: true },
      },
      weigh(setting, term, collection) {
        const [field] = collection.fields;
        text(term.text, field.name);
        number(setting.k, term.documents, term.frequency, term.queryFrequency, term.weight, term.fieldFrequencies[0]);
        number(collection.documents, collection.tokens, collection.averageLength, field.tokens, field.averageLength);
        return (tf: number, length: number) => tf / length;
      },
      monotone: () => true,
      lengthPart: () => (length: number) => length,
      caution: () => oneOf('caution', undefined),
    },
    {
      name: 'B',
      weighFields: (setting, term, collection) => (frequencies, lengths) =>
        setting.k * term.weight * collection.tokens * frequencies[0] * lengths[0],
      lengthPart: () => (lengths: ArrayLike<number>) => lengths[0],
      caution: () => undefined,
    },
  ],
  scorers: [{
    name: 'A',
    score: (setting, query, collection) => (document) => {
      const title = document.fields.get('title')!;
      text(query.id, query.text, query.terms[0].text, document.docno, document.text, document.tokens[0]);
      text(title.text, title.tokens[0]);
      number(document.length, document.counts.get('otter')!, title.length, title.counts.get('otter')!);
      return setting.k * collection.documents;
    },
  }],
  rewriters: [{
    name: 'A',
    rewrite(setting, query, { analyse, term, collection }) {
      text(query.text, analyse('otter')[0]);
      number(query.terms.get('otter')!, term('otter').documents, term('otter').frequency, collection.documents);
      return setting.k > 0 ? query.terms : 'otter';
    },
  }],
  expansions: [{
    name: 'A',
    weigh(setting, query, [{ score, length, terms, frequencies }], collection) {
      text(terms[0].text);
      number(setting.k, score, length, terms[0].documents, terms[0].frequency, frequencies[0], collection.documents);
      return new Map(query.weights);
    },
  }],
  termFilters: [{ name: 'A', prepare: (setting) => (term) => (setting.k > term.length ? nameOrNames : null) }],
  formats: [{
    name: 'a', aliases: names, about: 'about', source: 'source', separator: '',
    recognises: (head) => head.startsWith('a'),
    parse: (record) => (record ? { docno: record, title: undefined, text: record } : null),
  }],
  features: [{
    name: 'A',
    compute: (setting, query, collection) => (candidate) => {
      text(query.id, query.terms[0].text, candidate.docno, candidate.text);
      number(candidate.length, candidate.fieldLengths[0], candidate.frequencies[0]);
      return setting.k * collection.documents;
    },
  }],
  measures: [{
    name: 'A', cutoff: oneOf('rank', 'optional', 'recall', 'multiple'), graded: true,
    aggregation: oneOf('mean', 'sum', 'geometric'), lowerIsBetter: true,
    lowestGrade: (setting) => setting.k,
    prepare: (setting, { k, gains, topic }) => ({ retrieved, count, ranks, grades }) => {
      number(k, gains.get(1)!, topic[0].grade, topic[0].count, retrieved, count, ranks[0], grades[0]);
      return setting.k;
    },
  }],
};
