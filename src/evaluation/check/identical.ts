// Finds where a run's rankings differ from a baseline's, for `check --identical`.
import { matchSpellings } from '../../base/spellings.ts';
import type { Run } from '../../formats/runs/run.ts';
import type { Rankings } from '../judge.ts';

/** The first rank at which a topic's two rankings differ. A docno is null if that ranking has already ended. */
export interface Divergence {
  topic: string;
  rank: number;
  docno: string | null;
  expected: string | null;
}

/** The topics, judged or not, whose documents or their order differ. Scores, tags and Unicode normalisation do not count. */
export function findDivergences(run: Run | Rankings, baseline: Run | Rankings): Divergence[] {
  const [own, theirs] = [[...topicsOf(run)], [...topicsOf(baseline)]];
  const spellings = matchSpellings(theirs, own);
  const respelled = new Set(spellings.values());
  return [...new Set([...theirs, ...own.filter((topic) => !respelled.has(topic))])].flatMap((topic) => {
    const [found, wanted] = [docnosOf(run, spellings.get(topic) ?? topic), docnosOf(baseline, topic)];
    const docnos = matchSpellings(found, wanted);
    let at = 0;
    while (at < found.length && (docnos.get(found[at]) ?? found[at]) === wanted[at]) at++;
    if (at === found.length && at === wanted.length) return [];
    return { topic, rank: at + 1, docno: found[at] ?? null, expected: wanted[at] ?? null };
  });
}

export function topicsOf(run: Run | Rankings): Iterable<string> {
  return 'results' in run ? run.topics : run.keys();
}

export function docnosOf(run: Run | Rankings, topic: string, depth = Infinity): readonly string[] {
  return 'results' in run ? run.ranking(topic, depth).docnos : (run.get(topic)?.docnos.slice(0, depth) ?? []);
}
