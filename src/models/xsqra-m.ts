// XSqrA_M, a parameter-free model that is based on chi-square.
import { square } from '../base/math/powers.ts';
import { divergenceGain } from './formulas.ts';
import { defineModel } from './model.ts';

export const xSqrAM = defineModel({
  name: 'XSqrA_M',
  about: "Pearson's chi-square times the information gained from one more occurrence",
  source: 'Amati, in Terrier',
  parameters: {},
  weigh(_, term, collection) {
    const gain = divergenceGain(term, collection);
    return (tf, length) => (term.weight * tf * gain(tf, length) * square(1 - tf / length)) / (tf + 1);
  },
});
