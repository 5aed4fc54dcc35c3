// The cache command shows what is cached, or what clearing the cache removed.
import { counted, grouped } from '../../base/phrases.ts';
import { CACHE_ACTIONS, cacheOperation } from '../../operations/cache.ts';
import { textTable } from '../../report/text/table.ts';
import { defineCommand } from '../command.ts';
import { jsonFlag, jsonText } from '../flags.ts';

export const command = defineCommand({
  arguments: { '<action>': 'list or clear' },
  firstWords: CACHE_ACTIONS.map(({ name }) => name),
  options: { ...cacheOperation.options, json: jsonFlag },
  details: 'Clearing removes only the files that whippet wrote.',
  examples: ['whippet cache list', 'whippet cache clear --cache /scratch/cache'],
  async run([word], { json, ...options }, terminal) {
    const { action, folder, kinds } = await cacheOperation.run({ ...options, action: word }, terminal);
    const total = (figure: 'files' | 'bytes') => kinds.reduce((sum, kind) => sum + kind[figure], 0);
    const rows = kinds.map(({ kind, files, bytes, written }) => [kind, grouped(files), grouped(bytes), written]);
    if (json) terminal.print(jsonText(kinds));
    else if (kinds.length === 0) terminal.say(`${folder}: nothing is cached`);
    else if (action === 'list') terminal.print(textTable([['kind', 'files', 'bytes', 'written'], ...rows], 'lrr'));
    else terminal.say(`${folder}: removed ${counted(total('files'), 'file')}, ${counted(total('bytes'), 'byte')}`);
  },
});
