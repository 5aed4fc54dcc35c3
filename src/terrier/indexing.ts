// Terrier's -i and batchindexing: translates the indexing properties, builds the index and writes its marker.
import { existsSync } from 'node:fs';
import { dirname } from 'node:path';
import { InputError, refuseStoreUrl, type Warn } from '../base/errors.ts';
import { sameName } from '../base/names.ts';
import { counted, grouped, listed } from '../base/phrases.ts';
import { readText } from '../formats/input/read.ts';
import type { Index } from '../index/read/reader.ts';
import { indexOperation } from '../operations/index.ts';
import { withIndex } from '../operations/options/open-index.ts';
import { indexStatus } from '../report/text/status.ts';
import { makeFolder } from '../storage/make-folder.ts';
import { writeOutput } from '../storage/output.ts';
import type { Home } from './home.ts';
import { IndexLocation } from './index-location.ts';
import { markerLines } from './index-marker.ts';
import type { TerrierProperty } from './known-properties.ts';
import { DEFAULTS } from './known-properties.ts';
import { encodingOf, notation } from './notation.ts';
import { type ChosenOptions, commandLine, withDefaults } from './options.ts';
import type { Properties } from './properties.ts';
import type { TerrierHost, TerrierRequest } from './request.ts';
import { pipelineOf } from './term-pipeline.ts';

type IndexChoice = ChosenOptions<typeof indexOperation.options>;

const INDEXERS = ['BasicIndexer', 'BasicSinglePassIndexer', 'BlockIndexer', 'BlockSinglePassIndexer'];

export async function runIndexing(request: TerrierRequest, home: Home, host: TerrierHost): Promise<void> {
  const place = new IndexLocation(home);
  const reading = readingOptions(home, host.warn);
  const pipeline = await pipelineOf(home, request.version, host.warn);
  const { words: stopwords, names: lists } = pipeline.stopLists;
  const chosen: IndexChoice = {
    index: place.folder,
    ...reading,
    tokeniser: pipeline.tokeniser,
    stemmer: pipeline.stemmer,
    stopwords: lists ?? [stopwords.length > 0 ? place.stopList : 'none'],
    stemFirst: pipeline.stemFirst,
    positions: needsPositions(home.properties),
    jobs: request.jobs || undefined,
  };
  const corpus = request.files.length > 0 ? request.files : await listedFiles(home, host.warn);
  if (!request.printCommand && place.exists && existsSync(place.marker)) {
    const advice = `Remove ${place.marker} to replace it, or choose another terrier.index.prefix.`;
    throw new InputError(`there is an index here already, and nothing was changed. ${advice}`, { file: place.folder });
  }
  if (!lists && stopwords.length > 0) {
    makeFolder(dirname(place.stopList));
    await writeOutput(place.stopList, [`${stopwords.join('\n')}\n`]);
  }
  if (request.printCommand) return host.print(commandLine('index', indexOperation.options, chosen, corpus));
  if (place.java) host.say(`${place.java} belongs to a Java Terrier index, which is left untouched.`);
  corpus.forEach(refuseStoreUrl);
  const options = withDefaults(indexOperation.options, {
    ...chosen,
    jobs: chosen.jobs ?? host.jobs,
    force: place.exists,
  });
  const start = Date.now();
  const summary = await indexOperation.run({ ...options, corpus }, host);
  host.say(indexStatus(place.folder, summary, Date.now() - start));
  await withIndex(place.folder, async (index) => {
    await writeOutput(place.marker, markerLines(index.view.contents));
    if (index.view.contents.positions) warnOfLongDocuments(index, home.properties.count('blocks.max'), host.warn);
  });
}

