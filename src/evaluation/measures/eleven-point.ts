// Eleven-point interpolated average precision.
import { countRelevant, defineMeasure, rel } from '../measure.ts';
import { interpolate, RECALL_LEVELS } from './interpolated-precision.ts';

export const elevenPoint = defineMeasure({
  name: '11pt_avg',
  about: 'The mean of interpolated precision at recall 0, 0.1, ... 1, or at the levels given.',
  trecEval: [{ name: '11pt_avg' }],
  parameters: { rel },
  levels: RECALL_LEVELS,
  prepare({ rel }, { topic, levels, roundRecallUp }) {
    const relevant = countRelevant(topic, rel);
    return (ranking) => {
      let sum = 0;
      for (const level of levels) sum += interpolate(ranking, level, relevant, roundRecallUp);
      return sum / levels.length;
    };
  },
});
