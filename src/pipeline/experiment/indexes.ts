// The indexes of an experiment. Some exist already. Others are built in the cache, under a hash of their inputs.
import { basename } from 'node:path';
import { STOP_LIST_NAMES } from '../../analysis/stopwords.ts';
import type { Warn } from '../../base/errors.ts';
import { sameName } from '../../base/names.ts';
import { corpusPaths } from '../../formats/collections/corpus.ts';
import { type Contents, hasManifest } from '../../index/format/manifest.ts';
import { openLocalOrRemote } from '../../index/open.ts';
import { type PruningChoices, resolvePruning } from '../../index/pruning/settings.ts';
import { Index, needsLocalIndex } from '../../index/read/reader.ts';
import type { BuildOptions } from '../../index/write/build.ts';
import { type PartitionChoices, resolvePartitions } from '../../index/write/partitioning.ts';
import { resolveIndexSettings } from '../../index/write/settings.ts';
import { checkNotPruned, findSourceIndexes, resolveSourceSettings } from '../../index/write/source-indexes.ts';
import type { Cache } from '../../jobs/store/cache.ts';
import { cacheKey } from '../../jobs/store/key.ts';
import type { Runner } from '../../jobs/task.ts';
import { resolveModelFor } from '../../models/list.ts';
import { withWarnings } from '../cached-stage.ts';
import type { Inputs } from '../inputs.ts';
import type { IndexSource } from '../stages/stage.ts';
import { CachedIndex } from './cached-index.ts';

export type Shape = PartitionChoices & PruningChoices;
export type CorpusChoices = Omit<BuildOptions, 'index' | 'append' | 'force' | 'memory'>;

/** An existing index, documents to index, or another index to partition or prune. */
export type IndexRecipe = { folder: string } | { build: CorpusChoices } | { from: IndexRecipe; shape: Shape };

export interface ExperimentIndex extends IndexSource {
  /** Its inputs and settings. Paths are relative to the experiment's folder. */
  description: Record<string, unknown>;
  state(): 'given' | 'cached' | 'to build';
}

interface BuildContext {
  cache: Cache;
  runner: Runner;
  memory?: number;
  say(message: string): void;
}

export class Indexes {
  readonly all = new Map<string, ExperimentIndex>();
  private readonly opened: Index[] = [];

  constructor(
    private readonly inputs: Inputs,
    private readonly context: BuildContext,
    private readonly warn: Warn,
  ) {}

  /** Checks a recipe, and builds nothing. */
  async declare(recipe: IndexRecipe): Promise<ExperimentIndex> {
    const index = await ('folder' in recipe
      ? this.given(recipe.folder)
      : 'build' in recipe
        ? this.ofCorpus(recipe.build)
        : this.reshaped(recipe));
    if (!this.all.has(index.key)) this.all.set(index.key, index);
    return this.all.get(index.key) ?? index;
  }

  close(): void {
    for (const index of this.opened) index.close();
  }

  private async given(folder: string): Promise<ExperimentIndex> {
    const index = await this.open(folder);
    const description = { index: this.inputs.nameOf(folder) };
    return {
      key: index.server ? this.inputs.recordRemote(index) : await this.inputs.digest(folder),
      schema: index,
      description,
      state: () => 'given',
      open: async () => index,
    };
  }

  private async ofCorpus(choices: CorpusChoices): Promise<ExperimentIndex> {
    const { inputs, warn } = this;
    const { corpus, stopwords = [], skipDocnos, reading, ...rest } = choices;
    // A file's name can decide its format, and can be a docno.
    const contents: unknown[] = [];
    for (const path of await corpusPaths(corpus, reading ?? {}, () => {}))
      contents.push([basename(path), await inputs.digest(path)]);
    const lists = [stopwords].flat();
    const isFile = (list: string) => !STOP_LIST_NAMES.some((name) => sameName(name, list));
    for (const list of lists) if (isFile(list)) await inputs.digest(list);
    if (skipDocnos !== undefined) contents.push(await inputs.digest(skipDocnos));
    const sources = findSourceIndexes(corpus);
    const settings = await (sources.length > 0
      ? resolveSourceSettings(sources, choices, undefined, warn)
      : resolveIndexSettings(choices, undefined, warn));
    const description = {
      corpus: corpus.map((path) => inputs.nameOf(path)),
      ...reading,
      ...rest,
      stopwords: lists.map((list) => (isFile(list) ? inputs.nameOf(list) : list)),
      skipDocnos: skipDocnos && inputs.nameOf(skipDocnos),
      encoder: choices.encoder && inputs.nameOf(choices.encoder),
      vectors: choices.vectors && inputs.nameOf(choices.vectors),
    };
    const encoding = await this.encodingOf(choices, contents);
    const key = cacheKey([contents, settings, reading, rest, encoding]);
    const { embeddings, encoder } = sources.find((source) => source.contents.embeddings)?.contents ?? {};
    const schema = { ...settings, embeddings, encoder, ...encoding, terms: 0, segments: [] };
    return this.cached(key, description, schema, async () => choices);
  }

