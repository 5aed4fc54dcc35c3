// Jobs and indexes that several suites use.
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { stopList } from './setup.mjs';

export const BM25_GRID = 'BM25(k1=0.2:2:0.2,b=0.1:1:0.1)';
/** How many of a document's first words become its title. A passage's own title has about two. */
const TITLE_WORDS = { passages: 2, news: 8, long: 8 };

/** Ranks topics into a run file, which trec_eval then scores. `command` is given the file's path. */
export function runJob(bench, { system = 'whippet', name = system, qrels }, command) {
  const output = bench.scratch('timed.run');
  return { system, name, output, command: () => command(output), check: () => bench.quality(output, qrels?.()) };
}

/** Cross-validates over 250 topics in five folds, with no cache. `index` gives the index, and `flags` what to search. */
export function tuneJob(bench, { name, index = () => bench.index('whippet'), measure = 'AP', files }, ...flags) {
  async function command() {
    const [topics, qrels] = files ?? [bench.corpus('topics-250.tsv'), bench.corpus('qrels')];
    const inputs = ['-i', await index(), '-t', topics, '--qrels', qrels, '--measure', measure];
    return bench.command('whippet', 'tune', ...inputs, ...flags, '--folds', 5, '--no-cache', '--json');
  }
  const read = (stdout) => ({ [measure === 'AP' ? 'map' : 'score']: JSON.parse(stdout).score });
  return { system: 'whippet', name, command, read };
}

/** A copy of whippet's index whose document vectors, which the first expanded query builds, are already there. */
export function indexWithVectors(bench) {
  return bench.kept('whippet-vectors', async (index) => {
    cpSync(await bench.index('whippet'), index, { recursive: true, preserveTimestamps: true });
    await bench.run(bench.command('whippet', 'retrieve', '-i', index, '--query', 'river', '--expand', 'RM3'));
  });
}

/** An index of a shape's documents with the fields `title` and `text`. */
export function indexWithFields(shape) {
  return shape.kept('whippet-fields', async (index) => {
    const folder = shape.scratch('titled');
    const title = new RegExp(`\\t((?:\\S+ ){${TITLE_WORDS[shape.name]}})?`, 'g');
    mkdirSync(folder, { recursive: true });
    for (const name of readdirSync(shape.corpus('tsv'))) {
      const rows = readFileSync(shape.corpus(`tsv/${name}`), 'latin1').replace(title, '\t$1\t');
      writeFileSync(join(folder, name), `docno\ttitle\ttext\n${rows}`, 'latin1');
    }
    const flags = ['--fields', 'title,text', '--stopwords', stopList(shape.folders.peers)];
    await shape.run(shape.command('whippet', 'index', folder, '-i', index, ...flags));
    rmSync(folder, { recursive: true });
  });
}
