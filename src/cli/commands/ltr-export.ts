import { lightGbmText } from '../../learning/foreign/lightgbm-export.ts';
import { readAnyModel } from '../../learning/foreign/read.ts';
import { foreignModelOptions } from '../../operations/options/features.ts';
import { writeOutput } from '../../storage/output.ts';
import { defineCommand } from '../command.ts';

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
