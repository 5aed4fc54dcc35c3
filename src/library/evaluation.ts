// The library's `evaluate` and `compare`, which call the operations of the same names with values in memory.

import { resolveMeasures } from '../evaluation/comparison/compare.ts';
import { pick } from '../notation/options.ts';
import { defaultsOf } from '../notation/resolve-options.ts';
import { compareOperation } from '../operations/compare.ts';
import { evalOperation } from '../operations/eval.ts';
import { quietContext } from '../operations/operation.ts';
import { type MeasuredValue, valuesByName } from '../report/text/evaluation.ts';
import { call } from './calls.ts';
import { type OptionsOf, optionSets } from './option-sets.ts';
import type { Qrels, Run, Warned, WarnOptions } from './types.ts';
import { checkPath, checkQrels, isRecord, rankingsOf, wrongValue } from './values.ts';

export interface MeasureOptions extends OptionsOf<'measures'>, WarnOptions {}

export interface EvaluateOptions extends OptionsOf<'evaluate'>, WarnOptions {}

/** Values are keyed by the names that `whippet eval` prints. */
export interface Evaluation {
  measures: Record<string, number>;
  topics: { topic: string; measures: Record<string, number> }[];
}

export interface CompareOptions extends OptionsOf<'compare'>, WarnOptions {
  test?: 't' | 'wilcoxon' | 'randomisation';
}

export interface Comparison {
  /** Every judged topic, in the order of `perTopic`. */
  topics: string[];
  /** The baseline comes first. */
  systems: {
    name: string;
    /** The share of the top ten that has no grade. */
    unjudged: number;
    scores: {
      measure: string;
      mean: number;
      perTopic: number[];
      /** Null for the baseline. */
      versus: {
        difference: number;
        interval: [low: number, high: number];
        won: number;
        lost: number;
        tied: number;
        p: number;
        adjustedP: number;
        significant: boolean;
      } | null;
    }[];
  }[];
}

/** Scores a run as `whippet eval` does. The qrels and the run may each be a file's path. */
export function evaluate(
  qrels: Qrels | string,
  run: Run | string,
  options: EvaluateOptions = {},
): Promise<Warned<Evaluation>> {
  return call('evaluate', optionSets.evaluate, options, async (own, warn) => {
    const measures = resolveMeasures(own.measures, own.level, own.judgedOnly);
    const columns = measures.map(
      (measure) => ({ kind: 'measure', name: measure.name, measure, perTopic: true }) as const,
    );
    const given = { runs: [runOrPath(run, 'the run')], qrels: qrelsOrPath(qrels), columns, perTopic: true };
    const input = { ...defaultsOf(evalOperation.options), ...own, ...given };
    const [{ summary = [], topics = [] }] = await evalOperation.run(input, quietContext(warn));
    // Every column is a measure, so every value is a number.
    const numbers = (cells: MeasuredValue[]) => valuesByName(cells) as Record<string, number>;
    return {
      measures: numbers(summary),
      topics: topics.map(({ topic, cells }) => ({ topic, measures: numbers(cells) })),
    };
  });
}

/** Compares named runs with the first, on every judged topic, as `whippet compare` does. */
export function compare(
  qrels: Qrels | string,
  systems: readonly { name: string; run: Run | string }[],
  options: CompareOptions = {},
): Promise<Warned<Comparison>> {
  return call('compare', optionSets.compare, options, async (own, warn) => {
    if (!Array.isArray(systems)) throw wrongValue('the systems', 'an array of { name, run }', systems);
    const named = systems.map((system) => {
      if (!isRecord(system) || typeof system.name !== 'string') throw wrongValue('a system', '{ name, run }', system);
      return { name: system.name, run: runOrPath(system.run, `the run of ${system.name}`) };
    });
    const given = { qrels: qrelsOrPath(qrels), name: named.map(({ name }) => name), runs: named.map(({ run }) => run) };
    const input = { ...defaultsOf(compareOperation.options), ...own, measure: own.measures, ...given };
    const { comparison } = await compareOperation.run(input, quietContext(warn));
    return {
      topics: comparison.topics,
      systems: comparison.systems.map((system) => pick(system, 'name', 'unjudged', 'scores')),
    };
  });
}

function qrelsOrPath(qrels: Qrels | string): Qrels | string {
  return typeof qrels === 'string' ? checkPath('the qrels', qrels) : checkQrels(qrels);
}

function runOrPath(run: Run | string, subject: string) {
  return typeof run === 'string' ? checkPath(subject, run) : rankingsOf(run, subject);
}
