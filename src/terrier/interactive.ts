// Terrier's interactive querying: ranks each query from the command line or from stdin, and prints the results.
import { createInterface } from 'node:readline';
import { InputError } from '../base/errors.ts';
import { unpackRanking } from '../formats/runs/packed.ts';
import type { Index } from '../index/read/reader.ts';
import { withIndex } from '../operations/options/open-index.ts';
import { searchOperation } from '../operations/search.ts';
import type { Home } from './home.ts';
import { IndexLocation } from './index-location.ts';
import { javaDouble } from './notation.ts';
import { withDefaults } from './options.ts';
import { translateRetrieval } from './ranking.ts';
import type { TerrierHost, TerrierRequest } from './request.ts';

/** The options of the retrieve operation that change a ranking, and that the search operation lacks. */
const BATCH_ONLY = ['rerank', 'modify', 'feedbackQrels'];
const isSet = (options: object, key: string) => [Reflect.get(options, key) ?? []].flat().length > 0;

export async function runInteractive(request: TerrierRequest, home: Home, host: TerrierHost): Promise<void> {
  if (request.printCommand) throw new InputError('interactive runs no single command. Leave out --print-command.');
  const { version, files: words, flags } = request;
  const { properties } = home;
  const showsDocids = version === 4 || properties.flag('interactive.output.docids');
  const isVerbose = words.length === 0 && !flags?.has('quiet');
  await withIndex(new IndexLocation(home).existing(request), async (index) => {
    const options = await searchOptions(request, home, index, host);
    const shown = properties.count('interactive.output.format.length') || Number.POSITIVE_INFINITY;
    async function answer(text: string): Promise<void> {
      const [ranking] = await searchOperation.run({ ...options, index, topics: [{ id: 'interactive', text }] }, host);
      const { docnos, scores } = unpackRanking(ranking, shown);
      if (isVerbose) host.print(docnos.length > 0 ? `\n\tDisplaying 1-${docnos.length} results\n` : '\n\tNo results\n');
      const numbers = index.findDocuments(showsDocids ? docnos : []);
      const cells = (docno: string, rank: number) => [rank, docno, numbers.get(docno) ?? [], javaDouble(scores[rank])];
      host.print(docnos.map((docno, rank) => `${cells(docno, rank).flat().join(' ')}\n`).join(''));
    }
    if (words.length > 0) return answer(words.join(' '));
    const prompt = version === 4 ? 'Please enter your query: ' : 'terrier query> ';
    for await (const query of typedQueries(isVerbose ? prompt : '')) {
      await answer(query).catch((error) => {
        if (!(error instanceof InputError)) throw error;
        host.warn(error.message);
      });
    }
  });
}

/** The queries are translated as a file with one on each line would be. */
async function searchOptions(request: TerrierRequest, home: Home, index: Index, host: TerrierHost) {
  const single = home.with({
    'trec.topics': '-',
    'trec.topics.parser': 'SingleLineTRECQuery',
    'SingleLineTRECQuery.tokenise': 'false',
    'trec.matching': home.properties.text('interactive.matching'),
    'trec.querying.outputformat': 'TRECDocnoOutputFormat',
    'trec.model': request.version === 4 ? home.properties.text('interactive.model') : '',
    'trec.output.format.length': home.properties.text('matching.retrieved_set_size'),
  });
  const { call } = await translateRetrieval(request, single, index.view.contents, host.warn);
  if (call.operation !== 'retrieve' || BATCH_ONLY.some((key) => isSet(call.options, key)))
    throw new InputError(
      'interactive applies no learned model, saved run, score modifier or relevance feedback. Use batchretrieve -s.',
    );
  const { options } = searchOperation;
  const chosen = Object.fromEntries(Object.entries(call.options).filter(([key]) => key in options));
  return withDefaults(options, { ...chosen, index: index.view.folder, jobs: 1 });
}

/** An empty line, "quit" or "exit" ends the session. */
async function* typedQueries(prompt: string): AsyncGenerator<string> {
  const lines = createInterface({ input: process.stdin, output: process.stdout, prompt });
  try {
    lines.prompt();
    for await (const line of lines) {
      if (/^(quit|exit|)$/i.test(line.trim())) return;
      yield line;
      // Piped input may have ended by now, after which Node refuses to prompt.
      if (process.stdin.isTTY) lines.prompt();
      else process.stdout.write(prompt);
    }
  } finally {
    lines.close();
  }
}
