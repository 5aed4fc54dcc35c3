// In a table of qrels, `#` and quotes may be part of an id or part of the syntax. These functions decide which, by
// looking at the whole file.
import { describePlace, type Warn } from '../../base/errors.ts';
import { counted, examples } from '../../base/phrases.ts';
import { attachSubtopics, subtopicsOf } from './subtopics.ts';

type Table = Map<string, Map<string, number>>;

/**
 * One or two quoted ids could be titles, as in FEVER. If there are more and all are quoted, a program added the quotes.
 */
const MOST_QUOTED_TITLES = 2;

/** Drops the rows of `#7` where the file also has topic `7`, since those are judgements that were commented out. */
export function dropCommentedTopics(qrels: Table, file: string, warn: Warn): void {
  const marked = [...qrels.keys()].filter((topic) => topic.startsWith('#'));
  const comments = marked.filter((topic) => qrels.has(topic.replace(/^#+/, '')));
  for (const topic of comments) qrels.delete(topic);
  const kept = marked.filter((topic) => qrels.has(topic));
  const place = describePlace({ file });
  if (comments.length > 0) warn(`${place}: skipped the rows of ${examples(comments)} as comments.`);
  if (kept.length === 0 || kept.length === qrels.size) return;
  warn(
    `${place}: read ${counted(kept.length, 'topic id')} with a leading #: ${examples(kept)}. To comment a row out, put a space after the #.`,
  );
}

/** Removes the quotes from a column in which every id has them, as R's `write.table` leaves it. */
export function removeUniformQuotes(qrels: Table, file: string, warn: Warn): void {
  const isQuoted = (id: string) => /^".+"$/.test(id);
  const unquoted = (id: string) => id.slice(1, -1).replaceAll('""', '"');
  const unquotedKeys = <T>(map: ReadonlyMap<string, T>) =>
    new Map(Array.from(map, ([id, each]) => [unquoted(id), each]));
  const topics = [...qrels];
  const docnos = topics.flatMap(([, judgements]) => [...judgements.keys()]);
  const [topicsQuoted, docnosQuoted] = [topics.every(([topic]) => isQuoted(topic)), docnos.every(isQuoted)];
  const most = Math.max(topicsQuoted ? topics.length : 0, docnosQuoted ? docnos.length : 0);
  if (most <= MOST_QUOTED_TITLES && !(topicsQuoted && docnosQuoted)) return;
  qrels.clear();
  for (const [topic, judgements] of topics) {
    const grades = docnosQuoted ? unquotedKeys(judgements) : judgements;
    const subtopics = subtopicsOf(judgements);
    if (docnosQuoted && subtopics) attachSubtopics(grades, unquotedKeys(subtopics));
    qrels.set(topicsQuoted ? unquoted(topic) : topic, grades);
  }
  warn(`${describePlace({ file })}: removed the quotes around every ${docnosQuoted ? 'docno' : 'topic id'}.`);
}
