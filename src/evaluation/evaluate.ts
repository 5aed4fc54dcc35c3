// Evaluation computes trec_eval's measures, and others, for a run against qrels.
//
// judge.ts first reduces each topic's ranking to the ranks and grades of its judged documents. resolve.ts turns measure
// names into measures, each of which is defined in a file under measures/. This file joins the two, and aggregates over
// topics. comparison/, significance/ and check/ build on its result.
import { compareUtf8 } from '../base/byte-order.ts';
import { InputError, type Warn } from '../base/errors.ts';
import { counted, examples } from '../base/phrases.ts';
import { warnOfSpellings } from '../base/spellings.ts';
import type { Judgements, Qrels } from '../formats/qrels/read.ts';
import { subtopicsOf } from '../formats/qrels/subtopics.ts';
import { adviseOnExtensions } from './docnos.ts';
import type { JudgedRun } from './judge.ts';
import { aggregate, countGrades, type JudgedRanking, type Measure, type MeasureScorer } from './measure.ts';
import { explainTopicIds } from './topic-ids.ts';

export interface Evaluation {
  /** The topics evaluated, in byte order, which is the order in which trec_eval sums them. */
  topics: string[];
  rankings: JudgedRanking[];
  /** By measure, then by topic. */
  values: Float64Array[];
  /** By measure. */
  summary: number[];
}

const MAX_PREPARED = 256;
const NOTHING_RETRIEVED: JudgedRanking = { retrieved: 0, count: 0, ranks: [], grades: [] };

/**
 * Scores a judged run, and warns of whatever does not match the qrels. A judged topic with no results is left out,
 * unless `complete` counts it as an empty ranking. The warnings do not name the run, so that several runs can share one.
 */
export function evaluate(
  qrels: Qrels,
  run: JudgedRun,
  measures: readonly Measure[],
  warn: Warn,
  { complete = false } = {},
): Evaluation {
  const topics = joinTopics(qrels, run, complete, warn).sort(compareUtf8);
  if (run.spellings) {
    warnOfSpellings('the qrels and the run', 'topic id', run.spellings.topics, warn);
    warnOfSpellings('the qrels and the run', 'docno', run.spellings.docnos, warn);
  }
  const judgements = (topic: string) => qrels.get(topic) as Judgements;
  const rankings = topics.map((topic) => run.topics.get(topic) ?? NOTHING_RETRIEVED);
  if (run.sample && rankings.every(({ count }) => count === 0)) {
    const { topic, docnos } = run.sample;
    const advice = adviseOnExtensions(docnos, [...judgements(topic).keys()]);
    warn(
      `no retrieved document is judged. Topic ${topic} starts with ${examples(docnos)}; its qrels have ${examples([...judgements(topic).keys()], 3)}.${advice}`,
    );
  }
  const values = measures.map(() => new Float64Array(topics.length));
  // With sparse judgements many topics have the same grade counts, so they can share their scorers.
  const prepared = new Map<string, MeasureScorer[]>();
  topics.forEach((topic, t) => {
    const grades = countGrades(judgements(topic).values());
    const subtopics = subtopicsOf(judgements(topic));
    const key = JSON.stringify(subtopics ? topic : grades);
    const scorers = prepared.get(key) ?? measures.map((measure) => measure.forTopic(grades, subtopics));
    if (prepared.size < MAX_PREPARED) prepared.set(key, scorers);
    for (let m = 0; m < scorers.length; m++) values[m][t] = scorers[m](rankings[t]);
  });
  return { topics, rankings, values, summary: measures.map((measure, m) => aggregate(measure, values[m])) };
}

function joinTopics(qrels: Qrels, run: JudgedRun, complete: boolean, warn: Warn): string[] {
  const judged = [...qrels.keys()];
  const { name } = run;
  const topics = [...run.topics.keys()];
  const shared = judged.filter((topic) => run.topics.has(topic));
  const cause = shared.length < judged.length ? explainTopicIds(topics, judged, true) : '';
  if (shared.length === 0) {
    throw new InputError(
      `${name}: no topic is in both the run and the qrels. The run has ${examples(topics) || 'none'}; the qrels have ${examples(judged)}.${cause || ' Ids must match as text.'}`,
    );
  }
  const missing = judged.filter((topic) => !run.topics.has(topic));
  const unjudged = topics.filter((topic) => !qrels.has(topic));
  if (missing.length > 0) {
    const outcome = complete ? 'They count as empty rankings.' : 'They are left out; -c counts them.';
    warn(`no results for ${counted(missing.length, 'judged topic')}: ${examples(missing)}. ${outcome}`);
  }
  if (unjudged.length > 0) {
    const hint = missing.length > 0 ? ' If the two files number their topics differently, every value is wrong.' : '';
    warn(`left out ${counted(unjudged.length, 'topic')} that the qrels lack: ${examples(unjudged)}.${cause || hint}`);
  }
  return complete ? judged : shared;
}
