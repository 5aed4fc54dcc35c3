// Keeps a piece's report short, however many files the piece has.
import type { PartReport } from './piece.ts';

/** No message names more files than this. */
export const MAX_FILES_NAMED = 5;

/** Lists the first few files with each outcome, and adds the counts of the others to the last of those. */
export class PartReports {
  readonly all: PartReport[] = [];
  private readonly outcomes = new Map<string, { listed: number; last: PartReport }>();

  /** `whole` is false for a range, which must stay apart to be joined with the rest of its file. */
  add(report: PartReport, whole: boolean): void {
    if (!whole || report.skipped) {
      this.all.push(report);
      return;
    }
    const key = outcomeOf(report);
    const { listed = 0, last } = this.outcomes.get(key) ?? {};
    if (!last || listed < MAX_FILES_NAMED) {
      this.all.push(report);
      this.outcomes.set(key, { listed: listed + 1, last: report });
      return;
    }
    last.files++;
    last.documents += report.documents;
    last.textless += report.textless;
    for (const [i, { count }] of report.notes.entries()) last.notes[i].count += count;
  }
}

/** A key that is equal for files that would appear in the same messages. */
function outcomeOf({ format = '', looksLike, documents, textless, empty, notes }: PartReport): string {
  if (documents > 0 && textless === 0 && notes.length === 0) return format;
  let key = `${format} ${looksLike} ${documents > 0} ${textless > 0} ${empty}`;
  for (const { says } of notes) key += says;
  return key;
}
