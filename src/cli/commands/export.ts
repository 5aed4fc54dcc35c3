import { counted } from '../../base/phrases.ts';
import { exportCiff } from '../../index/ciff/export.ts';
import { Index } from '../../index/read/reader.ts';
import { indexFlag } from '../../operations/options/open-index.ts';
import { defineCommand } from '../command.ts';

export const command = defineCommand({
  options: {
    index: indexFlag,
    output: {
      type: 'path',
      short: 'o',
      value: 'FILE',
      required: true,
      about: 'the CIFF file, or - for stdout; a name in .gz is compressed',
    },
  },
  examples: ['whippet export -i idx -o idx.ciff.gz'],
  async run(_, { index: folder, output }, terminal) {
    const index = await Index.open(folder);
    await exportCiff(index, output, terminal.warn);
    const counts = [counted(index.statistics.documents, 'document'), counted(index.view.contents.terms, 'term')];
    if (output !== '-') terminal.say(`${output}: ${counts.join(', ')}`);
  },
});
