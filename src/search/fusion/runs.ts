// Fuses whole runs topic by topic, and warns where their topics or docnos do not match.
import { describePlace, InputError, type Warn } from '../../base/errors.ts';
import { counted, examples } from '../../base/phrases.ts';
import { unifySpellings, warnOfSpellings } from '../../base/spellings.ts';
import type { Run } from '../../formats/runs/run.ts';
import type { Ranking } from '../../formats/runs/topic.ts';
import { inTopic } from '../in-topic.ts';
import type { Fusion } from './declaration.ts';
import { fuseTopic } from './fuse.ts';

/** A run that has been read, or each topic's ranking in memory. */
export type RunToFuse = Run | ReadonlyMap<string, Ranking>;

const EMPTY: Ranking = { docnos: [], scores: new Float64Array() };

/** Each topic of any of the runs, in order of first appearance, with its merged ranking. */
export function* fuseRuns(
  fusion: Fusion,
  runs: readonly RunToFuse[],
  depth: number,
  warn: Warn,
): Generator<[topic: string, ranking: Ranking]> {
  if (fusion.weights.every((weight) => weight === 0))
    throw new InputError(`${fusion.name} gives every run a weight of 0`);
  let overlap = false;
  const ids = runs.map((run) => ('results' in run ? run.topics : [...run.keys()]));
  const spellings = unifySpellings(ids);
  warnOfSpellings('the runs', 'topic id', spellings, warn);
  // For each run, a map from a topic's id in the output to that run's own spelling of it.
  const topics = ids.map((own) => new Map(own.map((id) => [spellings.get(id) ?? id, id])));
  const respelled = new Map<string, string>();
  for (const topic of joinTopics(runs, topics, warn)) {
    const rankings = runs.map((run, r) => {
      const id = topics[r].get(topic) ?? topic;
      return 'results' in run ? run.ranking(id) : (run.get(id) ?? EMPTY);
    });
    overlap ||= shareDocument(rankings);
    yield [topic, inTopic(topic, () => fuseTopic(fusion, rankings, depth, respelled))];
  }
  warnOfSpellings('the runs', 'docno', respelled, warn);
  if (!overlap && respelled.size === 0)
    warn('no two runs have a document in common for any topic. Check that they spell docnos alike.');
}

function joinTopics(runs: readonly RunToFuse[], topics: readonly Map<string, string>[], warn: Warn): string[] {
  const own = topics.map((each) => new Set(each.keys()));
  const all = [...new Set(own.flatMap((topics) => [...topics]))];
  runs.forEach((run, r) => {
    const name = 'results' in run ? describePlace({ file: run.file }) : `run ${r + 1}`;
    const missing = all.filter((topic) => !own[r].has(topic));
    if (missing.length === 0) return;
    const mine = [...own[r]];
    if (mine.length > 0 && !mine.some((topic) => own.some((other, o) => o !== r && other.has(topic)))) {
      throw new InputError(
        `${name} shares no topic with another run. It has ${examples(mine)}; the others have ${examples(missing)}. Ids must match as text.`,
      );
    }
    warn(
      `${name}: no results for ${counted(missing.length, 'topic')}: ${examples(missing)}. The other runs rank them.`,
    );
  });
  return all;
}

function shareDocument(rankings: readonly Ranking[]): boolean {
  const all = rankings.flatMap(({ docnos }) => docnos);
  return new Set(all).size < all.length;
}
