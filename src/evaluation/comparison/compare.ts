// Compares several systems with a baseline: their means, per-topic values, significance tests and confidence intervals.
import { InputError, type Warn } from '../../base/errors.ts';
import { findNamed } from '../../base/names.ts';
import { DEFAULT_SEED } from '../../base/random.ts';
import type { Qrels } from '../../formats/qrels/read.ts';
import { interruptibly } from '../../jobs/interrupt.ts';
import { countWithin, type JudgedRanking, type Measure, ratio } from '../measure.ts';
import { resolveMeasure, splitMeasures } from '../resolve.ts';
import { pairedTests } from '../significance/list.ts';
import { DEFAULT_TRIALS } from '../significance/paired-test.ts';
import type { Comparison, Extra } from './comparison.ts';
import { contrast } from './contrast.ts';
import { type NamedRun, scoreSystems } from './systems.ts';

export interface ComparisonSettings extends Partial<Pick<Comparison, Chosen>> {
  measures?: readonly string[];
}

type Chosen = 'test' | 'correction' | 'alpha' | 'seed' | 'trials' | 'level' | 'unjudgedAt';

const DEFAULT_MEASURES = ['AP', 'nDCG@10', 'P@10'];

/** Compares each system with the first, on every judged topic. A topic without results counts as an empty ranking. */
export async function compareSystems(
  qrels: Qrels,
  systems: readonly (NamedRun & { extras?: readonly Extra[] })[],
  given: ComparisonSettings,
  warn: Warn,
): Promise<Comparison> {
  const { correction = 'holm', alpha = 0.05, seed = DEFAULT_SEED, trials = DEFAULT_TRIALS } = given;
  const { level = 1, unjudgedAt = 10 } = given;
  if (systems.length === 0) throw new InputError('there is no system to compare');
  if (!(alpha > 0 && alpha < 1)) throw new InputError(`alpha must be above 0 and below 1, not ${alpha}`);
  const test = findNamed('test', pairedTests, given.test ?? 't').name;
  const settings = { test, correction, alpha, seed, trials, level, unjudgedAt };
  const measures = resolveMeasures(given.measures, level);
  const scored = await scoreSystems(qrels, systems, measures, warn);
  const { topics } = scored[0];
  if (topics.length === 1 && systems.length > 1)
    warn('only one topic is judged, so significance tests and intervals are meaningless.');
  const contrasts = await interruptibly(() => contrast(measures, scored, settings));
  return {
    ...settings,
    measures: measures.map(({ name, higherIsBetter }) => ({ name, higherIsBetter })),
    systems: scored.map(({ name, rankings, depth, summary, values }, s) => ({
      name,
      answered: rankings.filter(({ retrieved }) => retrieved > 0).length,
      depth,
      unjudged: unjudgedShare(rankings, unjudgedAt),
      extras: [...(systems[s].extras ?? [])],
      scores: measures.map((measure, m) => ({
        measure: measure.name,
        mean: summary[m],
        versus: s === 0 ? null : contrasts[m][s - 1],
        perTopic: [...values[m]],
      })),
    })),
    topics,
  };
}

/** Resolves the named measures without duplicates, or the default ones if none is named. */
export function resolveMeasures(names: readonly string[] = [], level?: number, judgedOnly?: boolean): Measure[] {
  const measures = (names.length > 0 ? names.flatMap(splitMeasures) : DEFAULT_MEASURES).map((name) =>
    resolveMeasure(name, { level, judgedOnly }),
  );
  return [...new Map(measures.map((measure) => [measure.name, measure])).values()];
}

function unjudgedShare(rankings: readonly JudgedRanking[], depth: number): number {
  let [shown, judged] = [0, 0];
  for (const ranking of rankings) {
    shown += Math.min(ranking.retrieved, depth);
    for (let i = countWithin(ranking, depth) - 1; i >= 0; i--) if (ranking.grades[i] >= 0) judged++;
  }
  return ratio(shown - judged, shown);
}
