// The file names that identify an index folder, so that an index is never read as documents.

export const MANIFEST = 'whippet-index.json';
/** The folder of finished tasks that an interrupted job resumes from. */
export const WORK = 'whippet-work';
/** The prefix of the folder that each writer creates, which serves as its lock. */
export const WRITER = 'whippet-writer.';

/** Whether a folder that has this entry is an index, either complete or still being built. */
export function marksIndex(entry: string): boolean {
  return entry === MANIFEST || entry === WORK || entry.startsWith(WRITER);
}
