import { InputError } from '../../base/errors.ts';
import { findNamed } from '../../base/names.ts';
import { listed } from '../../base/phrases.ts';
import { pairedTests } from '../../evaluation/significance/list.ts';
import { readQrels } from '../../formats/qrels/read.ts';
import { checkTag } from '../../formats/runs/write.ts';
import { Index } from '../../index/read/reader.ts';
import { MAX_SETTINGS } from '../../notation/axes.ts';
import { cacheOf, cacheOptions } from '../../operations/options/cache.ts';
import { foldOptions, foldsOf, optimiserFlag } from '../../operations/options/folds.ts';
import { indexFlag } from '../../operations/options/open-index.ts';
import { runnerOptions, withRunner } from '../../operations/options/runner.ts';
import { topicOptions, topicsOf } from '../../operations/options/topics.ts';
import { checkFiles, writeFiles } from '../../operations/tune/files.ts';
import { tune } from '../../pipeline/tune.ts';
import { textTable } from '../../report/text/table.ts';
import { tuningJson, tuningText } from '../../report/text/tuning.ts';
import { rankingOptions } from '../../search/options.ts';
import { optimisers } from '../../tuning/optimisers/list.ts';
import { DEFAULT_BUDGET } from '../../tuning/optimisers/optimiser.ts';
import { readSystems, varies } from '../../tuning/systems.ts';
import { defineCommand } from '../command.ts';
import { jsonFlag, jsonText } from '../flags.ts';

const { query: _query, ...topicFileOptions } = topicOptions;

export const command = defineCommand({
  options: {
    index: indexFlag,
    ...topicFileOptions,
    topics: { ...topicOptions.topics, required: true, replaces: [] },
    qrels: { type: 'path', value: 'FILE', required: true, about: 'the judgements' },
    ...rankingOptions,
    model: {
      type: 'text',
      short: 'm',
      value: 'MODEL',
      repeat: true,
      about: "a model to search, such as 'PL2(c=[1,10,100])'; several compete (default: BM25)",
    },
    measure: { type: 'text', value: 'MEASURE', default: 'nDCG@20', about: 'what a setting is chosen by' },
    ...foldOptions,
    optimiser: optimiserFlag,
    budget: {
      type: 'integer',
      value: 'N',
      min: 1,
      max: MAX_SETTINGS,
      about: `the most settings that a fold tries for each model (default: ${DEFAULT_BUDGET}, or the whole grid)`,
    },
    test: {
      type: 'text',
      value: 'NAME',
      default: 't',
      about: `the paired test against the default setting: ${listed(
        pairedTests.map(({ name }) => name),
        'or',
      )}`,
    },
    output: { type: 'path', short: 'o', value: 'RUN', about: 'write the held-out run' },
    tag: { type: 'text', about: "that run's last column (default: tuned: and the models)" },
    matrix: { type: 'path', value: 'FILE', writes: true, about: "write each setting's value on each topic, as CSV" },
    saveConfig: {
      type: 'path',
      value: 'FILE',
      writes: true,
      about: 'write the best setting on all topics, as a config for retrieve',
    },
    plot: { type: 'path', value: 'FILE', writes: true, sectionOnly: true, about: 'draw curves or heat maps, as SVG' },
    ...cacheOptions,
    ...runnerOptions,
    json: jsonFlag,
  },
  details: `A value may be a list [1,10,100], a grid 0.1:1:0.1 or, except for grid search, an interval 0:1.
With none of these, a model that is given no values is searched over its declared ranges.

Optimisers:
${textTable(optimisers.map(({ name, about }) => [`  ${name}`, about])).trimEnd()}`,
  examples: [
    "whippet tune -i idx -t topics.trec --qrels qrels.txt -m 'PL2(c=[1,10,100])' -m 'InL2(c=[1,10,100])'",
    'whippet tune -i idx -t topics.trec --qrels qrels.txt -p k1=0.2:2:0.2 -p b=0.1:1:0.1 --plot bm25.svg -o tuned.run',
    'whippet tune -i idx -t topics.trec --qrels qrels.txt -m BM25F -p w.title=0:10 --optimiser coordinate',
  ],
  async run(_, options, terminal) {
    const { output, matrix, saveConfig, plot, tag, json, measure, seed, budget } = options;
    const { warn } = terminal;
    const usesStdout = [output, matrix, saveConfig, plot].includes('-');
    if (json && usesStdout) throw new InputError('--json prints to stdout, so every other result needs a file');
    if (tag !== undefined) checkTag(tag);
    if (tag !== undefined && output === undefined) warn('--tag names the held-out run, which is written only with -o.');
    checkFiles(options);
    const optimiser = findNamed('optimiser', optimisers, options.optimiser);
    const test = findNamed('test', pairedTests, options.test);
    const { model, parameter, rewrite, proximity, expand, depth, querySyntax, ignoreLowIdf } = options;
    const models = model.length > 0 ? model : [rankingOptions.model.default];
    const ranking = { models, parameters: parameter, rewrite, proximity, expand, depth, querySyntax, ignoreLowIdf };
    const folds = foldsOf(options);
    const cache = cacheOf(options);
    const index = await Index.open(options.index);
    if (plot && !readSystems(ranking, index.view.contents.fields).some(varies))
      throw new InputError('--plot needs a parameter with several values, as in -p b=0:1:0.1');
    const topics = await topicsOf({ ...options, query: undefined }, warn);
    const qrels = await readQrels(options.qrels, warn);
    const request = { index, topics, qrels, ranking, measure, folds, optimiser, budget, seed, test, cache };
    await withRunner(options, terminal, async (runner) => {
      const tuning = await tune(request, runner, warn);
      if (output) {
        const { writeHeldOutRun } = await import('../../operations/tune/held-out-run.ts');
        await writeHeldOutRun(tuning, { index, topics, output, tag, cache }, runner, warn);
      }
      await writeFiles(tuning, options);
      if (json) terminal.print(jsonText(tuningJson(tuning, request)));
      else if (!usesStdout) terminal.show(tuningText(tuning, request));
      else if (!terminal.quiet) terminal.show(tuningText(tuning, request), 'stderr');
    });
  },
});
