import { InputError } from '../../base/errors.ts';
import { counted } from '../../base/phrases.ts';
import { resolveMeasure } from '../../evaluation/resolve.ts';
import { NORMALISATIONS } from '../../formats/letor/dataset.ts';
import { importances } from '../../learning/importance.ts';
import { readTrainingData } from '../../learning/inputs.ts';
import { writeModel } from '../../learning/model/file.ts';
import { Selection } from '../../learning/selection.ts';
import type { Folds } from '../../learning/splits.ts';
import { DEFAULT_MEASURE } from '../../learning/train.ts';
import type { OptionValues } from '../../notation/options.ts';
import { foldOptions, foldsOf } from '../../operations/options/folds.ts';
import { runnerOptions, withRunner } from '../../operations/options/runner.ts';
import { learn } from '../../pipeline/train-ranker.ts';
import { checkOutput } from '../../storage/output.ts';
import { optimisers } from '../../tuning/optimisers/list.ts';
import { defineCommand } from '../command.ts';
import { jsonText } from '../flags.ts';
import { stepReporter, trainingReport } from '../training-report.ts';

export const command = defineCommand({
  arguments: { '<letor...>': 'LETOR or SVMlight files to train on' },
  options: {
    learner: {
      type: 'text',
      value: 'LEARNER',
      repeat: true,
      default: 'LambdaMART',
      about: 'a learner and its setting; lists, grids and further learners are searched',
    },
    validate: { type: 'path', value: 'LETOR', repeat: true, about: 'topics for stopping early and choosing settings' },
    output: { type: 'path', short: 'o', value: 'MODEL', about: 'where the model goes (default: stdout)' },
    measure: { type: 'text', default: DEFAULT_MEASURE, about: 'what is validated, and what CoordinateAscent climbs' },
    normalise: {
      type: 'text',
      value: 'METHOD',
      choices: NORMALISATIONS,
      about: 'rescale each feature within each topic',
    },
    ...foldOptions,
    folds: {
      ...foldOptions.folds,
      about: 'cross-validate: a number of folds, loo, or files for a fold from each file',
    },
    ablate: { type: 'switch', about: 'train again without each feature, and report what it adds' },
    optimiser: {
      type: 'text',
      value: 'NAME',
      choices: optimisers.map(({ name }) => name),
      about: 'how settings are searched (default: grid)',
    },
    budget: { type: 'integer', value: 'N', min: 1, about: 'the most settings that a search may try' },
    ...runnerOptions,
    json: { type: 'switch', about: 'print the report as JSON; the model then goes only to -o' },
  },
  examples: [
    'whippet ltr-train train.letor --validate valid.letor -o model.json',
    "whippet ltr-train all.letor --learner 'LambdaMART(leaves=[7,31],rate=[0.02,0.1])' --folds 5",
    'whippet ltr-train train.letor --validate valid.letor --learner ListNet --ablate',
  ],
  async run(files, options, terminal) {
    const { json, ablate, seed, budget, measure } = options;
    const { warn } = terminal;
    const folds = chosenFolds(options);
    if (json && options.output === '-')
      throw new InputError('--json prints to stdout, so the model needs a file: -o MODEL');
    const output = options.output ?? (json || ablate || folds ? undefined : '-');
    if (!output && !ablate && !folds)
      warn('with --json the model goes only to -o, which was not given, so it is not kept.');
    checkOutput(output);
    const { name } = resolveMeasure(measure);
    const optimiser = optimisers.find((each) => each.name === options.optimiser);
    const selection = new Selection(options.learner, { optimiser, budget, seed });
    const began = performance.now();
    const data = await readTrainingData(files, options.validate, options.normalise, warn);
    const { topics, labels, features } = data.dataset;
    terminal.say(
      `read ${counted(labels.length, 'row')} of ${counted(features.length, 'feature')} for ${counted(topics.length, 'topic')}`,
    );
    const loaded = performance.now();
    const report = stepReporter(name, terminal);
    const { model, ...learned } = await withRunner(options, terminal, (runner) =>
      learn(selection, data, { measure, seed, folds, ablate, final: output !== undefined, runner, warn, report }),
    );
    const seconds = { reading: (loaded - began) / 1000, training: (performance.now() - loaded) / 1000 };
    if (model && output) await writeModel(output, model);
    const summary = {
      measure: name,
      topics: topics.length,
      rows: labels.length,
      setting: model?.learner,
      trees: model?.kind === 'trees' ? model.trees.length : undefined,
      ...learned,
      importances: model && importances(model),
    };
    if (json) terminal.print(jsonText({ ...summary, seconds }));
    else if (output !== '-') terminal.show(trainingReport(summary));
    else if (!terminal.quiet) terminal.show(trainingReport(summary), 'stderr');
  },
});

function chosenFolds(options: OptionValues<typeof foldOptions>): Folds | undefined {
  const given = [options.folds, options.foldFile, options.split].filter((each) => each !== undefined);
  if (given.length === 0) return undefined;
  return given.length === 1 && options.folds?.toLowerCase() === 'files' ? { kind: 'files' } : foldsOf(options);
}
