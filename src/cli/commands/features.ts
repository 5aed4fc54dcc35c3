import { InputError } from '../../base/errors.ts';
import { counted } from '../../base/phrases.ts';
import { NORMALISATIONS } from '../../formats/letor/dataset.ts';
import { LAYOUTS } from '../../formats/letor/write.ts';
import { readQrels } from '../../formats/qrels/read.ts';
import { readRun } from '../../formats/runs/read.ts';
import { Index } from '../../index/read/reader.ts';
import { writeFeatures } from '../../learning/features/write.ts';
import { cacheFlag } from '../../operations/options/cache.ts';
import { featureOptions, featuresOf } from '../../operations/options/features.ts';
import { indexFlag } from '../../operations/options/open-index.ts';
import { outputOf } from '../../operations/options/run-output.ts';
import { runnerOptions, withRunner } from '../../operations/options/runner.ts';
import { topicOptions, topicsOf } from '../../operations/options/topics.ts';
import { rankingOf, rankingOptions } from '../../search/options.ts';
import { defineCommand } from '../command.ts';
import { jsonText } from '../flags.ts';

const { model, depth, ...stageOptions } = rankingOptions;

export const command = defineCommand({
  options: {
    index: indexFlag,
    ...topicOptions,
    qrels: { type: 'path', value: 'QRELS', about: 'judgements, whose grades are the labels' },
    sample: { type: 'text', value: 'MODEL', replaces: ['run'], about: 'the model that finds the candidates' },
    run: {
      type: 'path',
      value: 'RUN',
      sectionOnly: true,
      replaces: ['sample', 'expand', 'proximity', 'parameter'],
      about: 'take the candidates and their scores from this run',
    },
    depth: {
      type: 'integer',
      short: 'k',
      value: 'N',
      min: 1,
      about: `candidates for each topic (default: ${depth.default}, or all of --run)`,
    },
    ...featureOptions,
    ...stageOptions,
    normalise: {
      type: 'text',
      value: 'METHOD',
      choices: NORMALISATIONS,
      default: 'none',
      about: 'rescale each feature within each topic',
    },
    unjudged: { type: 'number', value: 'LABEL', default: 0, about: 'the label of a document without a judgement' },
    keep: { type: 'integer', value: 'N', min: 1, about: 'write only the best N of the candidates' },
    format: { type: 'text', value: 'NAME', choices: LAYOUTS, default: 'letor', about: 'the layout of the rows' },
    output: { type: 'path', short: 'o', value: 'LETOR', about: 'where the rows go (default: stdout)' },
    cache: cacheFlag,
    ...runnerOptions,
    json: { type: 'switch', about: 'print a summary as JSON; the rows then go only to -o' },
  },
  details: "Column 1 is the first stage's score. `whippet list features` describes the others.",
  examples: [
    'whippet features -i idx -t topics.trec --qrels qrels --sample InL2 -k 5000 -f BM25 -f PL2 -f DFRDependence -o train.letor',
    'whippet features -i idx -t topics.trec --run bm25.run --feature-list features.list --normalise minmax',
  ],
  async run(_, options, terminal) {
    const { sample: sampler, expand, proximity, parameter, unjudged, keep, cache } = options;
    const { warn } = terminal;
    if ((sampler === undefined) === (options.run === undefined))
      throw new InputError('give the candidates in one way: with --sample MODEL, or with --run RUN');
    if (options.run !== undefined && (expand || proximity.length + parameter.length > 0))
      throw new InputError('--expand, --proximity and -p set the first stage, which --run replaces');
    const features = await featuresOf(options, warn);
    const output = outputOf(options, warn, 'the table of features');
    const deepest = options.depth ?? (sampler === undefined ? Infinity : depth.default);
    const sample = rankingOf({ ...options, model: sampler ?? model.default, depth: deepest });
    const index = await Index.open(options.index);
    const topics = await topicsOf(options, warn);
    const qrels = options.qrels === undefined ? undefined : await readQrels(options.qrels, warn);
    const run = options.run === undefined ? undefined : await readRun(options.run, warn);
    const settings = { sample, run, features, qrels, unjudged, keep, cache, output };
    const summary = await withRunner(options, terminal, (runner) =>
      writeFeatures(
        index,
        topics,
        { ...settings, normalisation: options.normalise, layout: options.format },
        runner,
        warn,
      ),
    );
    if (options.json) terminal.print(jsonText(summary));
    const sizes = `${counted(summary.rows, 'row')} of ${counted(summary.features.length, 'feature')}`;
    if (output && output !== '-') terminal.say(`${output}: ${sizes} for ${counted(topics.length, 'topic')}`);
  },
});
