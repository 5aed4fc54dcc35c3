import { InputError } from '../../base/errors.ts';
import { describeMeasures } from '../../evaluation/describe.ts';
import { formatReports, formatReportsAsJson, reportRuns } from '../../evaluation/report.ts';
import { writeOutput } from '../../storage/output.ts';
import { defineCommand } from '../command.ts';

export const command = defineCommand({
  arguments: {
    '<qrels>': 'the judgements',
    '<run...>': 'one or more runs; - is stdin',
  },
  options: {
    measure: {
      type: 'text',
      short: 'm',
      value: 'NAME',
      repeat: true,
      about: 'a measure, as trec_eval or ir_measures names it, or a group: official (the default), all_trec or set',
    },
    perTopic: { type: 'switch', short: 'q', about: 'print the values of each topic too' },
    nosummary: { type: 'switch', short: 'n', about: 'leave out the values over all topics' },
    complete: { type: 'switch', short: 'c', about: 'count judged topics that have no results' },
    level: { type: 'integer', short: 'l', value: 'GRADE', min: 0, default: 1, about: 'the lowest relevant grade' },
    maxRetrieved: { type: 'integer', short: 'M', value: 'N', min: 1, about: "use only each topic's first N documents" },
    judgedOnly: { type: 'switch', short: 'J', about: 'drop unjudged documents from the rankings' },
    collectionSize: {
      type: 'integer',
      short: 'N',
      value: 'N',
      min: 0,
      about: 'documents in the collection, for utility',
    },
    roundRecallUp: { type: 'switch', about: 'interpolate precision as trec_eval 9 and Terrier do' },
    json: { type: 'switch', about: 'print JSON, with values unrounded' },
  },
  get details() {
    return `Measures:\n${describeMeasures().trimEnd()}`;
  },
  examples: [
    'whippet eval qrels.txt bm25.run',
    'whippet eval -q -c -m map -m P.5,10 qrels.txt bm25.run.gz',
    "whippet eval -m nDCG@10 -m 'RR(rel=2)@10' --json qrels.txt bm25.run dph.run",
  ],
  async run([qrels, ...runs], options, { warn }) {
    if (options.nosummary && !options.perTopic) throw new InputError('-n leaves nothing to print. Add -q.');
    const reports = await reportRuns(
      qrels,
      runs,
      {
        ...options,
        measures: options.measure.length > 0 ? options.measure : ['official'],
        summary: !options.nosummary,
        depth: options.maxRetrieved,
        documents: options.collectionSize,
      },
      warn,
    );
    await writeOutput(
      undefined,
      options.json ? [formatReportsAsJson(reports)] : formatReports(reports, process.stdout.isTTY),
    );
  },
});
