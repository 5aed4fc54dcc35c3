import { findNamed } from '../../base/names.ts';
import { listed } from '../../base/phrases.ts';
import { entryOf, entryText } from '../../notation/catalogue.ts';
import { catalogues } from '../catalogues.ts';
import { defineCommand } from '../command.ts';
import { jsonFlag, jsonText } from '../flags.ts';

const KINDS = catalogues.map(({ name }) => name);

export const command = defineCommand({
  arguments: {
    '<kind>': listed(KINDS, 'or'),
    '[name]': 'show only this one',
  },
  firstWords: KINDS,
  options: { json: jsonFlag },
  examples: ['whippet list models', 'whippet list models BM25F', 'whippet list measures --json'],
  async run([kind, name], { json }, terminal) {
    const all = await findNamed('list', catalogues, kind).load();
    const entries = (name === undefined ? all : [findNamed('entry', all, name)]).map(entryOf);
    if (json) terminal.print(jsonText(entries));
    else terminal.show(entries.map(entryText).join('\n'));
  },
});
