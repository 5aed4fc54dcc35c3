// The commands that Terrier and whippet are both given, and the short form in which their results are kept.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const inCheckout = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
export const fixture = (name) => inCheckout(`test/fixtures/peers/${name}`);

export const rowsOf = (text) =>
  text
    .split('\n')
    .filter((line) => line !== '')
    .map((line) => line.split('\t'));

function readTable(name) {
  const [header, ...rows] = rowsOf(readFileSync(fixture(name), 'utf8'));
  return rows.map((row) => Object.fromEntries(header.map((key, i) => [key, row[i]])));
}

export const INDEXES = readTable('indexes.tsv');
export const CASES = readTable('cases.tsv');

/** Makes a Terrier home for the sample collection, with whippet's own English stop list. */
export function makeHome(root) {
  for (const folder of ['etc', 'share', 'var/index', 'var/results']) mkdirSync(join(root, folder), { recursive: true });
  const words = readFileSync(inCheckout('share/stopwords/english.txt'), 'utf8').replace(/#.*/g, '').match(/\S+/g);
  const files = {
    'share/stopword-list.txt': words.join('\n'),
    'etc/collection.spec': inCheckout('share/sample/documents.trec'),
    'etc/markup.spec': fixture('inputs/markup.trec'),
    'etc/terrier.properties': readFileSync(inCheckout('etc/terrier.properties.sample'), 'utf8'),
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(root, name), `${text}\n`);
}

const split = (text) =>
  (text.match(/\S+/g) ?? []).map((word) =>
    word
      .replace('$INPUTS', fixture('inputs'))
      .replace('$SAMPLE', inCheckout('share/sample'))
      .replace('$JFORESTS', fixture('jforests')),
  );

/** A command on one of the indexes, as Terrier 4.2 or Terrier 5 spells it. */
export function wordsOf(index, action4, action5) {
  const action = index.version === '4' ? action4 : action5;
  return [action, `-Dterrier.index.prefix=${index.index}`, ...split(index.arguments)];
}

export const indexOf = (row) => INDEXES.find(({ index }) => index === row.index);

/** Terrier 4.2 gets each topic's title and description. Terrier 5 gets the title, unless a case says otherwise. */
export function retrievalWords(row) {
  const index = indexOf(row);
  const parts = ['-DTrecQueryTags.process=TOP,NUM,TITLE,DESC', '-DTrecQueryTags.skip=NARR'];
  return [
    ...wordsOf(index, '-r', 'batchretrieve'),
    ...(index.version === '4' ? parts : []),
    `-Dtrec.topics=${inCheckout('share/sample/topics.trec')}`,
    `-Dtrec.results.file=${row.case}.res`,
    ...split(row.arguments),
  ];
}

/**
 * For each topic of a case's run or LETOR file, each docno's score or features, in rank order. Expansion in Terrier
 * fills spare places with arbitrary terms of weight 0, so the documents that score 0 after it are left out.
 */
export function parseResults(text, row) {
  const isExpanded = /(^| )-q( |$)|terrier\d\.queries/.test(row.arguments);
  const topics = new Map();
  for (const line of text.match(/^[^#\n].*/gm) ?? []) {
    const words = line.split(' ');
    const isRun = words[1] === 'Q0';
    const [topic, docno] = isRun ? [words[0], words[2]] : [words[1].slice('qid:'.length), words.at(-1)];
    const values = isRun ? [words[4]] : line.match(/(?<= \d+:)\S+/g);
    if (isExpanded && Number(values[0]) === 0) continue;
    if (!topics.has(topic)) topics.set(topic, new Map());
    topics.get(topic).set(docno, values.map(Number));
  }
  return topics;
}

/** The sum of each column over all of a topic's results, so that every score counts though few are kept. */
export function sumsOf(results) {
  return [...results.values()].reduce((sums, values) => sums.map((sum, i) => sum + values[i]));
}
