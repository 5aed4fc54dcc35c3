// Finds the documents that --skip-empty and --skip-docnos leave out.
import { InputError, type Warn } from '../../base/errors.ts';
import { counted } from '../../base/phrases.ts';
import { warnOfSpellings } from '../../base/spellings.ts';
import { readText } from '../../formats/input/read.ts';
import { visitDocuments } from '../read/find-documents.ts';
import type { Segment } from '../read/segment.ts';
import type { Duplicate } from './duplicates.ts';

/** Documents that the user wants left out. */
export interface Exclusions {
  /** Leaves out documents without terms. */
  skipEmpty?: boolean;
  /** A file with a docno on each line. */
  skipDocnos?: string;
}

export async function readDocnoList(file: string | undefined, warn: Warn): Promise<Set<string> | undefined> {
  if (file === undefined) return undefined;
  const lines = (await readText(file, warn)).split('\n').map((line) => line.trim());
  // A single word that starts with # may be a docno. If it is a comment, it matches no document.
  return new Set(lines.filter((line) => line !== '' && !/^#.*\s/.test(line)));
}

/** The numbers of the documents to leave out. */
export function findExcluded(
  segments: readonly Segment[],
  skipEmpty: boolean,
  docnos: ReadonlySet<string> | undefined,
  warn: Warn,
): Set<number> {
  const excluded = new Set<number>();
  if (docnos) {
    const comments = new Set([...docnos].filter((docno) => docno.startsWith('#')));
    const spellings = new Map<string, string>();
    visitDocuments(segments, docnos, (docno, document, spelling) => {
      excluded.add(document);
      comments.delete(docno);
      if (spelling !== docno) spellings.set(docno, spelling);
    });
    warnOfSpellings('the list of docnos to skip and the corpus', 'docno', spellings, warn);
    const size = counted(docnos.size - comments.size, 'docno');
    warn(`left out ${counted(excluded.size, 'document')} by the list of ${size} to skip.`);
  }
  const listed = excluded.size;
  for (const { documents, base } of skipEmpty ? segments : []) {
    documents.lengths().forEach((length, i) => {
      if (length === 0) excluded.add(base + i);
    });
  }
  if (excluded.size > listed) warn(`left out ${counted(excluded.size - listed, 'document')} without terms.`);
  if (excluded.size > 0 && excluded.size === segments.reduce((sum, { documents }) => sum + documents.count, 0))
    throw new InputError('every document is empty or on the list to skip, which leaves nothing to index.');
  return excluded;
}

/** Adjusts the pairs of duplicates to what they would be if the excluded documents had never been read. */
export function duplicatesWithout(found: readonly Duplicate[], excluded: ReadonlySet<number>): Duplicate[] {
  const standIns = new Map<number, number | undefined>();
  return found.flatMap((pair) => {
    const earlier = excluded.has(pair.earlier) ? standIns.get(pair.earlier) : pair.earlier;
    if (excluded.has(pair.later)) standIns.set(pair.later, earlier);
    return earlier === undefined || excluded.has(pair.later) ? [] : [{ earlier, later: pair.later }];
  });
}
