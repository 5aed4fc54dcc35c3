// Diversity qrels judge a document once for each subtopic, whose number is in the second of TREC's four columns.
import { normalForm } from '../../base/spellings.ts';

/** One document's grades by subtopic. */
export type SubtopicGrades = ReadonlyMap<string, number>;

/** A topic's documents, by the normal forms of their docnos. */
export type Subtopics = ReadonlyMap<string, SubtopicGrades>;

/** Kept beside the judgements, so that those stay the plain maps that the library gives and takes. */
const attached = new WeakMap<object, Subtopics>();

export function attachSubtopics(judgements: object, byDocno: Subtopics): void {
  attached.set(judgements, new Map(Array.from(byDocno, ([docno, grades]) => [normalForm(docno), grades])));
}

/** Undefined unless the judgements come from a file with more than one subtopic. */
export function subtopicsOf(judgements: object): Subtopics | undefined {
  return attached.get(judgements);
}
