// Expected reciprocal rank.
import { InputError } from '../../base/errors.ts';
import { pow } from '../../base/math/powers.ts';
import { ANY_GAIN, defineMeasure } from '../measure.ts';

export const err = defineMeasure({
  name: 'ERR',
  about:
    'Expected reciprocal rank of the document that satisfies the user, which each does with chance (2^grade - 1) / 2^max_rel.',
  source: 'Chapelle, Metzler, Zhang and Grinspan, CIKM 2009',
  trecEval: [],
  parameters: { max_rel: { default: 4, integer: true, min: 1, max: 1000, about: 'the top of the scale of grades' } },
  cutoff: 'optional',
  lowestGrade: () => ANY_GAIN,
  prepare({ max_rel }, { topic }) {
    if (topic[0]?.grade > max_rel) {
      throw new InputError(
        `ERR takes grades up to ${max_rel}, and the qrels have ${topic[0].grade}. Name their highest, as in ERR(max_rel=${topic[0].grade}).`,
      );
    }
    return ({ ranks, grades, count }) => {
      let sum = 0;
      let unsatisfied = 1;
      for (let i = 0; i < count; i++) {
        const chance = (pow(2, grades[i]) - 1) / pow(2, max_rel);
        sum += (chance * unsatisfied) / ranks[i];
        unsatisfied *= 1 - chance;
      }
      return sum;
    };
  },
});
