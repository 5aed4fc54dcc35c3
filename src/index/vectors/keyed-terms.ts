// Reads documents' terms as keys with their document frequencies, for comparing many documents with one another.
//
// Looking up the text of each term is most of the cost of reading a long document. In an index of one segment, a term's
// number identifies it just as well, so only the document frequencies are read, and each of them only once.
import { LexiconCursor } from '../read/lexicon.ts';
import type { Segment } from '../read/segment.ts';
import { type DocumentVectors, GROUP_TERMS } from './reader.ts';

/** Within one index, two terms have the same key only if they are the same term. */
export type TermKey = number | string;

/** Parallel arrays for a document's distinct terms, in byte order. */
export interface KeyedVector {
  keys: readonly TermKey[];
  frequencies: readonly number[];
  /** How many documents of the collection hold the term. */
  documents: readonly number[];
}

const opened = new WeakMap<DocumentVectors, KeyedTerms>();

export class KeyedTerms {
  private readonly cursor: LexiconCursor;
  /** The index's only segment, with each term's document frequency or 0 if that has not been read. */
  private readonly only?: { segment: Segment; documents: Uint32Array };

  static of(vectors: DocumentVectors): KeyedTerms {
    const terms = opened.get(vectors) ?? new KeyedTerms(vectors);
    opened.set(vectors, terms);
    return terms;
  }

  private constructor(private readonly vectors: DocumentVectors) {
    const { segments, view } = vectors.index;
    this.cursor = new LexiconCursor(view.contents);
    if (segments.length !== 1) return;
    const count = segments[0].record.shards.reduce((sum, { terms }) => sum + terms, 0);
    this.only = { segment: segments[0], documents: new Uint32Array(count) };
  }

  read(document: number): KeyedVector {
    const { only, vectors } = this;
    if (!only) {
      const { terms, frequencies } = vectors.read(document);
      return { keys: terms.map(({ text }) => text), frequencies, documents: terms.map(({ documents }) => documents) };
    }
    const { numbers, frequencies } = vectors.readNumbers(document);
    for (const number of numbers)
      if (only.documents[number] === 0) this.readGroup(only.segment, number, only.documents);
    return { keys: numbers, frequencies, documents: numbers.map((number) => only.documents[number]) };
  }

  /** A term that the index lacks gets a key that no document has. */
  keyOf(text: string): TermKey {
    const { only, cursor } = this;
    if (!only) return text;
    let first = 0;
    for (const [at, shard] of only.segment.shards.entries()) {
      const group = shard.groupOf(Buffer.from(text));
      if (group >= 0) {
        shard.seekGroup(cursor, group);
        for (let i = 0; cursor.next(); i++) if (cursor.term === text) return first + group * GROUP_TERMS + i;
      }
      first += only.segment.record.shards[at].terms;
    }
    return text;
  }

  /** Fills in the document frequencies of the lexicon's whole group that holds this term. */
  private readGroup({ record, shards }: Segment, number: number, documents: Uint32Array): void {
    const { cursor } = this;
    let [at, place] = [0, number];
    while (place >= record.shards[at].terms) place -= record.shards[at++].terms;
    shards[at].seekGroup(cursor, Math.floor(place / GROUP_TERMS));
    for (let term = number - (place % GROUP_TERMS); cursor.next(); term++)
      documents[term] = (cursor.collection ?? cursor).documents;
  }
}
