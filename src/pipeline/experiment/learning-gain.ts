// Compares each learned ranking of an experiment with its own first stage, which need not be one of the systems.
import type { Warn } from '../../base/errors.ts';
import { formatFixed } from '../../evaluation/decimals.ts';
import { scoreRanking } from '../../evaluation/judge.ts';
import { resolveMeasure } from '../../evaluation/resolve.ts';
import type { Qrels } from '../../formats/qrels/read.ts';
import { unpackRanking } from '../../formats/runs/packed.ts';
import type { Topic } from '../../formats/topics/read.ts';
import { warnIfBelow } from '../../learning/first-stage-score.ts';
import { meanOf } from '../../learning/judge.ts';
import type { FittedPipeline } from '../engine.ts';
import { labelTopics } from '../stages/stage.ts';

/**
 * Returns a sentence for each learn stage that was fitted, and warns if it made the ranking worse. `ranked` holds the
 * topics that a fit did not see, whose rows have been computed already.
 */
export async function describeLearning(
  fits: readonly { fit: FittedPipeline; ranked: readonly Topic[] }[],
  qrels: Qrels,
  warn: Warn,
): Promise<string[]> {
  const sentences: string[] = [];
  for (const [position, { fit: fitted }] of fits[0].fit.steps.entries()) {
    if (!fitted?.model) continue;
    const measure = resolveMeasure(fitted.measure);
    const scoreAfter = async (step: number) => {
      const values: number[] = [];
      for (const { fit, ranked } of fits) {
        const topics = labelTopics(ranked, qrels);
        const read = await fit.steps[step].flow.rows(topics, () => {});
        for (const topic of topics)
          values.push(scoreRanking(measure, unpackRanking(read(topic)).docnos, topic.judgements));
      }
      return meanOf(measure, values);
    };
    // The step before is the features stage, which keeps the first stage's order.
    const [score, firstStage] = [await scoreAfter(position), await scoreAfter(position - 1)];
    const [own, first] = [score, firstStage].map((value) => formatFixed(value, 4));
    sentences.push(`held-out ${measure.name} is ${own} after learning, and ${first} for the first stage`);
    warnIfBelow({ score, firstStage }, measure, 'held-out', warn);
  }
  return sentences;
}
