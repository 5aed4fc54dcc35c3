// The index that the library hands to its callers. It wraps the reader, which stays private.

import { InputError } from '../base/errors.ts';
import { unpackRanking } from '../formats/runs/packed.ts';
import { summariseContents } from '../index/inspection.ts';
import { openLocalOrRemote } from '../index/open.ts';
import type { Index as Reader } from '../index/read/reader.ts';
import { pick } from '../notation/options.ts';
import { defaultsOf } from '../notation/resolve-options.ts';
import { quietContext } from '../operations/operation.ts';
import { searchOperation } from '../operations/search.ts';
import { isDense } from '../search/dense/settings.ts';
import { Searcher } from '../search/matching/searcher.ts';
import { checkPreset, encodeTopics } from '../search/prepare-topics.ts';
import { openRanker, refuseTopicSelection } from '../search/ranker.ts';
import { packResults } from '../search/ranking-collector.ts';
import { call } from './calls.ts';
import { optionSets } from './option-sets.ts';
import type { Hit, Index, JobOptions, Run, SearchOptions, Topic, Warned } from './types.ts';
import { checkTopics, hitsOfRanking, isIterable, wrongValue } from './values.ts';

export class OpenIndex implements Index {
  readonly folder: string;
  readonly statistics: Index['statistics'];
  #reader: Reader | undefined;
  /** How many calls are using the reader. It is closed only when they have finished. */
  #calls = 0;

  static async open(folder: string): Promise<Index> {
    return new OpenIndex(await openLocalOrRemote(folder));
  }

  static readerOf(index: Index): Reader {
    if (!(index instanceof OpenIndex)) throw wrongValue('the index', 'what openIndex or createIndex gives', index);
    if (index.#reader) return index.#reader;
    throw new InputError('this index has been closed. Open it again with openIndex.', { file: index.folder });
  }

  /** Keeps the index's files open for a call, even if the index is closed before the call has finished. */
  static async use<T>(index: Index, work: (reader: Reader) => Promise<T>): Promise<T> {
    const reader = OpenIndex.readerOf(index);
    const own = index as OpenIndex;
    own.#calls++;
    try {
      return await work(reader);
    } finally {
      if (--own.#calls === 0 && !own.#reader) reader.close();
    }
  }

  private constructor(reader: Reader) {
    this.#reader = reader;
    this.folder = reader.view.folder;
    this.statistics = pick(summariseContents(reader.view.contents), 'documents', 'terms', 'postings', 'tokens');
  }

  search(query: string, options?: SearchOptions): Promise<Warned<Hit[]>>;
  search(topics: Iterable<Topic>, options?: SearchOptions & JobOptions): Promise<Warned<Run>>;
  async search(query: string | Iterable<Topic>, options: SearchOptions = {}): Promise<Warned<Hit[] | Run>> {
    return OpenIndex.use<Warned<Hit[] | Run>>(this, (reader) =>
      typeof query === 'string' ? searchOne(reader, query, options) : searchBatch(reader, query, options),
    );
  }

  texts(docnos: Iterable<string>): Map<string, string> {
    const reader = OpenIndex.readerOf(this);
    if (!isIterable(docnos)) throw wrongValue('the docnos', 'a list', docnos);
    if (!reader.view.contents.storeText)
      throw new InputError('the index has no stored text. Create it with storeText.', { file: this.folder });
    const wanted = [...docnos];
    for (const docno of wanted) if (typeof docno !== 'string') throw wrongValue('a docno', 'a string', docno);
    const found = reader.findDocuments(wanted);
    const known = wanted.filter((docno) => found.has(docno));
    return new Map(known.map((docno) => [docno, reader.text(found.get(docno) as number) ?? '']));
  }

  close(): void {
    if (this.#calls === 0) this.#reader?.close();
    this.#reader = undefined;
  }
}

/** One query by words on a local index needs no runner and no tasks, so it goes straight to the ranker. */
function searchOne(reader: Reader, query: string, options: SearchOptions): Promise<Warned<Hit[]>> {
  return call('search', optionSets.search, options, async (settings, warn) => {
    if (reader.server || isDense(settings.model)) {
      refuseTopicSelection(settings);
      const input = { ...defaultsOf(searchOperation.options), ...settings, index: reader };
      const [ranking] = await searchOperation.run(
        { ...input, topics: [{ id: 'query', text: query }] },
        quietContext(warn),
      );
      return hitsOfRanking(unpackRanking(ranking));
    }
    checkPreset(reader, settings, warn);
    const [{ text }] = await encodeTopics(reader, [{ id: 'query', text: query }]);
    const ranking = openRanker(reader, settings).rank(text, warn);
    return hitsOfRanking(unpackRanking(packResults(Searcher.of(reader), ranking)));
  });
}

function searchBatch(reader: Reader, given: Iterable<Topic>, options: SearchOptions): Promise<Warned<Run>> {
  return call('search', { ...optionSets.search, ...optionSets.jobs }, options, async (own, warn) => {
    const input = { ...defaultsOf(searchOperation.options), ...own, index: reader, topics: checkTopics(given) };
    const rankings = await searchOperation.run(input, quietContext(warn));
    return new Map(rankings.map((ranking) => [ranking.id, hitsOfRanking(unpackRanking(ranking))]));
  });
}
