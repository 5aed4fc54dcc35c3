// Makes the posting list of a pattern, such as a phrase or a window, from the lists of its terms.
import { type Postings, readPositions } from '../../index/read/postings.ts';
import type { Index, TermEntry } from '../../index/read/reader.ts';
import type { Term } from '../../models/model.ts';
import { type GroupPattern, type Pattern, patternText, type TermPattern } from '../query/pattern.ts';
import { phraseStarts, windowCount } from './position-counts.ts';
import { filterByMembership, seek, union } from './sorted-sets.ts';

/** Terrier does not count a phrase or a window in the collection. It assumes that it is twice in one of this many documents. */
const DOCUMENTS_PER_PHRASE = 100;

export interface PatternList extends Pick<Term, 'documents' | 'frequency' | 'fieldFrequencies'> {
  /** A phrase, a window and #band have no frequencies for each field. */
  postings: Postings;
  /** The field whose length stands for the document's. */
  field?: number;
  /** The positions in the document of the i-th posting. A window, #band and a field term have none. */
  positionsAt(i: number): Uint32Array;
}

const NO_POSITIONS = () => new Uint32Array(0);

/** Each term's list is decoded once, however many patterns use it. */
export class PatternReader {
  private readonly lists = new Map<string, PatternList>();

  constructor(private readonly index: Index) {}

  read(pattern: Pattern): PatternList {
    const key = `${pattern.kind} ${patternText(pattern)}`;
    const list = this.lists.get(key) ?? (pattern.kind === 'term' ? this.term(pattern) : this.group(pattern));
    this.lists.set(key, list);
    return list;
  }

  /** As in Terrier, a field term keeps the statistics of whole documents. */
  private term({ text, field }: TermPattern): PatternList {
    const entry = this.index.term(text);
    const postings = this.index.postings(entry);
    if (field !== undefined) {
      const own = postings.fieldFrequencies[field];
      const [documents, frequencies] = [postings.documents, own].map((column) => column.filter((_, i) => own[i] > 0));
      const fieldFrequencies = postings.fieldFrequencies.map((_, i) =>
        i === field ? frequencies : new Uint32Array(documents.length),
      );
      return { ...entry, postings: { documents, frequencies, fieldFrequencies }, field, positionsAt: NO_POSITIONS };
    }
    let decoded: { positions: Uint32Array; starts: Uint32Array } | undefined;
    const positionsAt = (i: number) => {
      decoded ??= distinctPositions(this.index, entry, postings.frequencies);
      return decoded.positions.subarray(decoded.starts[i], decoded.starts[i + 1]);
    };
    return { ...entry, postings, positionsAt };
  }

  private group(pattern: GroupPattern): PatternList {
    const { documents: size } = this.index.statistics;
    const parts = pattern.parts.map((part) => this.read(part));
    if (pattern.kind === 'any') return { ...summed(parts, size), ...anyOf(parts) };
    const shared = parts
      .map(({ postings }) => postings.documents)
      .reduce((kept, each) => filterByMembership(kept, each, 'shared'));
    const isKnown = parts.every(({ documents }) => documents > 0);
    if (pattern.kind === 'all') {
      const postings = { documents: shared, frequencies: shared.map(() => 1), fieldFrequencies: [] };
      return { ...summed(parts, isKnown ? size : 0), postings, positionsAt: NO_POSITIONS };
    }
    const documents = isKnown ? Math.max(1, Math.floor(size / DOCUMENTS_PER_PHRASE)) : 0;
    return { documents, frequency: 2 * documents, fieldFrequencies: [], ...closeTogether(pattern, parts, shared) };
  }
}

/**
 * A term's positions, of which posting i has those from `starts[i]` up to `starts[i + 1]`. Where an index gives several
 * tokens one position, it counts once, as in Terrier.
 */
