import { findNamed } from '../../base/names.ts';
import { counted, grouped } from '../../base/phrases.ts';
import { PART_FILE } from '../../index/vectors/parts.ts';
import { DEFAULT_CACHE } from '../../index/vectors/reader.ts';
import { clearCache, listCache } from '../../jobs/store/contents.ts';
import { cacheFlag } from '../../operations/options/cache.ts';
import { textTable } from '../../report/text/table.ts';
import { defineCommand } from '../command.ts';
import { jsonFlag, jsonText } from '../flags.ts';

const ACTIONS = [
  { name: 'list', perform: listCache },
  { name: 'clear', perform: clearCache },
];

export const command = defineCommand({
  arguments: { '<action>': 'list or clear' },
  firstWords: ACTIONS.map(({ name }) => name),
  options: { cache: cacheFlag, json: jsonFlag },
  details: 'Clearing removes only the files that whippet wrote.',
  examples: ['whippet cache list', 'whippet cache clear --cache /scratch/cache'],
  async run([word], { cache = DEFAULT_CACHE, json }, terminal) {
    const action = findNamed('action', ACTIONS, word);
    const kinds = action.perform(cache, PART_FILE);
    const total = (figure: 'files' | 'bytes') => kinds.reduce((sum, kind) => sum + kind[figure], 0);
    const rows = kinds.map(({ kind, files, bytes, written }) => [kind, grouped(files), grouped(bytes), written]);
    if (json) terminal.print(jsonText(kinds));
    else if (kinds.length === 0) terminal.say(`${cache}: nothing is cached`);
    else if (action.name === 'list') terminal.print(textTable([['kind', 'files', 'bytes', 'written'], ...rows], 'lrr'));
    else terminal.say(`${cache}: removed ${counted(total('files'), 'file')}, ${counted(total('bytes'), 'byte')}`);
  },
});
