// Names and evaluates the runs of a comparison, and warns if they are not comparable.
import { basename } from 'node:path';
import { describePlace, InputError, type Warn } from '../../base/errors.ts';
import { counted, examples, grouped, listed, quoted } from '../../base/phrases.ts';
import { mergeWarnings, note } from '../../base/warnings.ts';
import type { Qrels } from '../../formats/qrels/read.ts';
import type { Run } from '../../formats/runs/run.ts';
import { type Evaluation, evaluate } from '../evaluate.ts';
import { type JudgedRun, judgeRun, judgeRunFile, type Rankings } from '../judge.ts';
import type { Measure } from '../measure.ts';

/** A named run: a file's path, a run that has been read or judged, or each topic's documents in rank order. */
export interface NamedRun {
  name: string;
  run: string | Run | Rankings | JudgedRun;
}

export interface ScoredSystem extends Evaluation {
  name: string;
  /** The length of its longest ranking for a judged topic. */
  depth: number;
}

/** Names each run by its file's base name, or by the whole path if two files share a base name. */
export function nameRuns(files: readonly string[]): string[] {
  if (files.filter((file) => file === '-').length > 1) throw new InputError('only one file can be read from stdin');
  const short = (file: string) => basename(describePlace({ file }));
  return files.map((file, i) => {
    const name = files.some((other) => other !== file && short(other) === short(file)) ? file : short(file);
    const earlier = files.slice(0, i).filter((other) => other === file).length;
    return earlier > 0 ? `${name} (${earlier + 1})` : name;
  });
}

/** Scores every system on every judged topic, and warns where the runs differ in topics or depth. */
export async function scoreSystems(
  qrels: Qrels,
  systems: readonly NamedRun[],
  measures: readonly Measure[],
  warn: Warn,
): Promise<ScoredSystem[]> {
  const twin = systems.find(({ name }, i) => systems.findIndex((other) => other.name === name) < i);
  if (twin) throw new InputError(`two systems are called ${quoted(twin.name)}. Give each its own name.`);
  const runs: JudgedRun[] = [];
  for (const { name, run } of systems) runs.push({ ...(await judge(run, qrels, warn)), name });
  const scored = await mergeWarnings(warn, (about) =>
    runs.map((run) => {
      const evaluation = evaluate(qrels, run, measures, about(run.name), { complete: true });
      const depth = evaluation.rankings.reduce((most, { retrieved }) => Math.max(most, retrieved), 0);
      return { ...evaluation, name: run.name, depth };
    }),
  );
  for (const run of runs.slice(1)) warnOfTopics(runs[0], run, warn);
  if (scored.some(({ depth }) => depth !== scored[0].depth)) {
    const least = Math.min(...scored.map(({ depth }) => depth));
    const depths = listed(scored.map(({ name, depth }) => `${grouped(depth)} in ${name}`));
    const message = `the runs differ in depth: ${depths}. A measure that looks past rank ${grouped(least)} is not comparable between them.`;
    const deepest = Math.max(...scored.map(({ depth }) => depth));
    warn(scored.every((system) => system.depth === deepest || ranOutOfMatches(system)) ? note(message) : message);
  }
  return scored;
}

/** A run that was cut at some depth has many topics of that length. One that holds all its matches has hardly any. */
function ranOutOfMatches({ rankings, depth }: ScoredSystem): boolean {
  return 20 * rankings.filter(({ retrieved }) => retrieved === depth).length <= rankings.length;
}

async function judge(run: NamedRun['run'], qrels: Qrels, warn: Warn): Promise<JudgedRun> {
  if (typeof run === 'string') return judgeRunFile(run, qrels, warn);
  return 'name' in run ? run : judgeRun(run, qrels);
}

function warnOfTopics(baseline: JudgedRun, run: JudgedRun, warn: Warn): void {
  const only = (own: JudgedRun, other: JudgedRun) => {
    const topics = [...own.topics.keys()].filter((topic) => !other.topics.has(topic));
    return topics.length > 0 ? [`${counted(topics.length, 'topic')} only in ${own.name} (${examples(topics, 3)})`] : [];
  };
  const parts = [...only(baseline, run), ...only(run, baseline)];
  if (parts.length > 0) warn(`${baseline.name} and ${run.name} differ in topics: ${listed(parts)}.`);
}
