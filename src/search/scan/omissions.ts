// Finds the documents that a scan leaves out: duplicates, empty documents and those named by `--skip-docnos`.
import { describePlace, InputError, type Warn } from '../../base/errors.ts';
import { counted, examples, quoted } from '../../base/phrases.ts';
import type { SegmentRecord } from '../../index/format/manifest.ts';
import { docnoOf, openSegments } from '../../index/read/segment.ts';
import { findDuplicates } from '../../index/write/duplicates.ts';
import { duplicatesWithout, findExcluded } from '../../index/write/exclusions.ts';
import type { ScannedCorpus } from './corpus.ts';

/** Which documents a scan leaves out, by the same rules as indexing. */
export interface OmissionRules {
  duplicates: 'error' | 'first' | 'last';
  skipEmpty: boolean;
  skipDocnos: string[] | undefined;
}

/** Returns their positions in the corpus, rising. It works from the docnos and lengths that the first pass wrote. */
export async function findOmitted(
  corpus: ScannedCorpus,
  listings: readonly SegmentRecord[],
  { duplicates: keep, skipEmpty, skipDocnos }: OmissionRules,
  warn: Warn,
): Promise<number[]> {
  const { scratch, reading, memory } = corpus.settings;
  const stored = listings.map((segment) => ({ folder: scratch, segment }));
  const segments = openSegments(stored, { fields: reading.fields, positions: false });
  try {
    const omitted = findExcluded(segments, skipEmpty, skipDocnos && new Set(skipDocnos), warn);
    const firstOnly = keep === 'error' && omitted.size === 0;
    const repeats = duplicatesWithout(findDuplicates(segments, memory.budget / 2, firstOnly), omitted);
    const docnos = [...new Set(repeats.slice(0, 3).map(({ later }) => docnoOf(segments, later)))];
    if (repeats.length > 0 && keep === 'error') {
      const other = describePlace(await corpus.locate(repeats[0].earlier));
      throw new InputError(
        `the docno ${quoted(docnos[0])} is also at ${other}. To go on, use --duplicates first or last.`,
        await corpus.locate(repeats[0].later),
      );
    }
    for (const { earlier, later } of repeats) omitted.add(keep === 'first' ? later : earlier);
    if (repeats.length > 0) {
      const lost = `${counted(repeats.length, 'document')} with a repeated docno, such as ${examples(docnos)}`;
      warn(`left out ${lost}, and kept the ${keep} of each.`);
    }
    return [...omitted].sort((a, b) => a - b);
  } finally {
    for (const segment of segments) segment.close();
  }
}
