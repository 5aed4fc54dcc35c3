// The reports that the run command prints: an experiment's results, its plan, and the verdict on repeating it.
import { counted, printable } from '../../base/phrases.ts';
import type { Comparison } from '../../evaluation/comparison/comparison.ts';
import type { Overview } from '../../evaluation/comparison/overview.ts';
import type { Plan, PlannedStage } from '../../pipeline/experiment/plan.ts';
import { formatComparison } from '../tables/comparison.ts';
import type { TableLayout } from '../tables/layout.ts';
import { textTable } from './table.ts';

/** What each fold chose for each of a system's fitted stages. The fold `null` is the final fit. */
export interface FittedStage {
  system: string;
  stage: string;
  measure: string;
  /** What the stage was fitted on, if that was not each fold's training topics and then all topics. */
  on?: string;
  folds: { fold: string | null; setting: string; score?: number; firstStage?: number; model?: string }[];
}

type WhippetVersion = { version: string; code: string };

export interface Discrepancy {
  kind: 'input' | 'setting' | 'system' | 'result';
  name: string;
  change: 'differs' | 'is new' | 'is gone' | 'was edited' | 'was removed';
}

export interface Verdict {
  identical: boolean;
  differences: Discrepancy[];
  /** A different version of whippet is reported, but does not count as a difference. */
  whippet: { recorded: WhippetVersion; current: WhippetVersion };
  inputs: number;
  results: number;
}

/** A result as it is, or one for each collection if the experiment has several. */
export type ByCollection<T> = T | { collections: Record<string, T> };

type Fitted = { stages: FittedStage[] };

export function outcomeText(
  { comparison, fitted }: { comparison: Comparison | Overview; fitted: ByCollection<Fitted> },
  layout: TableLayout,
): string {
  const head = ['System', 'Stage', 'Fitted', 'On'];
  const rows =
    'collections' in fitted
      ? Object.entries(fitted.collections).flatMap(([name, own]) =>
          choiceRows(own).map((row, i) => [i === 0 ? name : '', ...row]),
        )
      : choiceRows(fitted);
  const choices = textTable(['collections' in fitted ? ['Collection', ...head] : head, ...rows]);
  return (rows.length > 0 ? `${choices}\n` : '') + formatComparison(comparison, 'text', layout);
}

function choiceRows(fitted: Fitted): string[][] {
  return fitted.stages.flatMap(({ system, stage, on, folds: [all, ...folds] }) => {
    if (on) return [[system, stage, all.setting, on]];
    const settings = [...new Set([...folds, all].map(({ setting }) => setting))];
    return settings.map((setting, i) => {
      const count = folds.filter((fold) => fold.setting === setting).length;
      const choosers = [
        count > 0 && `${count} of ${counted(folds.length, 'fold')}`,
        setting === all.setting && 'all topics',
      ];
      return [i === 0 ? system : '', i === 0 ? stage : '', setting, choosers.filter(Boolean).join(', ')];
    });
  });
}

export function planText(plan: ByCollection<Plan>): string {
  if ('collections' in plan)
    return Object.entries(plan.collections)
      .map(([name, own]) => `Collection ${name}\n${planText(own)}`)
      .join('\n');
  const { topics, folds, indexes, systems } = plan;
  const rows = [
    ...indexes.map(({ index, state }) => ['', 'index', index, state]),
    ...systems.flatMap(({ name, stages }) =>
      stages.map((each, i) => [i === 0 ? name : '', each.stage, each.setting, stateOf(each)]),
    ),
  ];
  const scope = `${counted(systems.length, 'system')} on ${counted(topics, 'topic')}${folds > 0 ? `, in ${counted(folds, 'fold')}` : ''}.`;
  return `${textTable([['System', 'Stage', 'Setting', 'State'], ...rows])}\n${scope}\n`;
}

function stateOf({ state, fits, fitOn, sharedWith }: PlannedStage): string {
  const fitting = fits && state === 'to run' && `${fits.cached} of ${counted(fits.total, 'fit')} cached`;
  return [state, fitting, fitOn && `fitted on ${fitOn}`, sharedWith && `shared with ${sharedWith}`]
    .filter(Boolean)
    .join(', ');
}

export function verdictText({
  identical,
  differences,
  whippet: { recorded, current },
  inputs,
  results,
}: Verdict): string {
  const name = ({ version, code }: typeof current) => `${version} (${code})`;
  const lines = identical
    ? [`identical: ${counted(results, 'result')} from ${counted(inputs, 'input')}`]
    : ['not identical:', ...differences.map(({ kind, name, change }) => `  ${kind} ${name} ${change}`)];
  if (recorded.code !== current.code)
    lines.push(`The record is of whippet ${name(recorded)}, and this is ${name(current)}.`);
  return lines.map((line) => `${printable(line)}\n`).join('');
}
