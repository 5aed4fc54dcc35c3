// The report that ltr-train prints.

import { counted, listed } from '../../base/phrases.ts';
import { formatFixed } from '../../evaluation/decimals.ts';
import type { TrainingSummary } from '../../pipeline/train-ranker.ts';
import { textTable } from './table.ts';

const figure = (value: number | undefined) => (value === undefined ? '-' : formatFixed(value, 4));

/** A score, with the first stage's on the same topics where that is known. */
function compared(score: number | undefined, firstStage: number | undefined): string {
  if (score === undefined || firstStage === undefined) return figure(score);
  const sign = score < firstStage ? '-' : '+';
  return `${figure(score)} (first stage ${figure(firstStage)}, ${sign}${figure(Math.abs(score - firstStage))})`;
}

export function trainingReport(summary: TrainingSummary): string {
  const { measure, folds, score, tried, setting, trees, validation, training, firstStage, importances, ablation } =
    summary;
  const { adapted, choice } = summary;
  const parts: string[] = [];
  const table = (head: string[], rows: string[][], align: string) => parts.push(textTable([head, ...rows], align));
  if (folds) {
    const rows = folds.map((fold) => [
      fold.name,
      String(fold.topics.length),
      figure(fold.validation),
      figure(fold.test),
      ...(firstStage ? [figure(fold.firstStage)] : []),
      fold.setting,
    ]);
    const scores = ['validation', 'test', ...(firstStage ? ['first stage'] : [])];
    table(['fold', 'topics', ...scores, 'setting'], rows, `lr${'r'.repeat(scores.length)}l`);
    parts.push(
      `${folds.length > 1 ? 'cross-validated' : 'held-out'} ${measure} ${compared(score, firstStage?.score)}\n`,
    );
  }
  if (tried)
    table(
      ['setting', 'validation'],
      tried.map((each) => [each.setting, figure(each.validation)]),
      'lr',
    );
  if (choice?.topics) {
    const rows = choice.candidates.map((each) => [
      each.setting,
      figure(each.score),
      each.setting === choice.setting ? 'chosen' : '',
    ]);
    table([`cross-validated on ${counted(choice.topics, 'training topic')}`, measure, ''], rows, 'lrl');
  }
  if (setting) {
    const size = trees === undefined ? '' : `, ${counted(trees, 'tree')}`;
    const sizes = Object.entries(adapted ?? {}).map(([key, value]) => `${key}=${value}`);
    let scored = '';
    if (validation !== undefined) scored = `: validation ${measure} ${compared(validation, firstStage?.validation)}`;
    else if (training !== undefined)
      scored = `: training ${measure} ${compared(training, firstStage?.training)}, which is not a held-out score`;
    parts.push(`${setting}${size}${sizes.length > 0 ? ` with ${listed(sizes)}` : ''}${scored}\n`);
  }
  if (summary.ideal === 'candidates' && (score ?? validation ?? training) !== undefined)
    parts.push('The ideal ranking comes from the candidates only. To score as eval does, give --qrels.\n');
  if (importances)
    table(
      ['feature', 'importance'],
      importances.map((each) => [each.feature, figure(each.signed ?? each.share)]),
      'lr',
    );
  if (ablation) {
    const rows = ablation.map((each) => [each.feature, figure(each.score), figure(each.adds)]);
    table(['feature', `${measure} without it`, 'adds'], rows, 'lrr');
  }
  return parts.join('\n');
}
