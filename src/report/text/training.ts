// The report that ltr-train prints.

import { counted } from '../../base/phrases.ts';
import { formatFixed } from '../../evaluation/decimals.ts';
import type { TrainingSummary } from '../../pipeline/train-ranker.ts';
import { textTable } from './table.ts';

const figure = (value: number | undefined) => (value === undefined ? '-' : formatFixed(value, 4));

export function trainingReport(summary: TrainingSummary): string {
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
