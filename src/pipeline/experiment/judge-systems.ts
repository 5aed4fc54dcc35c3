// Reads each system's rankings one topic at a time, and keeps only what the evaluation and the report need.
import { setImmediate } from 'node:timers/promises';
import { type JudgedRun, judgeRanking, type Rankings } from '../../evaluation/judge.ts';
import type { JudgedRanking } from '../../evaluation/measure.ts';
import { unpackRanking } from '../../formats/runs/packed.ts';
import type { CheckedExperiment } from './experiment.ts';
import type { RankedSystem } from './rank-systems.ts';

const SAMPLE_SIZE = 3;
/** The loop yields after this many topics, so that Ctrl-C can be handled. */
const TOPICS_AT_ONCE = 1000;

/** What `judgeRun` gives for each system's judged topics. The qrels already spell topic ids as the topics do. */
export async function judgeSystems(
  systems: readonly RankedSystem[],
  { topics, qrels }: CheckedExperiment,
): Promise<JudgedRun[]> {
  // With sparse judgements many rankings are judged alike, and those share one object.
  const distinct = new Map<string, JudgedRanking>();
  const runs: JudgedRun[] = [];
  for (const { name, read } of systems) {
    const judged = new Map<string, JudgedRanking>();
    const respelled = new Map<string, string>();
    let sample: JudgedRun['sample'];
    for (const [t, topic] of topics.entries()) {
      if ((t + 1) % TOPICS_AT_ONCE === 0) await setImmediate();
      const judgements = qrels.get(topic.id);
      const docnos = judgements ? unpackRanking(read(topic)).docnos : [];
      if (!judgements || docnos.length === 0) continue;
      sample ??= { topic: topic.id, docnos: docnos.slice(0, SAMPLE_SIZE) };
      const ranking = judgeRanking(docnos, judgements, Infinity, respelled);
      const key = `${ranking.retrieved} ${ranking.ranks} ${ranking.grades}`;
      if (!distinct.has(key) && !ranking.subtopics) distinct.set(key, ranking);
      judged.set(topic.id, distinct.get(key) ?? ranking);
    }
    runs.push({ name, topics: judged, sample, spellings: { topics: new Map(), docnos: respelled } });
  }
  return runs;
}

/** Each system's first `depth` documents for each topic, which are read when they are asked for. */
export function topRankings(
  systems: readonly RankedSystem[],
  { topics }: CheckedExperiment,
  depth: number,
): Rankings[] {
  const byId = new Map(topics.map((topic) => [topic.id, topic]));
  return systems.map(({ read }) => ({
    keys: () => byId.keys(),
    get(id) {
      const topic = byId.get(id);
      return topic && unpackRanking(read(topic), depth);
    },
  }));
}
