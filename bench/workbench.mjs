import { cpSync, existsSync, mkdirSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { measure } from './measure.mjs';
import { benchFile, digest, ensureCorpus, peerCommand, stopList } from './setup.mjs';

/** What suites build their jobs from: a collection, each system's command line, and indexes of the collection. */
export class Workbench {
  /** `folders` has `corpus`, `peers` (their installation, and all kept indexes) and `scratch` (this run's files). */
  constructor(folders) {
    this.folders = folders;
  }

  corpus(path = '') {
    return join(ensureCorpus(this.folders.corpus), path);
  }

  scratch(name) {
    return join(this.folders.scratch, name);
  }

  command(system, ...words) {
    const starts = { node: [process.execPath], whippet: [process.execPath, benchFile('../bin/whippet')] };
    return [...(starts[system] ?? peerCommand(this.folders.peers, system)), ...words.map(String)];
  }

  /** Commands run in the scratch folder, where no config file of the checkout can change them. */
  get spawnOptions() {
    const { corpus, peers, scratch } = this.folders;
    const env = { CORPUS: corpus, PEERS: peers, STOPWORDS: stopList(peers), THREADS: availableParallelism() };
    return { cwd: scratch, env: { ...process.env, ...env } };
  }

  run(command) {
    return measure(command, this.spawnOptions);
  }

  indexCommand(system, index, documents = 'tsv') {
    if (system !== 'whippet') return this.command(system, 'index', this.corpus(), index);
    const stopwords = stopList(this.folders.peers);
    return this.command(system, 'index', this.corpus(documents), '-i', index, '--stopwords', stopwords);
  }

  retrieveCommand(system, index, k, run, topics = this.corpus('topics.tsv')) {
    if (system !== 'whippet') return this.command(system, 'retrieve', index, topics, k, run);
    return this.command(system, 'retrieve', '-i', index, '-t', topics, '-m', 'BM25', '-k', k, '-o', run);
  }

  /** An index for jobs that do not time indexing: the one that is kept, else a copy of `built`, else a new one. */
  index(system, built) {
    return this.kept(system, (index) =>
      built
        ? cpSync(built, index, { recursive: true, preserveTimestamps: true })
        : this.run(this.indexCommand(system, index)),
    );
  }

  /** The path of an index of this collection that lasts between runs. `build` is called with it if it is missing. */
  async kept(name, build) {
    const corpus = this.corpus();
    const key = digest([corpus, statSync(join(corpus, 'qrels')).mtimeMs].join());
    const index = join(this.folders.peers, 'indexes', `${basename(corpus)}-${name}-${key}`, 'index');
    if (existsSync(`${index}.whole`)) return index;
    console.error(`setting up: ${index}`);
    rmSync(index, { recursive: true, force: true });
    mkdirSync(dirname(index), { recursive: true });
    await build(index);
    writeFileSync(`${index}.whole`, '');
    return index;
  }

  /** MAP over all judged topics and the number of results, by trec_eval, so that whippet does not mark its own work. */
  async quality(run, qrels = this.corpus('qrels')) {
    const flags = ['-c', '-m', 'map', '-m', 'num_ret'];
    const { stdout } = await this.run(this.command('trec_eval', ...flags, qrels, run));
    return { map: numberIn(stdout, /^map\s+all\s+(\S+)/m), results: numberIn(stdout, /^num_ret\s+all\s+(\S+)/m) };
  }

  /** The quality of a search of this index, for jobs that write no run of their own. */
  async indexQuality(system, index, k) {
    const run = this.scratch('check.run');
    await this.run(this.retrieveCommand(system, index, k, run));
    return this.quality(run);
  }
}

export function megabytes(folder) {
  const entries = readdirSync(folder, { recursive: true }).map((name) => statSync(join(folder, name)));
  return entries.reduce((sum, entry) => sum + (entry.isFile() ? entry.size : 0), 0) / 1e6;
}

export function numberIn(output, pattern) {
  const number = Number(output.match(pattern)?.[1]);
  if (!Number.isFinite(number)) throw new Error(`found no ${pattern} in: ${output.slice(0, 300)}`);
  return number;
}

/** A sound BM25 passes this on the collection at depth 10 or more. It guards a run in which no peer takes part. */
export const LEAST_MAP = 0.19;
