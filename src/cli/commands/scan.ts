import { InputError } from '../../base/errors.ts';
import { counted } from '../../base/phrases.ts';
import { models } from '../../models/list.ts';
import { formatCall } from '../../notation/call.ts';
import { applyOverrides } from '../../notation/overrides.ts';
import { analyserOptions, buildingOptions, readingOf, readingOptions } from '../../operations/options/corpus.ts';
import { outputOf, runOptions } from '../../operations/options/run-output.ts';
import { runnerOptions, withRunner } from '../../operations/options/runner.ts';
import { topicOptions, topicsOf } from '../../operations/options/topics.ts';
import { rankingOptions } from '../../search/options.ts';
import { rewriters } from '../../search/query/rewriters.ts';
import { scan } from '../../search/scan/scan.ts';
import { scorers } from '../../search/scan/scorer.ts';
import { stageOf } from '../../search/stage.ts';
import { defineCommand } from '../command.ts';
import { jsonText } from '../flags.ts';

export const command = defineCommand({
  arguments: { '<corpus...>': 'files or folders of documents, or - for stdin' },
  options: {
    ...topicOptions,
    model: { ...rankingOptions.model, about: "the weighting model, or a plug-in's whole-document scorer" },
    rewrite: rankingOptions.rewrite,
    parameter: rankingOptions.parameter,
    depth: rankingOptions.depth,
    ignoreLowIdf: rankingOptions.ignoreLowIdf,
    everyDocument: { type: 'switch', about: 'rank the documents that hold no query term as well' },
    statistics: { type: 'path', value: 'FILE', about: "save the first pass's statistics here, or reuse them" },
    output: runOptions.output,
    tag: runOptions.tag,
    firstRank: runOptions.firstRank,
    ...readingOptions,
    ...analyserOptions,
    duplicates: { ...buildingOptions.duplicates, choices: ['error', 'first', 'last'] },
    skipEmpty: buildingOptions.skipEmpty,
    skipDocnos: { type: 'path', value: 'FILE', about: 'leave out the documents that this file lists' },
    memory: { type: 'size', about: 'the most memory for all processes together, such as 2G (default: 480M a job)' },
    scratch: {
      type: 'path',
      value: 'DIR',
      about: "where temporary files go (default: the system's, or on a cluster within --cluster-dir)",
    },
    ...runnerOptions,
    json: { type: 'switch', about: 'print a summary as JSON; the run then goes only to -o' },
  },
  examples: [
    'whippet scan corpus/ -t topics.trec -o bm25.run',
    'whippet scan corpus/ -t topics.trec -m QLD --every-document --statistics corpus.stats',
  ],
  async run(corpus, options, terminal) {
    const { json } = options;
    if (corpus.includes('-') && options.topics.includes('-'))
      throw new InputError('the corpus and the topics cannot both come from stdin');
    const output = outputOf(options, terminal.warn);
    const stages = [
      stageOf('model', [...models, ...scorers], options.model),
      ...options.rewrite.map((each) => stageOf('query rewriter', rewriters, each)),
    ];
    const [model, ...rewrite] = applyOverrides(stages, options.parameter).map(formatCall);
    const topics = await topicsOf(options, terminal.warn);
    const summary = await withRunner(options, terminal, (runner) =>
      scan(topics, { ...options, corpus, reading: readingOf(options), model, rewrite, output }, runner, terminal.warn),
    );
    if (json) terminal.print(jsonText(summary));
    if (output && output !== '-') {
      const results = `${counted(summary.results, 'result')} for ${counted(topics.length, 'topic')}`;
      terminal.say(`${output}: ${results}, from ${counted(summary.documents, 'document')}`);
    }
  },
});
