import { InputError, type Warn } from '../../base/errors.ts';
import { TOPIC_ID_RULES } from '../../formats/topics/ids.ts';
import { readTopicFiles, type Topic } from '../../formats/topics/read.ts';
import { models } from '../../models/list.ts';
import { formatCall } from '../../notation/call.ts';
import type { OptionSet, OptionValues } from '../../notation/options.ts';
import { applyOverrides } from '../../notation/overrides.ts';
import { expansions } from '../../search/expansion/list.ts';
import { QUERY_SYNTAXES } from '../../search/matching.ts';
import { proximities } from '../../search/proximity/list.ts';
import type { RankingSettings } from '../../search/ranker.ts';
import { rewriters } from '../../search/rewriters.ts';
import { stageOf } from '../../search/stage.ts';

export const topicOptions = {
  topics: {
    type: 'path',
    short: 't',
    value: 'FILE',
    repeat: true,
    replaces: ['query'],
    about: 'topics as TREC, XML, TSV or JSON',
  },
  topicFormat: { type: 'text', value: 'NAME', about: "read topics by Terrier's rules: terrier or terrierLines" },
  topicFields: {
    type: 'names',
    about: "the parts of each topic to search for, such as title,desc (default: the topic's title)",
  },
  topicIds: {
    type: 'text',
    value: 'RULE',
    choices: TOPIC_ID_RULES,
    about: "ids as in the file (the default), by position from 1 (for Cranfield), or each id's number (MB007 is 7)",
  },
  query: {
    type: 'text',
    replaces: ['topics', 'topicFields', 'topicFormat', 'topicIds'],
    about: 'one query in place of topics, with the id 1',
  },
} as const satisfies OptionSet;

export const rankingOptions = {
  model: {
    type: 'text',
    short: 'm',
    value: 'MODEL',
    default: 'BM25',
    about: "the weighting model, such as 'PL2(c=7)'",
  },
  rewrite: { type: 'text', value: 'NAME', repeat: true, about: "change each query with a plug-in's rewriter" },
  expand: {
    type: 'text',
    value: 'METHOD',
    about: 'expand each query from its best documents: Bo1, Bo2, KL, RM3 or Rocchio',
  },
  proximity: {
    type: 'text',
    value: 'SCORE',
    repeat: true,
    about: 're-rank by DFRDependence, MRFDependence or SDM; several apply in order',
  },
  parameter: {
    type: 'text',
    short: 'p',
    value: 'KEY=VALUE',
    repeat: true,
    about: 'set a parameter without shell quoting, such as b=0.4 or Bo1.terms=20',
  },
  depth: {
    type: 'integer',
    short: 'k',
    value: 'N',
    min: 1,
    default: 1000,
    about: 'how many documents to rank for each topic',
  },
  querySyntax: {
    type: 'text',
    value: 'SYNTAX',
    choices: QUERY_SYNTAXES,
    default: 'plain',
    about: "whether queries are plain text or in Terrier's query language",
  },
  ignoreLowIdf: { type: 'switch', about: 'leave out query terms with more occurrences than there are documents' },
} as const satisfies OptionSet;

export async function topicsOf(options: OptionValues<typeof topicOptions>, warn: Warn): Promise<Topic[]> {
  const { topics, topicFields, topicFormat, topicIds, query } = options;
  if (query === undefined && topics.length > 0)
    return readTopicFiles(topics, { fields: topicFields, format: topicFormat, ids: topicIds }, warn);
  if (query === undefined) throw new InputError('give topics with -t FILE, or one query with --query TEXT');
  if (topics.length > 0 || topicFields || topicFormat || topicIds)
    throw new InputError('--query stands in place of --topics and the flags for reading them. Give one or the other.');
  return [{ id: '1', text: query }];
}

export function rankingOf(options: OptionValues<typeof rankingOptions>): RankingSettings {
  const { depth, querySyntax, ignoreLowIdf } = options;
  const stages = [
    stageOf('model', models, options.model),
    ...options.rewrite.map((each) => stageOf('query rewriter', rewriters, each)),
    ...options.proximity.map((each) => stageOf('proximity score', proximities, each)),
    ...(options.expand === undefined ? [] : [stageOf('expansion', expansions, options.expand)]),
  ];
  const [model, ...rest] = applyOverrides(stages, options.parameter).map(formatCall);
  const rewrite = rest.splice(0, options.rewrite.length);
  const proximity = rest.splice(0, options.proximity.length);
  return { model, depth, rewrite, expand: rest.at(0), proximity, querySyntax, ignoreLowIdf };
}