  /** What `encoder` and `vectors` will add to the index. The hashes of the vectors' files are added to `hashes`. */
  private async encodingOf({ encoder: name, vectors }: CorpusChoices, hashes: unknown[]): Promise<Partial<Contents>> {
    const embeddings = { dimensions: 0, file: { name: '', sections: [], checksum: 0 } };
    if (vectors !== undefined) {
      const { vectorFiles } = await import('../../formats/embeddings/read.ts');
      for (const file of vectorFiles(vectors)) hashes.push(await this.inputs.digest(file));
    }
    if (name === undefined) return vectors === undefined ? {} : { embeddings };
    const { findModel, recordOf } = await import('../../encoders/model-folder.ts');
    const { SPLADE_SCALE } = await import('../../encoders/splade.ts');
    const model = findModel(name);
    await this.inputs.digest(model.weights);
    const added = model.kind === 'splade' ? { weightScale: SPLADE_SCALE } : { embeddings };
    return { ...added, ...(vectors === undefined && { storeText: true }), encoder: recordOf(model) };
  }

  private async reshaped({ from, shape }: { from: IndexRecipe; shape: Shape }): Promise<ExperimentIndex> {
    const full = await this.declare(from);
    const { contents, folder } = full.schema.view;
    if (full.schema.server) throw needsLocalIndex(folder, 'pruning or partitioning');
    checkNotPruned(contents, folder);
    resolvePartitions(shape);
    resolvePruning(shape);
    if (shape.keepModel !== undefined) resolveModelFor(shape.keepModel, contents.fields);
    const schema = { ...contents, partitioning: undefined, terms: 0, segments: [] };
    const choices = async () => ({ ...shape, corpus: [(await full.open()).view.folder] });
    return this.cached(cacheKey([full.key, shape]), { ...full.description, ...shape }, schema, choices);
  }

  private async cached(
    key: string,
    description: ExperimentIndex['description'],
    contents: Contents,
    choices: () => Promise<CorpusChoices>,
  ): Promise<ExperimentIndex> {
    const { cache, runner, memory, say } = this.context;
    const cached = new CachedIndex(cache, key, describeIndex(description));
    const { folder } = cached;
    const build = async () => {
      const { makeIndex } = await import('../../search/indexing.ts');
      const options = { ...(await choices()), index: folder, force: true, memory };
      const { warnings } = await withWarnings((warn) => makeIndex(options, runner, warn), this.warn);
      say(`built the index of ${describeIndex(description)}`);
      return warnings;
    };
    const open = async () => {
      for (const message of await cached.ensure(build, this.warn, say)) this.warn(message);
      return this.open(folder);
    };
    let index: Promise<Index> | undefined;
    return {
      key,
      description,
      schema: await Index.open({ folder: 'the index', contents }),
      state: () => (hasManifest(folder) && cached.warnings() ? 'cached' : 'to build'),
      open: () => {
        index ??= open();
        return index;
      },
    };
  }

  private async open(folder: string): Promise<Index> {
    const index = await openLocalOrRemote(folder);
    this.opened.push(index);
    return index;
  }
}

/** Such as "docs.trec (positions, keep=0.3)". */
export function describeIndex({ corpus, index, ...choices }: ExperimentIndex['description']): string {
  const usual = (key: string, value: unknown) => ({ format: 'auto', duplicates: 'error' })[key] === value;
  const given = Object.entries(choices).filter(
    ([key, value]) => value !== false && String(value ?? '') !== '' && !usual(key, value),
  );
  const words = given.map(([key, value]) => (value === true ? key : `${key}=${value}`));
  return [corpus ?? index].flat().join(', ') + (words.length > 0 ? ` (${words.join(' ')})` : '');
}
