// In_expC2, a Divergence From Randomness model that is composed from the parts in dfr-parts.ts.
import { composeDfr } from './dfr-parts.ts';
import { defineModel } from './model.ts';

export const inExpC2 = defineModel({
  name: 'In_expC2',
  about: 'In_expB2 with the natural logarithm in its normalisation',
  source: 'Amati and van Rijsbergen, 2002',
  ...composeDfr('In_exp', 'B', '2exp'),
});
