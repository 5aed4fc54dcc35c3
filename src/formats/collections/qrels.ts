// Reads the qrels that a name stands for. A collection may keep one split's qrels in several files.
import { InputError } from '../../base/errors.ts';
import { quoted } from '../../base/phrases.ts';
import { filesOf } from './find.ts';

type Grades = ReadonlyMap<string, ReadonlyMap<string, number>>;

/** Reads a file with `read`, or else joins the files of a collection's qrels. */
export async function readNamedQrels(name: string, read: (file: string) => Promise<Grades>): Promise<Grades> {
  const files = await filesOf(name, 'qrels');
  if (files.length === 1) return read(files[0]);
  const joined = new Map<string, Map<string, number>>();
  for (const file of files) {
    for (const [topic, judgements] of await read(file)) {
      const known = joined.get(topic) ?? new Map<string, number>();
      joined.set(topic, known);
      for (const [docno, grade] of judgements) {
        if ((known.get(docno) ?? grade) !== grade) {
          const cause = `document ${quoted(docno)} has another grade for topic ${quoted(topic)} in an earlier file.`;
          throw new InputError(`${cause} Keep one grade for each pair.`, { file });
        }
        known.set(docno, grade);
      }
    }
  }
  return joined;
}
