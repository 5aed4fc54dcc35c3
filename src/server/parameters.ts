// The parameters of each kind of request, and the checks that come before a request may wait for a worker.
import { InputError } from '../base/errors.ts';
import { didYouMean } from '../base/names.ts';
import { listed, quoted } from '../base/phrases.ts';
import type { Topic } from '../formats/topics/read.ts';
import { lengthWithRepeats } from '../formats/topics/repeated-words.ts';
import { type OptionSet, type OptionValues, pick } from '../notation/options.ts';
import { type GivenOption, resolveOptions } from '../notation/resolve-options.ts';
import { featuresOperation } from '../operations/features.ts';
import { rankingOptions } from '../search/options.ts';
import { checkDepth, checkLimit, LIMITS } from './limits.ts';

type WithoutPaths<O extends OptionSet> = { [K in keyof O as O[K]['type'] extends 'path' ? never : K]: O[K] };

/** A request may never name a file, so an option that takes a path is not a parameter. */
function withoutPaths<O extends OptionSet>(options: O): WithoutPaths<O> {
  return Object.fromEntries(Object.entries(options).filter(([, { type }]) => type !== 'path')) as WithoutPaths<O>;
}

export const rankingParameters = {
  ...withoutPaths(rankingOptions),
  model: {
    type: 'text',
    about: `${rankingOptions.model.about} (default: BM25, or Anserini's BM25 if the index has Anserini's tokeniser)`,
  },
} as const satisfies OptionSet;

const { removeQuery: _, bestPassage: __, ...scoringParameters } = rankingParameters;
const query = { type: 'text', required: true, about: 'the text to search for' } as const;
const docid = { type: 'text', required: true, about: "the document's id in the collection (its docno)" } as const;
const maxLength = { type: 'integer', min: 0, about: "the most characters of each document's text to give" } as const;

export const PARAMETERS = {
  search: {
    query,
    hits: { type: 'integer', min: 1, default: 10, about: 'how many results to give' },
    k1: { type: 'number', about: "BM25's k1" },
    b: { type: 'number', about: "BM25's b" },
    max_doc_length: maxLength,
    snippets: { type: 'switch', about: 'give each result a snippet, with the words that match marked' },
    qid: { type: 'text', about: "the topic's id; if the server has its qrels, the reply has grades and measures" },
    ...rankingParameters,
    depth: {
      type: 'integer',
      min: 1,
      about: 'how many documents to rank (default: hits, or 1000 if proximity, tiers or measures depend on it)',
    },
  },
  document: { docid, max_doc_length: maxLength },
  explain: { query, docid, ...scoringParameters },
  batch: rankingParameters,
  features: { ...rankingParameters, ...pick(featuresOperation.options, 'feature', 'normalise') },
  terrier: {
    query,
    controls: { type: 'text', about: "Terrier's controls, as name:value;name:value" },
    wmodel: { type: 'text', about: "the weighting model, by Terrier's name (default: DPH)" },
    qid: { type: 'text', default: 'GenericQuery', about: "the topic's id, which the reply repeats" },
  },
} as const satisfies Record<string, OptionSet>;

export type Parameters<Kind extends keyof typeof PARAMETERS> = OptionValues<(typeof PARAMETERS)[Kind]>;

/** Checks the values of a URL's query or of a JSON object. `null` stands for a value that is left out. */
export function readParameters<O extends OptionSet>(declarations: O, given: object): OptionValues<O> {
  const source = new Map<string, GivenOption>();
  for (const [key, value] of Object.entries(given)) {
    if (!Object.hasOwn(declarations, key)) {
      const known = Object.keys(declarations);
      const advice = didYouMean(key.slice(0, 50), known) || ` The parameters are ${listed(known) || 'none'}.`;
      throw new InputError(`there is no parameter ${quoted(key)}.${advice}`);
    }
    const values: unknown[] = Array.isArray(value) ? value : value === null || value === undefined ? [] : [value];
    checkLimit(`the number of values of ${key}`, values.length, LIMITS.repeats);
    const texts = values.map((each) => {
      if (typeof each === 'object') throw new InputError(`${key} must be text, a number or a boolean`);
      const text = String(each);
      if (key === 'query') checkQueryLength(key, text);
      else checkLimit(`the length of ${key}`, text.length, LIMITS.parameterCharacters);
      return text;
    });
    if (texts.length > 0) source.set(key, { subject: key, texts });
  }
  for (const key in declarations)
    if (declarations[key].required && !source.has(key))
      throw new InputError(`missing ${key}: give ${declarations[key].about}`);
  return resolveOptions(declarations, source);
}

/** A short query such as `#repeated(9999999*otter)` stands for a long one, so both lengths count. */
function checkQueryLength(subject: string, text: string): void {
  checkLimit(`the length of ${subject}`, Math.max(text.length, lengthWithRepeats(text)), LIMITS.queryCharacters);
}

export function recordOf(subject: string, value: unknown): Record<string, unknown> {
  if (typeof value === 'object' && value !== null && !Array.isArray(value)) return value as Record<string, unknown>;
  throw new InputError(`${subject} must be a JSON object`);
}

/** An id is a column of a run, so it is one word. */
export function checkId(id: unknown): string {
  const text = typeof id === 'number' ? String(id) : id;
  if (typeof text === 'string' && text.length <= LIMITS.parameterCharacters && /^[^\s\p{Cc}]+$/u.test(text))
    return text;
  throw new InputError("a topic's id must be one word");
}

/** The topics of a batch, which is to be ranked to `depth`. */
export function readTopics(given: unknown, depth: number, maxDepth: number): Topic[] {
  if (!Array.isArray(given) || given.length === 0)
    throw new InputError('topics must be a list such as [{"id": "1", "text": "river otters"}]');
  checkDepth(depth, maxDepth);
  checkLimit('the number of topics', given.length, LIMITS.batchTopics);
  if (given.length > 1) checkLimit('the number of topics times the depth', given.length * depth, LIMITS.batchResults);
  const ids = new Set<string>();
  return given.map((each) => {
    const { id: own, text, vector } = recordOf('each topic', each);
    const id = checkId(own);
    if (ids.has(id)) throw new InputError(`two topics have the id ${quoted(id)}`);
    ids.add(id);
    if (typeof text !== 'string') throw new InputError(`topic ${id} needs a text`);
    checkQueryLength(`topic ${id}`, text);
    if (vector === undefined) return { id, text };
    if (Array.isArray(vector) && vector.every(Number.isFinite)) return { id, text, vector };
    throw new InputError(`the vector of topic ${id} must be a list of numbers`);
  });
}
