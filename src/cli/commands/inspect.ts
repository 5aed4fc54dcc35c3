// The inspect command shows what an index holds.
import { counted } from '../../base/phrases.ts';
import { inspectOperation } from '../../operations/inspect.ts';
import { documentText, indexText, SOURCES_SHOWN, termText } from '../../report/text/inspection.ts';
import { defineCommand } from '../command.ts';
import { jsonFlag, jsonText } from '../flags.ts';

export const command = defineCommand({
  options: { ...inspectOperation.options, json: jsonFlag },
  examples: ['whippet inspect -i idx', 'whippet inspect -i idx --term otters', 'whippet inspect -i idx --verify'],
  async run(_, { json, ...options }, terminal) {
    const result = await inspectOperation.run({ ...options, mostSources: json ? undefined : SOURCES_SHOWN }, terminal);
    const { verified, vectorFiles } = result;
    if (json) return terminal.print(jsonText({ ...result.description, verified }));
    if (result.kind === 'term') terminal.show(termText(result.description));
    else if (result.kind === 'document') terminal.show(documentText(result.description));
    else terminal.show(indexText(result.description, result.sourceCount));
    if (!verified) return;
    const vectors = vectorFiles > 0 ? ` and ${counted(vectorFiles, 'file')} of document vectors` : '';
    terminal.print(`\nEvery checksum holds, in ${counted(verified.files, 'file')}${vectors}.\n`);
  },
});