export function distinctPositions(index: Index, { lists }: TermEntry, frequencies: Uint32Array) {
  const [positions, starts] = [readPositions(lists, frequencies), startsOf(frequencies)];
  const { blockSize, maxPosition } = index.view.contents;
  if ((blockSize ?? maxPosition) === undefined) return { positions, starts };
  for (let i = 0, from = 0, kept = 0; i < frequencies.length; i++) {
    for (const end = from + frequencies[i]; from < end; from++)
      if (kept === starts[i] || positions[from] !== positions[kept - 1]) positions[kept++] = positions[from];
    starts[i + 1] = kept;
  }
  return { positions, starts };
}

/** Element i is the sum of the frequencies before the i-th. */
export function startsOf(frequencies: Uint32Array): Uint32Array {
  const starts = new Uint32Array(frequencies.length + 1);
  for (let i = 0; i < frequencies.length; i++) starts[i + 1] = starts[i] + frequencies[i];
  return starts;
}

/** Statistics are summed, as in Terrier, but the document frequency is capped so that idf stays defined. */
function summed(parts: readonly PatternList[], mostDocuments: number): Omit<PatternList, 'postings' | 'positionsAt'> {
  const total = (figure: (part: PatternList) => number) => parts.reduce((sum, part) => sum + figure(part), 0);
  const [{ field, fieldFrequencies }] = parts;
  return {
    documents: Math.min(
      mostDocuments,
      total((part) => part.documents),
    ),
    frequency: total((part) => part.frequency),
    fieldFrequencies: fieldFrequencies.map((_, i) => total((part) => part.fieldFrequencies[i] ?? 0)),
    field: parts.every((part) => part.field === field) ? field : undefined,
  };
}

function anyOf(parts: readonly PatternList[]): Pick<PatternList, 'postings' | 'positionsAt'> {
  const postings = poolPostings(parts.map((part) => part.postings));
  const positionsAt = (i: number) => {
    const all = parts.flatMap(({ postings: { documents }, positionsAt }) => {
      const at = seek(documents, 0, postings.documents[i]);
      return documents[at] === postings.documents[i] ? [...positionsAt(at)] : [];
    });
    return Uint32Array.from(new Set(all)).sort();
  };
  return { postings, positionsAt };
}

/** Merges lists into one, and sums their frequencies. */
export function poolPostings(lists: readonly Postings[]): Postings {
  const documents = union(lists.map((list) => list.documents));
  const pooled = (column: (list: Postings) => Uint32Array) => {
    const sums = new Uint32Array(documents.length);
    for (const list of lists) {
      const values = column(list);
      for (let i = 0, at = 0; i < values.length; i++) {
        at = seek(documents, at, list.documents[i]);
        sums[at] += values[i];
      }
    }
    return sums;
  };
  const fields = Math.min(...lists.map((list) => list.fieldFrequencies.length));
  return {
    documents,
    frequencies: pooled((list) => list.frequencies),
    fieldFrequencies: Array.from({ length: fields }, (_, field) => pooled((list) => list.fieldFrequencies[field])),
  };
}

function closeTogether(
  { kind, width = 0 }: GroupPattern,
  parts: readonly PatternList[],
  shared: Uint32Array,
): Pick<PatternList, 'postings' | 'positionsAt'> {
  // A window's count can depend on the order of its parts. Terrier takes the first, and then the commonest.
  const ordered = kind === 'phrase' ? parts : [parts[0], ...parts.slice(1).sort((a, b) => b.documents - a.documents)];
  const positionsIn = (document: number) =>
    ordered.map(({ postings, positionsAt }) => positionsAt(seek(postings.documents, 0, document)));
  const counts = shared.map((document) =>
    kind === 'phrase' ? phraseStarts(positionsIn(document)).length : windowCount(positionsIn(document), width),
  );
  const [documents, frequencies] = [shared, counts].map((column) => column.filter((_, i) => counts[i] > 0));
  return {
    postings: { documents, frequencies, fieldFrequencies: [] },
    positionsAt: kind === 'phrase' ? (i) => phraseStarts(positionsIn(documents[i])) : NO_POSITIONS,
  };
}
