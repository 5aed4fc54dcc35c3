// Checks what another whippet sends when it uses an index here as a remote index (see index/remote). A task is built
// again from the parts that pass, so that none of the client's paths reaches a worker.
import { InputError } from '../base/errors.ts';
import { NORMALISATIONS } from '../formats/letor/dataset.ts';
import { LAYOUTS } from '../formats/letor/write.ts';
import { checkTag } from '../formats/runs/write.ts';
import type { GradedTopic } from '../learning/features/task.ts';
import type { OptionSet } from '../notation/options.ts';
import { strategyOption } from '../search/options.ts';
import { LIMITS } from './limits.ts';
import { PARAMETERS, rankingParameters, readParameters, readTopics, recordOf } from './parameters.ts';

const version = { type: 'text', required: true, about: 'the version of the index that the client opened' } as const;
const keep = { type: 'integer', min: 1, required: true, about: 'the most results for a topic' } as const;
const { parameter: _, ...ranking } = rankingParameters;

const SETTINGS = {
  ...ranking,
  model: { ...ranking.model, required: true },
  strategy: strategyOption,
  excludeDocs: { type: 'text', choices: [''], about: 'empty if the topics list documents to leave out' },
} as const satisfies OptionSet;

const RETRIEVE = {
  version,
  keep,
  tag: { type: 'text', required: true, about: "the run's last column" },
  firstRank: { type: 'integer', min: 0, max: 1, default: 1, about: "the best document's rank" },
  docids: { type: 'switch', about: "write documents' numbers" },
  packed: { type: 'switch', about: 'give arrays in place of lines' },
  writesQueries: { type: 'switch', about: 'give the expanded queries' },
} as const satisfies OptionSet;

const FEATURES = {
  version,
  keep,
  features: PARAMETERS.features.feature,
  normalisation: { type: 'text', choices: NORMALISATIONS, default: 'none', about: 'how features are rescaled' },
  unjudged: { type: 'number', default: 0, about: 'the label of a document without a judgement' },
  product: { type: 'text', choices: [...LAYOUTS, 'rows', 'counts'], required: true, about: 'the form of the rows' },
} as const satisfies OptionSet;

const isText = (value: unknown): value is string => typeof value === 'string';
const isNumber = (value: unknown): value is number => Number.isFinite(value);
const isDocument = (value: unknown): value is number => Number.isInteger(value) && (value as number) >= 0;
const isGrade = (value: unknown): value is [string, number] =>
  Array.isArray(value) && isText(value[0]) && isNumber(value[1]);

export function readRetrieveTask({ settings, topics, ...rest }: Record<string, unknown>, maxDepth: number) {
  const input = readParameters(RETRIEVE, rest);
  return { ...input, tag: checkTag(input.tag), ...readSearch(settings, topics, maxDepth) };
}

export function readFeaturesTask({ settings, topics, ...rest }: Record<string, unknown>, maxDepth: number) {
  return { ...readParameters(FEATURES, rest), ...readSearch(settings, topics, maxDepth) };
}

/** Asks for the numbers of `docnos`, or for the docnos of `documents`, or for the text of `documents`. */
export function readDocumentsRequest({ docnos = [], documents = [], ...rest }: Record<string, unknown>) {
  const field = { type: 'integer', min: 0, about: 'the field whose text is wanted' } as const;
  return {
    ...readParameters({ version, text: { type: 'switch', about: "give the documents' text" }, field }, rest),
    docnos: listOf('docnos', docnos, isText),
    documents: listOf('documents', documents, isDocument, LIMITS.texts),
  };
}

function readSearch(givenSettings: unknown, givenTopics: unknown, maxDepth: number) {
  const settings = readParameters(SETTINGS, recordOf('settings', givenSettings));
  const topics = readTopics(givenTopics, settings.depth, maxDepth).map((topic, i): GradedTopic => {
    const { excluded, grades = [], given } = (givenTopics as Record<string, unknown>[])[i];
    return {
      ...topic,
      excluded: excluded === undefined ? undefined : listOf('excluded', excluded, isText),
      grades: listOf('grades', grades, isGrade),
      given: given === undefined ? undefined : readCandidates(recordOf('given', given), maxDepth),
    };
  });
  return { settings, topics };
}

function readCandidates(given: Record<string, unknown>, most: number): GradedTopic['given'] {
  const { documents, scores } = given;
  const own = {
    documents: listOf('documents', documents, isDocument, most),
    scores: listOf('scores', scores, isNumber, most),
  };
  if (own.documents.length === own.scores.length && new Set(own.documents).size === own.scores.length) return own;
  throw new InputError('the candidates must be different documents, each with one score');
}

function listOf<T>(subject: string, list: unknown, isItem: (item: unknown) => item is T, most = Infinity): T[] {
  if (!Array.isArray(list) || !list.every(isItem)) throw new InputError(`${subject} is not a list of the right kind`);
  if (list.length > most) throw new InputError(`${subject} has ${list.length} items, and this server allows ${most}`);
  return list;
}
