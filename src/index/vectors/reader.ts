// Document vectors (the forward index) list each document's terms, which query expansion needs. This folder builds them
// from the postings when they are first needed, stores them beside the index, and reads them.
import { lastWhere } from '../../base/binary-search.ts';
import { LexiconCursor } from '../read/lexicon.ts';
import type { Index } from '../read/reader.ts';
import { type Segment, segmentOf } from '../read/segment.ts';
import { openPart } from './build.ts';
import type { PartFile } from './part-file.ts';
import { partsOf, type VectorPart } from './parts.ts';

/** A term with its statistics over the whole collection. */
export interface VectorTerm {
  text: string;
  documents: number;
  frequency: number;
}

/** A document's distinct terms, in byte order. */
export interface DocumentVector {
  terms: VectorTerm[];
  frequencies: number[];
}

interface SegmentVectors {
  parts: VectorPart[];
  files: PartFile[];
  terms: Map<number, VectorTerm>;
}

export const DEFAULT_CACHE = '.whippet';

export const GROUP_TERMS = 32;
const MOST_TERMS_KEPT = 100_000;

/** The open vectors, by index and then by cache folder. */
const opened = new WeakMap<Index, Map<string, DocumentVectors>>();

/** The terms of each document. A part that is still missing is built when it is first read. */
export class DocumentVectors {
  private readonly segments = new Map<Segment, SegmentVectors>();
  private readonly cursor: LexiconCursor;
  private termsKept = 0;

  /** `cache` is where the vectors of a read-only index are kept. */
  static of(index: Index, cache = DEFAULT_CACHE): DocumentVectors {
    const byCache = opened.get(index) ?? new Map<string, DocumentVectors>();
    opened.set(index, byCache);
    const known = byCache.get(cache);
    if (known) return known;
    const vectors = new DocumentVectors(index, cache);
    byCache.set(cache, vectors);
    index.onClose(() => {
      byCache.delete(cache);
      for (const { files } of vectors.segments.values()) for (const file of files) file?.close();
      vectors.segments.clear();
    });
    return vectors;
  }

  private constructor(
    readonly index: Index,
    private readonly cache: string,
  ) {
    this.cursor = new LexiconCursor(index.view.contents);
  }

  read(document: number): DocumentVector {
    if (this.termsKept > MOST_TERMS_KEPT) this.forgetTerms();
    const segment = segmentOf(this.index.segments, document);
    const { terms } = this.stateOf(segment);
    const { numbers, frequencies } = this.readNumbers(document);
    const termOf = (number: number): VectorTerm => {
      let term = terms.get(number);
      if (!term) {
        term = this.readTerm(segment, number);
        terms.set(number, term);
      }
      return term;
    };
    return { terms: numbers.map(termOf), frequencies };
  }

  /** A document's terms as their numbers in its segment's lexicon. */
  readNumbers(document: number): { numbers: number[]; frequencies: number[] } {
    const segment = segmentOf(this.index.segments, document);
    const { parts, files } = this.stateOf(segment);
    const own = document - segment.base;
    const at = lastWhere(parts.length, (i) => parts[i].first <= own);
    files[at] ??= openPart(this.index, segment, parts[at], this.cache);
    return files[at].read(own);
  }

  private stateOf(segment: Segment): SegmentVectors {
    const state = this.segments.get(segment) ?? { parts: partsOf(segment), files: [], terms: new Map() };
    this.segments.set(segment, state);
    return state;
  }

  private readTerm(segment: Segment, number: number): VectorTerm {
    const { cursor, index } = this;
    let [at, place] = [0, number];
    while (place >= segment.record.shards[at].terms) place -= segment.record.shards[at++].terms;
    segment.shards[at].seekGroup(cursor, Math.floor(place / GROUP_TERMS));
    for (let i = 0; i <= place % GROUP_TERMS; i++) cursor.next();
    const text = cursor.term;
    const { documents, frequency } = cursor.collection ?? (index.segments.length === 1 ? cursor : index.term(text));
    this.termsKept++;
    return { text, documents, frequency };
  }

  private forgetTerms(): void {
    for (const { terms } of this.segments.values()) terms.clear();
    this.termsKept = 0;
  }
}
