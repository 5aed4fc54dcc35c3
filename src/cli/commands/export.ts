// The export command writes an index as a CIFF file.
import { counted } from '../../base/phrases.ts';
import { exportOperation } from '../../operations/export.ts';
import { defineCommand } from '../command.ts';

export const command = defineCommand({
  options: exportOperation.options,
  examples: ['whippet export -i idx -o idx.ciff.gz'],
  async run(_, options, terminal) {
    const { documents, terms } = await exportOperation.run(options, terminal);
    if (options.output !== '-')
      terminal.say(`${options.output}: ${counted(documents, 'document')}, ${counted(terms, 'term')}`);
  },
});
