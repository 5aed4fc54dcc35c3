// Counts the postings that a set of topics can touch. The library does not export terms' statistics.
import { readFileSync } from 'node:fs';
import { bundleSource } from './bundle.mjs';

/** The sum, over topics, of the lengths of the posting lists of each topic's distinct terms. */
export async function postingsOfTopics(folder, topics) {
  const { Index } = await import(bundleSource('src/index/read/reader.ts'));
  const index = await Index.open(folder);
  const lines = readFileSync(topics, 'utf8').trim().split('\n');
  const terms = lines.flatMap((line) => [...new Set(index.analyser.terms(line.split('\t')[1]))]);
  const postings = terms.reduce((sum, term) => sum + index.term(term).documents, 0);
  index.close();
  return postings;
}
