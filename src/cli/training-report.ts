import { counted } from '../base/phrases.ts';
import { formatFixed } from '../evaluation/decimals.ts';
import type { Importance } from '../learning/importance.ts';
import type { TrainingProgress } from '../learning/learner.ts';
import type { Learned } from '../pipeline/train-ranker.ts';
import { textTable } from '../report/text/table.ts';
import type { Terminal } from './command.ts';

interface Summary extends Omit<Learned, 'model'> {
  measure: string;
  setting?: string;
  trees?: number;
  importances?: Importance[];
}

const figure = (value: number | undefined) => (value === undefined ? '-' : formatFixed(value, 4));

/** A line for each tenth of the work, and one every few seconds where those are far apart. */
export function stepReporter(measure: string, terminal: Terminal): (step: TrainingProgress) => void {
  let [tenths, due] = [0, performance.now() + 3000];
  return ({ unit, done, total, validation }) => {
    if (Math.floor((10 * done) / total) === tenths && performance.now() < due) return;
    [tenths, due] = [Math.floor((10 * done) / total), performance.now() + 3000];
    terminal.say(
      `${unit} ${done} of ${total}${validation === undefined ? '' : `: validation ${measure} ${figure(validation)}`}`,
    );
  };
}

export function trainingReport(summary: Summary): string {
  const { measure, folds, score, tried, setting, trees, validation, importances, ablation } = summary;
  const parts: string[] = [];
  const table = (head: string[], rows: string[][], align: string) => parts.push(textTable([head, ...rows], align));
  if (folds) {
    const rows = folds.map((fold) => [
      fold.name,
      String(fold.topics.length),
      figure(fold.validation),
      figure(fold.test),
      fold.setting,
    ]);
    table(['fold', 'topics', 'validation', 'test', 'setting'], rows, 'lrrrl');
    parts.push(`cross-validated ${measure} ${figure(score)}\n`);
  }
  if (tried)
    table(
      ['setting', 'validation'],
      tried.map((each) => [each.setting, figure(each.validation)]),
      'lr',
    );
  if (setting) {
    const size = trees === undefined ? '' : `, ${counted(trees, 'tree')}`;
    parts.push(`${setting}${size}${validation === undefined ? '' : `: validation ${measure} ${figure(validation)}`}\n`);
  }
  if (importances)
    table(
      ['feature', 'importance'],
      importances.map((each) => [each.feature, figure(each.share)]),
      'lr',
    );
  if (ablation) {
    const rows = ablation.map((each) => [each.feature, figure(each.score), figure(each.adds)]);
    table(['feature', `${measure} without it`, 'adds'], rows, 'lrr');
  }
  return parts.join('\n');
}
