import { counted } from '../../base/phrases.ts';
import { applyModel } from '../../learning/foreign/apply-file.ts';
import { foreignModelOptions } from '../../operations/options/features.ts';
import { outputOf, runOptions } from '../../operations/options/run-output.ts';
import { defineCommand } from '../command.ts';
import { jsonText } from '../flags.ts';

export const command = defineCommand({
  arguments: {
    '<model>': "a model of ltr-train's, RankLib's, Jforests', LightGBM's or XGBoost's",
    '<letor>': 'the rows to rank',
  },
  options: {
    ...runOptions,
    groups: { type: 'path', value: 'FILE', about: 'group sizes, for rows without qids (default: LETOR.query)' },
    ...foreignModelOptions,
    absent: {
      type: 'text',
      value: 'AS',
      choices: ['zero', 'missing'],
      about: 'what a feature that a row leaves out counts as (default: missing for XGBoost, else zero)',
    },
    json: { type: 'switch', about: 'print a summary as JSON; the run then goes only to -o' },
  },
  examples: [
    'whippet ltr-apply model.json test.letor -o learned.run',
    'whippet ltr-apply ranklib.txt test.letor --normalise zscore',
  ],
  async run([model, letor], options, terminal) {
    const output = outputOf(options, terminal.warn);
    const summary = await applyModel(
      model,
      letor,
      { ...options, output, normalisation: options.normalise },
      terminal.warn,
    );
    if (options.json) terminal.print(jsonText(summary));
    if (output && output !== '-')
      terminal.say(`${output}: ${counted(summary.results, 'result')} for ${counted(summary.topics, 'topic')}`);
  },
});
