// Terrier's commands that only read an index: its statistics, its listings and its documents.
import { InputError } from '../base/errors.ts';
import type { describeIndex } from '../index/inspection.ts';
import type { Index } from '../index/read/reader.ts';
import { inspectOperation } from '../operations/inspect.ts';
import { withIndex } from '../operations/options/open-index.ts';
import { writeOutput } from '../storage/output.ts';
import type { Home } from './home.ts';
import { IndexLocation } from './index-location.ts';
import { DUMP_LINES } from './listings.ts';
import { documentLines, indexutilLines } from './lookups.ts';
import { commandLine, withDefaults } from './options.ts';
import type { Dump, Inspection, TerrierHost, TerrierRequest } from './request.ts';

export async function runInspection(
  action: Inspection,
  request: TerrierRequest,
  home: Home,
  host: TerrierHost,
): Promise<void> {
  const index = new IndexLocation(home).existing(request);
  if (action === 'printstats') {
    const { options } = inspectOperation;
    if (request.printCommand) return host.print(commandLine('inspect', options, { index }));
    const result = await inspectOperation.run({ ...withDefaults(options, { index }), mostSources: 0 }, host);
    if (result.kind === 'index') host.print(statisticsLines(result.description, request.version).join(''));
  } else if (request.printCommand)
    throw new InputError(`no whippet command does what ${action} does. Leave out --print-command.`);
  else if (action === 'inverted2direct')
    host.say('No direct index is needed: query expansion builds what it needs on first use.');
  else await withIndex(index, (opened) => writeOutput(undefined, linesOf(action, request, opened)));
}

function linesOf(action: Dump | 'indexutil' | 'showdocument', request: TerrierRequest, index: Index): Iterable<string> {
  if (action === 'showdocument') return documentLines(request, index);
  return action === 'indexutil' ? indexutilLines(request, index) : DUMP_LINES[action](index);
}

/** Terrier 4.2 prints these as log lines. Scripts pick values from them by column, so we keep the log's prefix. */
function statisticsLines(description: ReturnType<typeof describeIndex>, version: 4 | 5): string[] {
  const { documents, terms, tokens, postings, fields, positions } = description;
  const lines = [
    'Collection statistics:',
    `number of indexed documents: ${documents}`,
    `size of vocabulary: ${terms}`,
    `number of tokens: ${tokens}`,
    `number of ${version === 4 ? 'pointers' : 'postings'}: ${postings}`,
  ];
  const now = new Date();
  const time = `${now.toTimeString().slice(0, 8)}.${String(now.getMilliseconds()).padStart(3, '0')}`;
  if (version === 4) return lines.map((line) => `${time} [main] INFO  whippet - ${line}\n`);
  lines.push(
    `number of fields: ${fields.length}`,
    `field names: [${fields
      .map(({ name }) => name)
      .join(', ')
      .toUpperCase()}]`,
    `blocks: ${positions}`,
  );
  return lines.map((line) => `${line}\n`);
}
