import { readFileSync } from 'node:fs';
import { Index } from '../../src/index/read/reader.ts';
import { inlineRunner } from '../../src/jobs/inline.ts';
import { makeIndex } from '../../src/search/indexing.ts';
import { retrieve } from '../../src/search/retrieve.ts';

/** Makes an index of open indexes in this process, and opens it. */
export async function derive(scratch, sources, options = {}, warn = () => {}) {
  const corpus = [sources].flat().map(({ view }) => view.folder);
  const settings = { corpus, index: scratch.fresh('derived'), ...options };
  await makeIndex(settings, inlineRunner, warn);
  return Index.open(settings.index);
}

/** The run that `retrieve` writes for some queries. */
export async function runOf(scratch, index, queries, settings, runner = inlineRunner, warn = () => {}) {
  const output = scratch.fresh('run');
  const topics = queries.map((text, i) => ({ id: `q${i}`, text }));
  await retrieve(index, topics, { model: 'BM25', depth: 1000, output, ...settings }, runner, warn);
  return readFileSync(output, 'utf8');
}
