// Translates Terrier's collection class and its properties into the options that say how documents are read.
import { InputError, type Warn } from '../base/errors.ts';
import { sameName } from '../base/names.ts';
import { listed } from '../base/phrases.ts';
import { extensionOf } from '../formats/documents/trec/terrier-pages.ts';
import { javaNumber, withoutPackage } from '../formats/terrier/java-notation.ts';
import type { indexOperation } from '../operations/index.ts';
import { parseControls } from './controls.ts';
import type { Home } from './home.ts';
import type { TerrierProperty } from './known-properties.ts';
import { encodingOf, notation } from './notation.ts';
import type { ChosenOptions } from './options.ts';
import type { Properties } from './properties.ts';

export type IndexChoice = ChosenOptions<typeof indexOperation.options>;

const RECORDS = {
  TRECCollection: 'trec',
  TRECUTFCollection: 'trec',
  TRECWebCollection: 'trec',
  WARC09Collection: 'warc09',
  WARC018Collection: 'warc',
  WARC10Collection: 'warc',
  SimpleXMLCollection: 'xml',
  SimpleFileCollection: 'files',
} as const;
const FORMAT_DEFAULTS = {
  records: 'trec',
  doctag: 'DOC',
  idtag: 'DOCNO',
  caseSensitive: false,
  web: false,
  names: false,
};
const PARSERS = new Map([
  ['FileDocument', 'plain'],
  ['TaggedDocument', 'tagged'],
  ['HTMLDocument', 'tagged'],
]);

export function readingOptions(home: Home, corpus: readonly string[], warn: Warn): IndexChoice {
  const { properties } = home;
  const collection = properties.choice('trec.collection.class', Object.keys(RECORDS) as (keyof typeof RECORDS)[]);
  const records = RECORDS[collection];
  const names = (key: TerrierProperty) => (properties.has(key) ? properties.list(key) : undefined);
  const { key, cropDocnos } = storedKey(properties, records, warn);
  const markup = () => ({
    caseSensitive: properties.flag('TrecDocTags.casesensitive'),
    encoding: encodingOf(properties),
  });
  const settings = {
    trec: () => ({
      doctag: properties.required('TrecDocTags.doctag', 'a tag'),
      idtag: properties.required('TrecDocTags.idtag', 'a tag'),
      web: collection === 'TRECWebCollection',
      after: names('TrecDocTags.propertytags'),
      ...markup(),
    }),
    warc: markup,
    warc09: markup,
    xml() {
      properties.required('xml.terms', 'the elements to index');
      return { doctag: names('xml.doctag'), idtag: properties.text('xml.idtag'), terms: names('xml.terms') };
    },
    files: () => ({ ...parserLists(properties, corpus), names: key === 'filename', ...markup() }),
  }[records]();
  const blacklist = records === 'xml' ? 'xml.blacklist.docids' : 'trec.blacklist.docids';
  return {
    format: notation('terrier', { records, ...settings, cropDocnos }, FORMAT_DEFAULTS),
    ...(records !== 'xml' && { tags: names('TrecDocTags.process'), skipTags: names('TrecDocTags.skip') }),
    fields: names('FieldTags.process'),
    duplicates: properties.choice('whippet.duplicates', ['all', 'first', 'last', 'error']),
    skipEmpty: properties.flag('ignore.empty.documents'),
    skipDocnos: properties.has(blacklist) ? home.path(blacklist, 'etc') : undefined,
  };
}

/** Whippet stores one key for each document. That is the docno, or a file's name where runs are to give that. */
function storedKey(properties: Properties, records: string, warn: Warn): { key: string; cropDocnos?: number } {
  const keys = properties.list('indexer.meta.forward.keys');
  const has = (name: string) => keys.some((each) => sameName(each, name));
  const wantsNames = !has('docno') || properties.text('trec.querying.outputformat.docno.meta.key') === 'filename';
  const key = records === 'files' && wantsNames ? 'filename' : 'docno';
  if (!has(key))
    throw new InputError(
      `indexer.meta.forward.keys lacks ${key}, which is all the metadata that whippet stores. Add it.`,
    );
  const others = keys.filter((each) => !sameName(each, key));
  if (others.length > 0) warn(`of indexer.meta.forward.keys, whippet stores ${key} and not ${listed(others)}.`);
  if (!properties.flag('metaindex.compressed.crop.long')) return { key };
  const length = properties.list('indexer.meta.forward.keylens')[keys.findIndex((each) => sameName(each, key))] ?? '';
  return {
    key,
    cropDocnos: javaNumber(`the length of ${key} in indexer.meta.forward.keylens`, length, { integer: true, min: 2 }),
  };
}

/** The extensions that are read as plain text and as markup. A file that needs any other parser is refused. */
function parserLists(properties: Properties, corpus: readonly string[]): { plain: string[]; tagged: string[] } {
  const key = 'indexing.simplefilecollection.extensionsparsers';
  const pairs = parseControls(key, properties.text(key));
  const fallback = 'indexing.simplefilecollection.defaultparser';
  if (properties.has(fallback)) pairs.push(['other', properties.text(fallback)]);
  const parsers = new Map(pairs.map(([extension, parser]) => [extension.toLowerCase(), withoutPackage(parser)]));
  for (const file of corpus) {
    const parser = parsers.get(extensionOf(file)) ?? parsers.get('other');
    if (parser && !PARSERS.has(parser))
      throw new InputError(
        `Terrier reads this file with ${parser}, which needs Java. Convert it to text or HTML, as pdftotext or pandoc do, and list that.`,
        { file },
      );
  }
  const listOf = (kind: string) =>
    [...parsers].flatMap(([extension, parser]) => (PARSERS.get(parser) === kind ? extension : []));
  return { plain: listOf('plain'), tagged: listOf('tagged') };
}
