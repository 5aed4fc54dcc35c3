// Terrier 5's indexutil and showdocument, which print chosen parts of an index.
import { InputError } from '../base/errors.ts';
import { quoted } from '../base/phrases.ts';
import { javaNumber } from '../formats/terrier/java-notation.ts';
import { readPositions } from '../index/read/postings.ts';
import type { Index } from '../index/read/reader.ts';
import { DUMP_LINES, postings, terms } from './listings.ts';
import type { Dump, TerrierRequest } from './request.ts';

/** For each of indexutil's listings, the structures that -s may name. The first is the default. */
const LISTINGS: Record<string, Record<string, Dump>> = {
  printlex: { lexicon: 'printlexicon' },
  printdocument: { document: 'printdocid' },
  printlist: { document: 'printdocid' },
  printlistentry: { document: 'printdocid' },
  printmeta: { meta: 'printmeta' },
  printpostingfile: { inverted: 'printinverted', direct: 'printdirect' },
  printterm: { lexicon: 'printinverted' },
  printposting: { lexicon: 'printinverted' },
};

export function* indexutilLines({ flags = new Map(), files }: TerrierRequest, index: Index): Generator<string> {
  const [name, ...others] = Object.keys(LISTINGS).filter((each) => flags.has(each));
  if (!name || others.length > 0)
    throw new InputError(`indexutil takes one of --${Object.keys(LISTINGS).join(', --')}.`);
  const structures = Object.keys(LISTINGS[name]);
  const [value, rest] = [flags.get(name) ?? '', [...files]];
  // Terrier 4.2 takes the structure's name as an argument.
  const structure = flags.get('structure') ?? (value === '' ? rest.shift() : undefined) ?? structures[0];
  if (!structures.includes(structure))
    throw new InputError(`--${name} lists ${structures.join(' or ')}, and not ${quoted(structure)}.`);
  if (rest.length !== (name === 'printposting' ? 1 : 0))
    throw new InputError(
      name === 'printposting' ? 'usage: --printposting TERM DOCID' : `--${name} takes no more words.`,
    );
  if (name === 'printterm' || name === 'printposting') {
    const term = index.term(value);
    if (term.documents === 0) throw new InputError(`the index has no term ${quoted(value)}. Give it as it is stemmed.`);
    const first = rest.length > 0 ? documentNumber(rest[0], index) : 0;
    for (const [document, details] of postings(index, term, first, rest.length > 0 ? first + 1 : undefined))
      yield `(${document},${details}) \n`;
    return;
  }
  const wanted = name === 'printlistentry' ? `${documentNumber(value, index)}: ` : '';
  const hidesNumber = name.startsWith('printlist');
  for (const line of DUMP_LINES[LISTINGS[name][structure]](index)) {
    if (name === 'printmeta' && flags.has('json')) yield `${JSON.stringify({ docno: line.trimEnd() })}\n`;
    else if (line.startsWith(wanted)) yield hidesNumber ? line.replace(/^\d+: /, '') : line;
  }
}

export function* documentLines({ flags = new Map(), files: names }: TerrierRequest, index: Index): Generator<string> {
  if (names.length === 0) throw new InputError('usage: terrier showdocument [--docid] [--meta] [-i] DOCNO...');
  const inOrder = flags.has('inorder');
  if (inOrder && !index.view.contents.positions)
    throw new InputError('-i needs positions, and the index has none. Index again with -b.');
  const found = index.findDocuments(names);
  const documents = names.map((name) => {
    const document = flags.has('docid') ? documentNumber(name, index) : found.get(name);
    if (document === undefined) throw new InputError(`the index has no document ${quoted(name)}.`);
    return document;
  });
  for (const document of documents) {
    yield `Contents: \n${contentsOf(document, index, inOrder).join('')}\n`;
    if (flags.has('meta')) yield `docno: ${index.docno(document)}\n`;
  }
}

/** A document's terms in the order of its text, or else each with its frequency. */
function contentsOf(document: number, index: Index, inOrder: boolean): string[] {
  const words: { text: string; position: number }[] = [];
  for (const [, term] of terms(index)) {
    const { documents, frequencies } = index.postings(term);
    const at = documents.indexOf(document);
    if (at < 0) continue;
    const start = frequencies.subarray(0, at).reduce((sum, frequency) => sum + frequency, 0);
    const text = inOrder ? `${term.text} ` : `${term.text}:${frequencies[at]} `;
    const positions = inOrder ? readPositions(term.lists, frequencies).subarray(start, start + frequencies[at]) : [0];
    for (const position of positions) words.push({ text, position });
  }
  return words.sort((a, b) => a.position - b.position).map(({ text }) => text);
}

function documentNumber(text: string, index: Index): number {
  return javaNumber('a docid', text, { integer: true, min: 0, max: index.statistics.documents - 1 });
}
