// Reads the topics that a name stands for, and keeps those that are judged.
import { InputError, type Warn } from '../../base/errors.ts';
import { counted, examples } from '../../base/phrases.ts';
import { normalForm } from '../../base/spellings.ts';
import { readQrels } from '../qrels/read.ts';
import { filesOf, judgingQrels } from './find.ts';

/** Reads a file with `read`, or else the judged topics of a collection. `judged` is the value of `--judged-topics`. */
export async function readNamedTopics<T extends { id: string }>(
  name: string,
  judged: string | undefined,
  read: (file: string) => Promise<T[]>,
  warn: Warn,
): Promise<T[]> {
  let topics: T[] = [];
  for (const file of await filesOf(name, 'topics')) topics = topics.concat(await read(file));
  const qrels = await judgingQrels(name, judged);
  return qrels === undefined ? topics : keepJudged(topics, qrels, warn);
}

/** Keeps the order of the topics. Warnings about the qrels themselves are left to the command that evaluates. */
export async function keepJudged<T extends { id: string }>(topics: readonly T[], qrels: string, warn: Warn) {
  const judged = new Set(Array.from((await readQrels(qrels, () => {})).keys(), normalForm));
  const kept = topics.filter(({ id }) => judged.has(normalForm(id)));
  if (kept.length === 0) {
    const ids = examples(topics.map(({ id }) => id));
    const cause = `no topic is judged. The topics have ${ids}; the qrels have ${examples([...judged])}.`;
    throw new InputError(`${cause} Ids must match as text.`, { file: qrels });
  }
  for (const { id } of kept) judged.delete(normalForm(id));
  if (judged.size > 0)
    warn(`${qrels}: the topics lack ${counted(judged.size, 'judged topic')}: ${examples([...judged])}.`);
  return kept;
}
