import { InputError } from '../../base/errors.ts';
import { counted, examples, grouped, quoted } from '../../base/phrases.ts';
import { matchSpellings } from '../../base/spellings.ts';
import type { Topic } from '../../formats/topics/read.ts';
import { Index } from '../../index/read/reader.ts';
import { cacheFlag } from '../../operations/options/cache.ts';
import { indexFlag } from '../../operations/options/open-index.ts';
import { runnerOptions, withRunner } from '../../operations/options/runner.ts';
import { topicOptions, topicsOf } from '../../operations/options/topics.ts';
import { textTable } from '../../report/text/table.ts';
import { type Explanation, explain } from '../../search/explain/explain.ts';
import { rankingOf, rankingOptions } from '../../search/options.ts';
import { defineCommand } from '../command.ts';
import { jsonFlag, jsonText } from '../flags.ts';

export const command = defineCommand({
  options: {
    index: indexFlag,
    doc: { type: 'text', value: 'DOCNO', required: true, about: 'the document whose score is explained' },
    ...topicOptions,
    topic: { type: 'text', value: 'ID', about: 'which of the topics to take' },
    ...rankingOptions,
    cache: cacheFlag,
    ...runnerOptions,
    json: jsonFlag,
  },
  examples: [
    "whippet explain -i idx --query 'river otters' --doc D17",
    'whippet explain -i idx -t topics.trec --topic 401 --doc D17 -m DPH --expand Bo1',
  ],
  async run(_, options, terminal) {
    const settings = rankingOf(options);
    const index = await Index.open(options.index);
    const query = chosen(await topicsOf(options, terminal.warn), options.topic).text;
    const explanation = await withRunner(options, terminal, (runner) =>
      explain(index, { ...settings, query, docno: options.doc, cache: options.cache }, runner, terminal.warn),
    );
    if (options.json) terminal.print(jsonText(explanation));
    else terminal.show([heading, table, footing].map((part) => part(explanation)).join('\n'));
  },
});

function chosen(topics: readonly Topic[], id: string | undefined): Topic {
  const ids = topics.map((each) => each.id);
  const wanted = id && (matchSpellings([id], ids).get(id) ?? id);
  const topic = id === undefined && topics.length === 1 ? topics[0] : topics.find((each) => each.id === wanted);
  if (topic) return topic;
  const fault = id === undefined ? 'say which topic with --topic' : `there is no topic ${quoted(id)}`;
  throw new InputError(`${fault}. The ids are ${examples(topics.map((each) => each.id))}.`);
}

function heading({ docno, ranking, rank, absence }: Explanation): string {
  return `${docno} under ${ranking}: ${rank === null ? `not retrieved, as ${absence}` : `rank ${rank}`}\n`;
}

function table({ terms, fields, lengthScore, proximity, score }: Explanation): string {
  const header = ['term', 'weight', 'tf', ...fields.map(({ name }) => `in ${name}`), 'documents', 'frequency', 'score'];
  const part = (label: string, value: number) => [label, ...header.slice(2).fill(''), value.toFixed(10)];
  const rows = terms.map((term) => [
    term.term,
    String(Number(term.weight.toPrecision(4))),
    ...[term.tf, ...term.fieldTfs, term.documents, term.frequency].map(grouped),
    term.score.toFixed(10),
    [term.added && 'added by expansion', term.leftOut].filter(Boolean).join(', '),
  ]);
  const rest = [
    ...(lengthScore === undefined ? [] : [part('(smoothing)', lengthScore)]),
    ...proximity.map((stage) => part(stage.stage, stage.score)),
  ];
  return textTable([header, ...rows, ...rest, part('total', score)], 'l'.padEnd(header.length, 'r'));
}

function footing({ length, fields, collection, conditions }: Explanation): string {
  const size = (own: number, average: number) => `${grouped(own)}, against an average of ${average.toFixed(2)}`;
  return textTable([
    ['length', size(length, collection.averageLength)],
    ...fields.map((field) => [`length of ${field.name}`, size(field.length, field.averageLength)]),
    ['collection', `${counted(collection.documents, 'document')}, ${counted(collection.tokens, 'token')}`],
    ...conditions.map(({ condition, met }) => [condition, met ? 'met' : 'not met']),
  ]);
}
