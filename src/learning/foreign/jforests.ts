// Reads the XML ensembles of Jforests, the learner that Terrier uses.
import type { Tree } from '../model/model.ts';
import { type JforestsStatistics, largestValueAt } from './jforests-statistics.ts';
import { columnsUsed, damaged, type ModelFormat, numberOf, numbersOf } from './model.ts';

/**
 * Jforests rounds each feature to an integer and compares that with <Thresholds>. These are converted to thresholds
 * that split unrounded values in the same way. <OriginalThresholds> is only approximate: it may give 3.9999 for the
 * value 4.
 */
export const jforests: ModelFormat = {
  name: 'Jforests',
  recognises: (text) => /^(<\?xml[^>]*>\s*)?<Ensemble>/.test(text),
  parse(text, file, warn, statistics) {
    if (!text.endsWith('</Ensemble>')) throw damaged(file, 'it stops before </Ensemble>');
    let statisticsFit = true;
    const trees = text
      .split(/<Tree\b/)
      .slice(1)
      .map((xml): Tree => {
        const list = (tag: string) => numbersOf(new RegExp(`<${tag}>([^<]*)<`).exec(xml)?.[1], `<${tag}>`, file);
        const weight = numberOf(/weight="(.*?)"/.exec(xml)?.[1], "a tree's weight", file);
        const [feature, original] = [list('SplitFeatures'), list('OriginalThresholds')];
        const exact = statistics && exactThresholds(feature, list('Thresholds'), original, statistics, file);
        if (exact?.fits === false) statisticsFit = false;
        return {
          feature,
          threshold: exact?.thresholds ?? original,
          left: list('LeftChildren'),
          right: list('RightChildren'),
          leaves: list('LeafOutputs').map((output) => weight * output),
        };
      });
    if (trees.length === 0) throw damaged(file, 'it has no trees');
    if (!statistics)
      warn(
        `${file}: without its feature statistics, a value at a threshold may take a different branch than in Jforests. Copy jforests-feature-stats.txt to ${file}.features, or name it with --jforests-statistics.`,
      );
    else if (!statisticsFit)
      warn(
        `the ranges in ${statistics.file} do not give the thresholds in ${file}, so the model was probably trained with other statistics. They are used, as in Jforests.`,
      );
    return {
      model: { kind: 'trees', ...columnsUsed(trees, file), base: 0, comparison: '<=', precision: 'float64', trees },
    };
  },
};

/** `fits` says whether each original threshold rounds to the integer beside it, as it does with the right statistics. */
function exactThresholds(
  features: number[],
  levels: number[],
  original: number[],
  statistics: JforestsStatistics,
  file: string,
) {
  if (levels.length !== features.length) throw damaged(file, 'a tree does not have a threshold for each split');
  const scales = features.map((feature) => statistics.scaleOf(feature + 1));
  return {
    thresholds: scales.map((scale, split) => largestValueAt(scale, levels[split])),
    fits: scales.every((scale, split) => Math.abs(scale.round(original[split]) - levels[split]) <= 1),
  };
}
