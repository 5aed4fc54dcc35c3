import { writeOutput } from '../../formats/output.ts';
import { lightGbmText } from '../../learning/foreign/lightgbm-export.ts';
import { readAnyModel } from '../../learning/foreign/read.ts';
import { defineCommand } from '../command.ts';
import { foreignModelOptions } from '../feature-options.ts';

export const command = defineCommand({
  arguments: { '<model>': 'a tree model that ltr-apply reads' },
  options: {
    output: { type: 'path', short: 'o', value: 'FILE', about: "where LightGBM's text goes (default: stdout)" },
    jforestsStatistics: foreignModelOptions.jforestsStatistics,
  },
  examples: ['whippet ltr-export model.json -o model.txt'],
  async run([model], { output, jforestsStatistics }, { warn }) {
    await writeOutput(output, [lightGbmText(await readAnyModel(model, warn, jforestsStatistics), warn)]);
  },
});
