import { InputError } from '../../base/errors.ts';
import { counted, grouped } from '../../base/phrases.ts';
import { Index } from '../../index/read/reader.ts';
import { cacheFlag } from '../../operations/options/cache.ts';
import { featureOptions, featuresOf, foreignModelOptions } from '../../operations/options/features.ts';
import { outputOf, runOptions } from '../../operations/options/run-output.ts';
import { rankingOf, rankingOptions, topicOptions, topicsOf } from '../../operations/options/search.ts';
import { textTable } from '../../report/text/table.ts';
import { retrieve } from '../../search/retrieve.ts';
import type { RunSummary } from '../../search/run-summary.ts';
import { strategies } from '../../search/strategies.ts';
import { defineCommand } from '../command.ts';
import { indexFlag, jsonText } from '../flags.ts';
import { runnerOptions, withRunner } from '../runner.ts';

const { default: DEFAULT_MODEL, ...modelFlag } = rankingOptions.model;

export const command = defineCommand({
  options: {
    index: indexFlag,
    ...topicOptions,
    ...rankingOptions,
    model: { ...modelFlag, about: `${modelFlag.about} (default: ${DEFAULT_MODEL}, or what --rerank was trained on)` },
    rerank: {
      type: 'path',
      value: 'MODEL',
      sectionOnly: true,
      about: 'rank the best -k documents again by a learned model',
    },
    ...featureOptions,
    ...foreignModelOptions,
    ...runOptions,
    docids: { type: 'switch', about: "write documents' numbers in the index in place of docnos" },
    expandedQueries: {
      type: 'path',
      value: 'FILE',
      writes: true,
      about: 'write the expanded queries, as topics that -t reads',
    },
    cache: cacheFlag,
    strategy: {
      type: 'text',
      value: 'NAME',
      choices: strategies.map(({ name }) => name),
      default: 'auto',
      about: 'how lists are traversed, which changes only the time',
    },
    stats: { type: 'switch', about: 'report latency, postings decoded and documents scored' },
    ...runnerOptions,
    json: { type: 'switch', about: 'print a summary as JSON; the run then goes only to -o' },
  },
  examples: [
    'whippet retrieve -i idx -t topics.trec -o bm25.run',
    "whippet retrieve -i idx --query 'river otters' -m PL2 -p c=7 -k 10",
    'whippet retrieve -i idx -t topics.trec -m QLD --proximity SDM --expand RM3 -p RM3.terms=20',
    'whippet retrieve -i idx -t topics.trec -k 5000 --rerank model.json',
  ],
  async run(_, options, terminal) {
    const { json, stats, tag, keep, firstRank, docids, expandedQueries, cache } = options;
    if (json && expandedQueries === '-')
      throw new InputError('--json prints to stdout, so --expanded-queries needs a file');
    const { rerank: model, normalise: normalisation, firstColumn, jforestsStatistics } = options;
    const features = await featuresOf(options, terminal.warn);
    if (
      model === undefined &&
      (features.length > 0 || normalisation || jforestsStatistics || firstColumn !== undefined)
    )
      throw new InputError(
        'features, --normalise, --first-column and --jforests-statistics describe a learned model, so they need --rerank MODEL',
      );
    if (model !== undefined && (docids || expandedQueries))
      throw new InputError('--rerank cannot be combined with --docids or --expanded-queries');
    const output = outputOf(options, terminal.warn);
    const sample = { ...rankingOf({ ...options, model: options.model ?? DEFAULT_MODEL }), strategy: options.strategy };
    const index = await Index.open(options.index);
    const topics = await topicsOf(options, terminal.warn);
    const writing = { output, tag, keep, firstRank, cache };
    const summary = await withRunner(options, terminal, async (runner) => {
      if (model === undefined)
        return retrieve(index, topics, { ...sample, ...writing, docids, expandedQueries }, runner, terminal.warn);
      const { rerank } = await import('../../learning/features/rerank.ts');
      const choices = [
        options.model,
        options.expand,
        options.ignoreLowIdf,
        ...options.rewrite,
        ...options.proximity,
        ...options.parameter,
      ];
      const sampleIsDefault = !choices.some(Boolean) && options.querySyntax === 'plain';
      const learned = { model, features, normalisation, firstColumn, jforestsStatistics };
      return rerank(index, topics, { sample, sampleIsDefault, ...learned, ...writing }, runner, terminal.warn);
    });
    const { latency, postingsDecoded, documentsScored, ...outcome } = summary;
    if (json) terminal.print(jsonText(stats ? summary : outcome));
    else if (stats) terminal.show(statsTable(summary), 'stderr');
    if (output && output !== '-')
      terminal.say(`${output}: ${counted(summary.results, 'result')} for ${counted(topics.length, 'topic')}`);
  },
});

function statsTable({ latency, postingsDecoded, documentsScored }: RunSummary): string {
  const times = Object.entries(latency).map(([name, value]) => [`latency, ${name}`, `${value.toFixed(3)} ms`]);
  return textTable(
    [...times, ['postings decoded', grouped(postingsDecoded)], ['documents scored', grouped(documentsScored)]],
    'lr',
  );
}
