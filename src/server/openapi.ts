// The OpenAPI description of the routes. Their parameters come from the declarations that requests are checked against.
import { build } from '../base/installation.ts';
import type { OptionSet } from '../notation/options.ts';
import type { Access } from './access.ts';
import { objectSchema, parameterSchema } from './json-schema.ts';
import { LIMITS } from './limits.ts';
import { PARAMETERS } from './parameters.ts';
import type { Service } from './service.ts';

const [string, number, integer, boolean] = ['string', 'number', 'integer', 'boolean'].map((type) => ({ type }));
const list = (items: object) => ({ type: 'array', items });
const object = (properties: object) => ({ type: 'object', properties });
const json = (schema: object) => ({ 'application/json': { schema } });
const reply = (properties: object) => json(object({ api: string, index: string, ...properties }));

const doc = { type: ['string', 'null'], description: 'The text, or null if the index stores none.' };
const warnings = list(string);
const candidate = { docid: string, score: number, rank: integer };
const sizes = { documents: integer, terms: integer, postings: integer, tokens: integer };
const summary = object({
  ...{ name: string, ...sizes, fields: list(string), positions: boolean, storeText: boolean },
  ...{ defaultModel: string, models: list(string), expansions: list(string), querySyntaxes: list(string) },
});
const topics = {
  ...list({
    ...object({ id: string, text: { ...string, maxLength: LIMITS.queryCharacters }, vector: list(number) }),
    required: ['id', 'text'],
  }),
  minItems: 1,
  maxItems: LIMITS.batchTopics,
};
const results = (more: object) => list(object({ id: string, candidates: list(object({ ...candidate, ...more })) }));

const REPLIES = {
  search: reply({
    query: object({ text: string, qid: string }),
    ranking: string,
    candidates: list(
      object({ ...candidate, doc, snippet: list(object({ text: string, match: boolean })), grade: number }),
    ),
    measures: { type: 'object', additionalProperties: number },
    warnings,
  }),
  explain: reply({
    ...{ docno: string, ranking: string, score: number, rank: { type: ['integer', 'null'] }, absence: string },
    ...{ length: integer, lengthScore: number },
    terms: list(
      object({ term: string, weight: number, added: boolean, tf: number, documents: integer, score: number }),
    ),
    conditions: list(object({ condition: string, met: boolean })),
    proximity: list(object({ stage: string, score: number })),
    warnings,
  }),
  terrier: {
    'text/plain': { schema: string },
    ...json(
      object({
        ...{ qid: string, query: string, num_results: integer },
        results: list(object({ rank: integer, docid: integer, score: number, docno: string })),
      }),
    ),
  },
};

export function describeApi(service: Service, access: Access): object {
  const inPath = (name: string, choices?: string[]) => ({
    name,
    in: 'path',
    required: true,
    schema: { ...string, enum: choices },
  });
  const index = inPath('index', service.names);
  const format = inPath('format', ['trec', 'json', 'letor']);
  const get = (id: string, about: string, content: object, path: object[] = [], options: OptionSet = {}) => {
    const inQuery = Object.entries(options).map(([name, each]) => ({
      name,
      in: 'query',
      required: each.required,
      schema: parameterSchema(each),
    }));
    return { get: { ...operation(id, about, content), parameters: [...path, ...inQuery] } };
  };
  const post = (id: string, about: string, content: object, options: OptionSet) => {
    const requestBody = { required: true, content: json(objectSchema(options, { topics })) };
    return { post: { ...operation(id, about, content), parameters: [index], requestBody } };
  };
  const { search, explain, batch, features, terrier } = PARAMETERS;
  const { docid: _, ...document } = PARAMETERS.document;
  const topicList = json(object({ topics: list(object({ id: string, text: string, judged: boolean })) }));
  const featureRows = reply({ features: list(string), results: results({ features: list(number) }), warnings });
  const paths = {
    '/v1': get('listIndexes', 'List the indexes', json(object({ api: string, indexes: list(summary) }))),
    '/v1/{index}': get('describeIndex', 'Describe one index', json(summary), [index]),
    '/v1/{index}/search': get('search', "Search, as in Anserini's API", REPLIES.search, [index], search),
    '/v1/{index}/doc/{docid}': get(
      'getDocument',
      "Get a document, as in Anserini's API",
      reply({ docid: string, doc }),
      [index, inPath('docid')],
      document,
    ),
    '/v1/{index}/explain': get('explain', "Break a document's score down by term", REPLIES.explain, [index], explain),
    '/v1/{index}/batch': post('batch', 'Rank many topics', reply({ results: results({}), warnings }), batch),
    '/v1/{index}/features': post('features', "Compute features for each topic's candidates", featureRows, features),
    '/search/{format}': get(
      'terrierFirst',
      "Search the first index, as in Terrier's API",
      REPLIES.terrier,
      [format],
      terrier,
    ),
    '/v1/{index}/search/{format}': get(
      'terrier',
      "Search, as in Terrier's API",
      REPLIES.terrier,
      [index, format],
      terrier,
    ),
    '/topics': get('listTopics', 'List the topics that the server was given', topicList),
  };
  return {
    openapi: '3.1.0',
    info: { title: 'whippet', version: build.version },
    paths,
    components: { securitySchemes: { token: { type: 'http', scheme: 'bearer' } } },
    security: access.needsToken ? [{ token: [] }] : [],
  };
}

function operation(operationId: string, summary: string, content: object) {
  const refusal = (description: string) => ({ description, content: json(object({ error: string })) });
  const responses = {
    200: { description: 'The answer', content },
    '4XX': refusal('The request is wrong, or passes a limit'),
    503: refusal('The queue is full'),
  };
  return { operationId, summary, responses };
}