async function listedFiles(home: Home, warn: Warn): Promise<string[]> {
  const file = home.path('collection.spec', 'etc');
  const advice = 'List the files to index in it, or run trec_setup.sh FOLDER.';
  if (!existsSync(file)) throw new InputError(`no such file. ${advice}`, { file });
  const lines = (await readText(file, warn)).split('\n').map((line) => line.trim());
  const isPath = (line: string) => line !== '' && !line.startsWith('#');
  const missing = lines.findIndex((line) => isPath(line) && !existsSync(line));
  if (missing >= 0) {
    const cause = `there is no file ${lines[missing]}. A relative path here starts from the working directory.`;
    throw new InputError(cause, { file, line: missing + 1 });
  }
  if (!lines.some(isPath)) throw new InputError(`it names no file. ${advice}`, { file });
  return lines.filter(isPath);
}

function readingOptions(home: Home, warn: Warn): IndexChoice {
  const { properties } = home;
  const web =
    properties.choice('trec.collection.class', ['TRECCollection', 'TRECWebCollection']) === 'TRECWebCollection';
  if (web && properties.choice('tokeniser', ['EnglishTokeniser', 'UTFTokeniser']) === 'UTFTokeniser')
    throw new InputError(
      "trec.collection.class: whippet does not read each page's character set, which TRECWebCollection does for UTFTokeniser. Use TRECCollection and trec.encoding.",
    );
  checkMetadata(properties, warn);
  const [doctag, idtag] = [
    properties.required('TrecDocTags.doctag', 'a tag'),
    properties.required('TrecDocTags.idtag', 'a tag'),
  ];
  const caseSensitive = properties.flag('TrecDocTags.casesensitive');
  const format = notation(
    'terrier',
    { doctag, idtag, caseSensitive, web, encoding: encodingOf(properties) },
    { doctag: 'DOC', idtag: 'DOCNO', caseSensitive: false, web: false },
  );
  const names = (key: TerrierProperty) => (properties.has(key) ? properties.list(key) : undefined);
  return {
    format,
    tags: names('TrecDocTags.process'),
    skipTags: names('TrecDocTags.skip'),
    fields: names('FieldTags.process'),
    duplicates: properties.choice('whippet.duplicates', ['all', 'first', 'last', 'error']),
    skipEmpty: properties.flag('ignore.empty.documents'),
    skipDocnos: properties.has('trec.blacklist.docids') ? home.path('trec.blacklist.docids', 'etc') : undefined,
  };
}

/** Docnos are kept whole, so their declared length does not matter. */
function checkMetadata(properties: Properties, warn: Warn): void {
  const keys = properties.list('indexer.meta.forward.keys');
  const others = keys.filter((key) => !sameName(key, 'docno'));
  if (others.length === keys.length)
    throw new InputError(
      'indexer.meta.forward.keys lacks docno, which is all the metadata that whippet stores. Add it.',
    );
  if (others.length > 0) warn(`of indexer.meta.forward.keys, whippet stores docno and not ${listed(others)}.`);
}

function needsPositions(properties: Properties): boolean {
  const indexer = properties.has('trec.indexer.class') ? properties.choice('trec.indexer.class', INDEXERS) : undefined;
  const positions = properties.flag('block.indexing');
  if (indexer && indexer.startsWith('Block') !== positions)
    throw new InputError(`trec.indexer.class is ${indexer} and block.indexing is ${positions}. Make the two agree.`);
  if (!positions) return false;
  if (properties.count('blocks.size', 1) > 1)
    throw new InputError(
      'blocks.size above 1 would change the results, and whippet keeps only exact positions. Remove it.',
    );
  if (properties.count('blocks.max') < Number(DEFAULTS['blocks.max']))
    throw new InputError('a lower blocks.max would change the results, and whippet never caps positions. Remove it.');
  return true;
}

function warnOfLongDocuments({ segments }: Index, highest: number, warn: Warn): void {
  let count = 0;
  for (const { documents } of segments) for (const length of documents.lengths()) if (length > highest + 1) count++;
  if (count > 0)
    warn(
      `${counted(count, 'document')} ran past blocks.max (${grouped(highest)}). Whippet keeps their true positions, so phrases and proximity may differ from Terrier's there.`,
    );
}
