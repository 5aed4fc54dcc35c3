// Checks a run against a baseline or against thresholds, for use as a regression test.
import { InputError, type Warn } from '../../base/errors.ts';
import type { Qrels } from '../../formats/qrels/read.ts';
import { readRun } from '../../formats/runs/read.ts';
import type { Run } from '../../formats/runs/run.ts';
import { resolveMeasures } from '../comparison/compare.ts';
import { nameRuns, type ScoredSystem, scoreSystems } from '../comparison/systems.ts';
import { formatFixed } from '../decimals.ts';
import type { Rankings } from '../judge.ts';
import { type Expectation, holds, parseExpectation, type Relation, shortfall } from './expectation.ts';
import { type Divergence, findDivergences } from './identical.ts';

type RunSource = string | Run | Rankings;

export interface CheckSettings {
  baseline?: RunSource;
  /** The measures on which the run may not be worse than the baseline. */
  measures?: readonly string[];
  /** Thresholds such as `AP>=0.29`. */
  expect?: readonly string[];
  tolerance?: number;
  /** Whether every topic must have the baseline's documents, in its order. */
  identical?: boolean;
  level?: number;
}

/** The result of comparing a measure with a threshold or with the baseline's value. */
export interface MeasureCheck {
  kind: 'baseline' | 'expect';
  passed: boolean;
  measure: string;
  value: number;
  relation: Relation;
  target: number;
  /** The topics that miss their own target by more than the tolerance, worst first. */
  topics: { topic: string; value: number; target: number }[];
}

export interface RankingCheck {
  kind: 'identical';
  passed: boolean;
  topics: Divergence[];
}

export type Check = MeasureCheck | RankingCheck;

export interface CheckResult {
  passed: boolean;
  run: string;
  baseline: string | null;
  tolerance: number;
  /** How many topics are judged. */
  topics: number;
  checks: Check[];
}

/** Compares a run with a baseline, with thresholds or with both. An invalid run raises an InputError. */
export async function checkRun(
  qrels: Qrels,
  run: RunSource,
  settings: CheckSettings,
  warn: Warn,
): Promise<CheckResult> {
  const { baseline, expect = [], tolerance = 0, identical, level } = settings;
  if (baseline === undefined && identical) throw new InputError('--identical needs a run to match: --baseline RUN');
  if (baseline === undefined && expect.length === 0) {
    throw new InputError("there is nothing to check the run against. Give --baseline RUN or --expect 'AP>=0.29'.");
  }
  if (baseline === undefined && settings.measures?.length) {
    warn('--measure applies only with --baseline. Each --expect names its own measure.');
  }
  const expectations = expect.map((text) => parseExpectation(text, { level }));
  const compared = baseline === undefined ? [] : resolveMeasures(settings.measures, level);
  const sources = baseline === undefined ? [run] : [run, baseline];
  const names = nameRuns(sources.map((source, i) => fileOf(source) ?? ['the run', 'the baseline'][i]));
  const loaded: (Run | Rankings)[] = [];
  for (const source of identical ? sources : []) {
    loaded.push(typeof source === 'string' ? await readRun(source, warn) : source);
  }
  const systems = sources.map((source, i) => ({ name: names[i], run: loaded[i] ?? source }));
  const measures = [...compared, ...expectations.map(({ measure }) => measure)];
  const [own, theirs] = await scoreSystems(qrels, systems, measures, warn);
  const checks: Check[] = [
    ...compared.map((measure, m) => {
      const relation = measure.higherIsBetter ? '>=' : '<=';
      return checkMeasure(own, m, { measure, relation, target: theirs.summary[m] }, tolerance, theirs.values[m]);
    }),
    ...expectations.map((expectation, e) => checkMeasure(own, compared.length + e, expectation, tolerance)),
  ];
  if (identical) {
    const topics = findDivergences(loaded[0], loaded[1]);
    checks.push({ kind: 'identical', passed: topics.length === 0, topics });
  }
  const passed = checks.every((check) => check.passed);
  return { passed, run: names[0], baseline: names[1] ?? null, tolerance, topics: own.topics.length, checks };
}

function checkMeasure(
  system: ScoredSystem,
  column: number,
  { measure, relation, target, asPrinted }: Expectation,
  tolerance: number,
  baseline?: Float64Array,
): MeasureCheck {
  // A threshold on a sum, or an equality, says nothing about single topics, so none are listed for those.
  const byTopic = baseline || (measure.aggregation !== 'sum' && relation !== '=');
  const miss = (each: { value: number; target: number }) => shortfall(each.value, relation, each.target);
  const passes = (value: number, own: number) =>
    [value, ...(asPrinted ? [Number(formatFixed(value, 4))] : [])].some((each) =>
      holds(each, relation, own, tolerance),
    );
  const topics = (byTopic ? system.topics : [])
    .map((topic, t) => ({ topic, value: system.values[column][t], target: baseline?.[t] ?? target }))
    .filter((each) => !passes(each.value, each.target))
    .sort((a, b) => miss(b) - miss(a));
  const value = system.summary[column];
  const passed = passes(value, target);
  return { kind: baseline ? 'baseline' : 'expect', passed, measure: measure.name, value, relation, target, topics };
}

function fileOf(source: RunSource): string | undefined {
  if (typeof source === 'string') return source;
  return 'results' in source ? source.file : undefined;
}
