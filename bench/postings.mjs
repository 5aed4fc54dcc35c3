import { readFileSync } from 'node:fs';
import { buildSync } from 'esbuild';
import { benchFile } from './setup.mjs';

/** The sum, over topics, of the lengths of the posting lists of each topic's distinct terms. */
export async function postingsOfTopics(folder, topics) {
  const index = await (await loadReader()).Index.open(folder);
  const lines = readFileSync(topics, 'utf8').trim().split('\n');
  const terms = lines.flatMap((line) => [...new Set(index.analyser.terms(line.split('\t')[1]))]);
  const postings = terms.reduce((sum, term) => sum + index.term(term).documents, 0);
  index.close();
  return postings;
}

/** The library does not export terms' statistics, and `inspect` takes a process for each. */
function loadReader() {
  const outfile = benchFile('../dist/fixture-postings/reader.js');
  const entryPoints = [benchFile('../src/index/read/reader.ts')];
  const define = { WHIPPET_BUILD: JSON.stringify({ version: 'bench', code: 'bench' }) };
  buildSync({ entryPoints, outfile, define, bundle: true, format: 'esm', platform: 'node', packages: 'external' });
  return import('../dist/fixture-postings/reader.js');
}
