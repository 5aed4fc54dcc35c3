// In_expB2, a Divergence From Randomness model that is composed from the parts in dfr-parts.ts.
import { composeDfr } from './dfr-parts.ts';
import { defineModel } from './model.ts';

export const inExpB2 = defineModel({
  name: 'In_expB2',
  about: 'inverse expected document frequency with Bernoulli after-effect and Normalisation 2',
  source: 'Amati and van Rijsbergen, 2002',
  ...composeDfr('In_exp', 'B', '2'),
});
