import { resolve } from 'node:path';
import { Analyser } from '../analysis/analyser.ts';
import { visitDocuments } from './find-documents.ts';
import { type Contents, readManifest } from './manifest.ts';
import { type Postings, readPostings, type SegmentList } from './postings.ts';
import { docnoOf, openSegments, type Segment, segmentOf } from './segment.ts';
import { type CollectionStatistics, statisticsOf } from './statistics.ts';
import { addStatistics } from './vocabulary.ts';

/** One state of an index, as JSON. Tasks carry it, so that all of a command's workers read the same state. */
export interface IndexView {
  folder: string;
  contents: Contents;
  /** Where the contents are those of one partition, the statistics of the whole collection. */
  collection?: CollectionStatistics;
}

/**
 * A term's statistics over the whole collection, and its lists, by segment and then by tier. An unknown term has none.
 * In a pruned index the lists hold fewer postings than the statistics count.
 */
export interface TermEntry {
  text: string;
  documents: number;
  frequency: number;
  fieldFrequencies: number[];
  lists: SegmentList[];
}

export type { CollectionStatistics };

/** Fewer than checked-file.ts keeps open. */
const MOST_HELD = 700;

/** An open index. Documents are numbered from 0 in the order in which they were indexed. */
export class Index {
  readonly segments: Segment[];
  readonly statistics: CollectionStatistics;

  static async open(source: string | IndexView): Promise<Index> {
    if (typeof source !== 'string') return new Index(source, await Analyser.open(source.contents.analyser));
    const { generation, contents } = readManifest(source);
    try {
      return await Index.open({ folder: resolve(source), contents });
    } catch (error) {
      // A writer may have replaced the index between the reading of its manifest and the opening of its files.
      if (readManifest(source).generation === generation) throw error;
      return Index.open(source);
    }
  }

  private constructor(
    readonly view: IndexView,
    readonly analyser: Analyser,
  ) {
    const { segments } = view.contents;
    this.segments = openSegments(
      segments.map((segment) => ({ folder: view.folder, segment })),
      view.contents,
    );
    try {
      for (const file of this.segments.flatMap((segment) => segment.files).slice(0, MOST_HELD)) file.hold();
    } catch (error) {
      this.close();
      throw error;
    }
    this.statistics = view.collection ?? statisticsOf(view.contents);
  }

  /** Looks up a term, which is a word as the analyser leaves it. */
  term(text: string): TermEntry {
    const bytes = Buffer.from(text);
    const fieldFrequencies = this.statistics.fields.map(() => 0);
    const entry: TermEntry = { text, documents: 0, frequency: 0, fieldFrequencies, lists: [] };
    for (const segment of this.segments) {
      const found = segment.find(bytes);
      if (!found) continue;
      // Each entry of a pruned index has the statistics of the full collection.
      if (!this.view.contents.pruning || entry.documents === 0) addStatistics(entry, found);
      for (const list of found.lists) entry.lists.push(Object.assign(list, { segment }));
    }
    return entry;
  }

  postings(term: TermEntry): Postings {
    return readPostings(term.lists, this.statistics.fields.length);
  }

  docno(document: number): string {
    return docnoOf(this.segments, document);
  }

  /** A document's length in tokens, or that of one of its fields. */
  length(document: number, field?: number): number {
    const segment = segmentOf(this.segments, document);
    return segment.documents.lengths(field)[document - segment.base];
  }

  /** A document's text, or that of one of its fields. An index built without `storeText` has none. */
  text(document: number, field?: number): string | undefined {
    const segment = segmentOf(this.segments, document);
    return segment.text?.text(document - segment.base, field);
  }

  /**
   * The numbers of those docnos that the index has, exactly or else in another Unicode normalisation. It reads every
   * docno, so ask for many at once.
   */
  findDocuments(docnos: Iterable<string>): Map<string, number> {
    const found = new Map<string, number>();
    visitDocuments(this.segments, docnos, (docno, document) => found.set(docno, document));
    return found;
  }

  close(): void {
    for (const segment of this.segments) segment.close();
  }
}

let latest: { key: string; index: Index } | undefined;

const lent = new Map<Index, string>();

/** Lets tasks in this process use an index that the caller keeps open, until the returned function is called. */
export function lendIndex(index: Index): () => void {
  lent.set(index, JSON.stringify(index.view));
  return () => lent.delete(index);
}

/** For tasks: a lent index or the one that this process opened last, if it is the same, so that its caches stay warm. */
export async function sharedIndex(view: IndexView): Promise<Index> {
  const key = JSON.stringify(view);
  for (const [index, own] of lent) if (own === key) return index;
  if (latest?.key !== key) {
    latest?.index.close();
    latest = { key, index: await Index.open(view) };
  }
  return latest.index;
}
