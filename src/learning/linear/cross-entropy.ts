// ListNet's loss and its gradient, and the task that computes them for shards of the training data.
import { exp } from '../../base/math/exponentials.ts';
import { ln } from '../../base/math/logarithms.ts';
import { defineTask } from '../../jobs/task.ts';
import { loadSpilled } from '../spill-files.ts';
import type { LossAndGradient } from './lbfgs.ts';
import type { TrainingShard } from './standardise.ts';

/** Replaces each label with the row's probability of ranking first: softmax(beta · label) within its topic. */
export function withTargets(shard: TrainingShard, beta: number): TrainingShard {
  const labels = shard.labels.map((label) => beta * label);
  for (let t = 0; t + 1 < shard.starts.length; t++) softmax(labels, shard.starts[t], shard.starts[t + 1]);
  return { ...shard, labels };
}

/** The loss -Σ target · log softmax(score), summed over topics, and its gradient, at each of several weight vectors. */
export function crossEntropy(shard: TrainingShard, points: readonly number[][]): LossAndGradient[] {
  const scores = new Float64Array(shard.labels.length);
  const sums = points.map((point) => ({
    loss: 0,
    weights: Float64Array.from(point),
    gradient: new Float64Array(point.length),
  }));
  for (let t = 0; t + 1 < shard.starts.length; t++) {
    for (const sum of sums) sum.loss += addTopic(shard, t, sum.weights, scores, sum.gradient);
  }
  return sums.map(({ loss, gradient }) => ({ loss, gradient: [...gradient] }));
}

export const listNetTask = defineTask({
  name: 'listnet',
  pure: true,
  run: ({ files, beta, points }: { files: string[]; beta: number; points: number[][] }) =>
    files.map((file) =>
      crossEntropy(
        loadSpilled(file, (shard: TrainingShard) => withTargets(shard, beta)),
        points,
      ),
    ),
});

function addTopic(
  shard: TrainingShard,
  topic: number,
  weights: Float64Array,
  scores: Float64Array,
  gradient: Float64Array,
) {
  const { values, labels, starts } = shard;
  const [start, end, width] = [starts[topic], starts[topic + 1], weights.length];
  let expected = 0;
  for (let row = start; row < end; row++) {
    let score = 0;
    for (let f = 0, at = row * width; f < width; f++, at++) score += weights[f] * values[at];
    scores[row] = score;
    expected += labels[row] * score;
  }
  const logSum = softmax(scores, start, end);
  for (let row = start; row < end; row++) {
    const excess = scores[row] - labels[row];
    for (let f = 0, at = row * width; f < width; f++, at++) gradient[f] += excess * values[at];
  }
  return logSum - expected;
}

/** Applies softmax to a range in place, and returns the logarithm of the sum of the exponentials. */
function softmax(values: Float64Array, start: number, end: number): number {
  let most = -Infinity;
  let sum = 0;
  for (let i = start; i < end; i++) most = Math.max(most, values[i]);
  for (let i = start; i < end; i++) {
    values[i] = exp(values[i] - most);
    sum += values[i];
  }
  for (let i = start; i < end; i++) values[i] /= sum;
  return most + ln(sum);
}
